/** @import { Renderer } from "./renderer.mjs" */
/** @import { Recording } from "./recording.mjs" */
import { audioContext } from "./audio.mjs";
import { FRAMES_PER_SECOND } from "./recording.mjs";

const CHUNK_FRAMES = 3;
const LEAD_SECONDS = 0.2; // decoded ahead: enough to ride out a busy moment, and little enough that a slider feels live
const START_SECONDS = 0.05;
const FADE_SECONDS = 0.004;
const TICK_MILLISECONDS = 25;

/** @typedef {{time: number, endTime: number, first: number, end: number}} Chunk */

/** Plays, pauses and seeks, decoding each chunk just before it is due. */
export class Transport {
  loops = false;
  #renderer;
  #recording;
  #frames;
  #onChange;
  #restingAt = 0;
  /** @type {{output: GainNode, timer: number, chunks: Chunk[]} | undefined} */
  #run;

  /**
   * @param {Renderer} renderer
   * @param {Recording} recording
   * @param {() => void} onChange Called when it starts, stops or jumps.
   */
  constructor(renderer, recording, onChange) {
    this.#renderer = renderer;
    this.#recording = recording;
    this.#frames = recording.frames;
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
    const context = audioContext(this.#recording.rate);
    void context.resume();
    const output = new GainNode(context);
    output.connect(context.destination);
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
      const due = last?.endTime ?? -Infinity;
      if (due > context.currentTime + LEAD_SECONDS) return;
      if (last?.end === this.#frames && !this.loops) {
        if (this.position >= this.#frames) this.pause();
        return;
      }
      const first = (last?.end ?? this.#restingAt) % this.#frames;
      const end = Math.min(first + CHUNK_FRAMES, this.#frames);
      const buffer = this.#render(first, end);
      const source = new AudioBufferSourceNode(context, { buffer });
      const afresh = Math.ceil((context.currentTime + START_SECONDS) * context.sampleRate) / context.sampleRate;
      const time = due > context.currentTime ? due : afresh;
      source.connect(output);
      source.start(time);
      chunks.push({ time, endTime: time + buffer.duration, first, end });
    }
  }

  /**
   * @param {number} first
   * @param {number} end
   */
  #render(first, end) {
    const start = this.#recording.samplesBefore(first);
    const offset = (/** @type {number} */ frame) => this.#recording.samplesBefore(frame) - start;
    const { rate, channels } = this.#recording;
    const buffer = new AudioBuffer({ length: offset(end), sampleRate: rate, numberOfChannels: channels });
    for (let frame = first; frame < end; frame++) {
      const sounds = this.#renderer.render(frame);
      for (let channel = 0; channel < channels; channel++) {
        const unpadded = (sounds[channel] ?? sounds[0]).subarray(0, offset(frame + 1) - offset(frame));
        buffer.getChannelData(channel).set(unpadded, offset(frame));
      }
    }
    return buffer;
  }
}
