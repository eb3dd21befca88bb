/** @import { Renderer } from "./renderer.mjs" */
import { FRAMES_PER_SECOND } from "./recording.mjs";
import { FRAME_SIZE, PLAYING_RATE } from "./renderer.mjs";

const CHUNK_FRAMES = 3;
const LEAD_SECONDS = 0.2; // decoded ahead: enough to ride out a busy moment, and little enough that a slider feels live
const START_SECONDS = 0.05;
const FADE_SECONDS = 0.004;
const TICK_MILLISECONDS = 25;

/** @type {AudioContext | undefined} */
let sharedContext;

/** Plays, pauses and seeks, decoding each chunk just before it is due. */
export class Transport {
  loops = false;
  #renderer;
  #frames;
  #onChange;
  #restingAt = 0;
  /** @type {{output: GainNode, timer: number, chunks: {time: number, first: number, end: number}[]} | undefined} */
  #run;

  /**
   * @param {Renderer} renderer
   * @param {number} frames
   * @param {() => void} onChange Called when it starts, stops or jumps.
   */
  constructor(renderer, frames, onChange) {
    this.#renderer = renderer;
    this.#frames = frames;
    this.#onChange = onChange;
  }

  get isPlaying() {
    return this.#run !== undefined;
  }

  /** In frames, with a fraction. */
  get position() {
    const now = this.#run?.output.context.currentTime ?? 0;
    const chunk = this.#run?.chunks.findLast(({ time }) => time <= now);
    return chunk ? Math.min(chunk.first + (now - chunk.time) * FRAMES_PER_SECOND, chunk.end) : this.#restingAt;
  }

  play() {
    if (this.#run) return;
    if (this.#restingAt >= this.#frames) this.#restingAt = 0;
    sharedContext ??= new AudioContext({ sampleRate: PLAYING_RATE });
    void sharedContext.resume();
    const output = new GainNode(sharedContext);
    output.connect(sharedContext.destination);
    this.#run = { output, chunks: [], timer: window.setInterval(() => this.#schedule(), TICK_MILLISECONDS) };
    this.#schedule();
    this.#onChange();
  }

  pause() {
    if (!this.#run) return;
    const { output, timer } = this.#run;
    this.#restingAt = Math.floor(this.position);
    this.#run = undefined;
    window.clearInterval(timer);
    output.gain.setTargetAtTime(0, output.context.currentTime, FADE_SECONDS);
    window.setTimeout(() => output.disconnect(), 1000 * LEAD_SECONDS);
    this.#onChange();
  }

  /** @param {number} frame */
  seek(frame) {
    const wasPlaying = this.isPlaying;
    this.pause();
    this.#restingAt = Math.min(Math.max(Math.round(frame), 0), this.#frames);
    if (wasPlaying && (this.loops || this.#restingAt < this.#frames)) this.play();
    this.#onChange();
  }

  #schedule() {
    if (!this.#run) return;
    const { output, chunks } = this.#run;
    const { context } = output;
    while (chunks.length > 1 && chunks[1].time <= context.currentTime) chunks.shift();
    for (;;) {
      const last = chunks.at(-1);
      const due = last ? last.time + (last.end - last.first) / FRAMES_PER_SECOND : -Infinity;
      if (due > context.currentTime + LEAD_SECONDS) return;
      if (last?.end === this.#frames && !this.loops) {
        if (this.position >= this.#frames) this.pause();
        return;
      }
      const first = (last?.end ?? this.#restingAt) % this.#frames;
      const end = Math.min(first + CHUNK_FRAMES, this.#frames);
      const source = new AudioBufferSourceNode(context, { buffer: this.#render(first, end) });
      const afresh = Math.ceil((context.currentTime + START_SECONDS) * PLAYING_RATE) / PLAYING_RATE;
      const time = due > context.currentTime ? due : afresh;
      source.connect(output);
      source.start(time);
      chunks.push({ time, first, end });
    }
  }

  /**
   * @param {number} first
   * @param {number} end
   */
  #render(first, end) {
    const buffer = new AudioBuffer({ length: (end - first) * FRAME_SIZE, sampleRate: PLAYING_RATE });
    for (let frame = first; frame < end; frame++) {
      buffer.getChannelData(0).set(this.#renderer.render(frame), (frame - first) * FRAME_SIZE);
    }
    return buffer;
  }
}
