/** @import { Renderer } from "./renderer.mjs" */
/** @import { Timeline } from "./timeline.mjs" */
import { audioContext } from "./audio.mjs";
import { FRAMES_PER_SECOND } from "./timeline.mjs";

/**
 * @typedef {object} Pace
 * @property {number} chunkFrames How many are decoded at a time.
 * @property {number} leadSeconds How far ahead of the listener.
 */

/** @typedef {{source: AudioBufferSourceNode, time: number, endTime: number, first: number, end: number}} Chunk */

/** @type {Pace} Enough to ride out a busy moment, and little enough that a slider feels live. */
const LIVE_PACE = { chunkFrames: 3, leadSeconds: 0.2 };
/** @type {Pace} For when nothing has to feel live, as in a hidden tab, whose work may be put off. */
export const STEADY_PACE = { chunkFrames: 10, leadSeconds: 1.5 };
const START_SECONDS = 0.05;
const FADE_SECONDS = 0.004;

/**
 * Plays, pauses and seeks, decoding each chunk shortly before it is due. It uses no timer, since a hidden tab's are
 * held back: the end of one chunk is the cue for another.
 */
export class Transport {
  loops = false;
  pace = LIVE_PACE;
  /** Called when a chunk has been heard. */
  onProgress = () => {};
  #renderer;
  #recording;
  #onChange;
  #volume = 1;
  #restingAt = 0;
  /** @type {{output: GainNode, chunks: Chunk[]} | undefined} */
  #run;

  /**
   * @param {Renderer} renderer
   * @param {Timeline} recording
   * @param {() => void} onChange Called when it starts, stops or jumps.
   */
  constructor(renderer, recording, onChange = () => {}) {
    this.#renderer = renderer;
    this.#recording = recording;
    this.#onChange = onChange;
  }

  get isPlaying() {
    return this.#run !== undefined;
  }

  /** Whether it has run out of frames that the recording has. `proceed` tries again. */
  get isWaiting() {
    return this.#run?.chunks.length === 0;
  }

  /** In frames, with a fraction. */
  get position() {
    const now = this.#run?.output.context.currentTime ?? 0;
    const chunk = this.#run?.chunks.findLast(({ time }) => time <= now);
    return chunk ? Math.min(chunk.first + (now - chunk.time) * FRAMES_PER_SECOND, chunk.end) : this.#restingAt;
  }

  /** @param {number} volume From 0 to 1. */
  setVolume(volume) {
    this.#volume = volume;
    this.#run?.output.gain.setTargetAtTime(volume, this.#run.output.context.currentTime, FADE_SECONDS);
  }

  play() {
    if (this.#run) return;
    if (this.#isEnd(this.#restingAt)) this.#restingAt = 0;
    const context = audioContext(this.#recording.rate);
    void context.resume();
    const output = new GainNode(context, { gain: this.#volume });
    output.connect(context.destination);
    this.#run = { output, chunks: [] };
    this.proceed();
    this.#onChange();
  }

  pause() {
    if (!this.#run) return;
    const { output, chunks } = this.#run;
    const now = output.context.currentTime;
    this.#restingAt = Math.floor(this.position);
    this.#run = undefined;
    output.gain.setTargetAtTime(0, now, FADE_SECONDS);
    let sounding = chunks.length;
    for (const { source } of chunks) {
      source.onended = () => --sounding === 0 && output.disconnect();
      source.stop(now + START_SECONDS);
    }
    if (sounding === 0) output.disconnect();
    this.#onChange();
  }

  /** @param {number} frame */
  seek(frame) {
    const wasPlaying = this.isPlaying;
    this.pause();
    this.#restingAt = Math.min(Math.max(Math.round(frame), 0), this.#recording.frames);
    if (wasPlaying && (this.loops || !this.#isEnd(this.#restingAt))) this.play();
    this.#onChange();
  }

  /** Decode what is nearly due, as far as the recording has it. */
  proceed() {
    if (!this.#run) return;
    const { output, chunks } = this.#run;
    const { chunkFrames, leadSeconds } = document.hidden ? STEADY_PACE : this.pace;
    while ((chunks.at(-1)?.endTime ?? 0) <= output.context.currentTime + leadSeconds) {
      const next = chunks.at(-1)?.end ?? this.#restingAt;
      const first = this.loops && this.#isEnd(next) ? 0 : next;
      const end = Math.min(first + chunkFrames, this.#recording.frames);
      if (!this.#recording.has(first, end)) break;
      this.#schedule(first, end, this.#run);
    }
    if (chunks.length === 0 && this.#isEnd(this.#restingAt)) this.pause();
  }

  /** @param {number} frame */
  #isEnd(frame) {
    return frame >= this.#recording.frames && !this.#recording.isGrowing;
  }

  /**
   * @param {number} first
   * @param {number} end
   * @param {{output: GainNode, chunks: Chunk[]}} run
   */
  #schedule(first, end, { output, chunks }) {
    const { context } = output;
    const buffer = this.#render(first, end);
    const source = new AudioBufferSourceNode(context, { buffer });
    const due = chunks.at(-1)?.endTime ?? -Infinity;
    const afresh = Math.ceil((context.currentTime + START_SECONDS) * context.sampleRate) / context.sampleRate;
    const time = due > context.currentTime ? due : afresh;
    const chunk = { source, time, endTime: time + buffer.duration, first, end };
    chunks.push(chunk);
    source.onended = () => {
      // A chunk of a few samples may be reported before the one that it follows.
      for (const heard of chunks.splice(0, chunks.indexOf(chunk) + 1)) heard.source.onended = null;
      this.#restingAt = end;
      this.proceed();
      this.onProgress();
    };
    source.connect(output);
    source.start(time);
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
