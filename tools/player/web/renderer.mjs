/** @import { Decoder } from "../ringlet.mjs" */
/** @import { Channel } from "./channel.mjs" */
import { PLAYING_RATE } from "./recording.mjs";
import { Upsampler } from "./upsampler.mjs";

const PRE_ROLL_FRAMES = 16;
const LONGEST_PAUSE_FRAMES = 100;

/** The sound of any frame as it comes through a channel. Frames in order cost the least. */
export class Renderer {
  isEnhanced = false;
  #wasEnhanced = false;
  #decoder;
  #channel;
  #upsampler = new Upsampler();
  /** @type {Iterator<Int16Array, void>} */
  #frames = [].values();
  #next = NaN;

  /**
   * @param {Decoder} decoder
   * @param {Channel} channel
   */
  constructor(decoder, channel) {
    this.#decoder = decoder;
    this.#channel = channel;
  }

  /** @param {number} frame */
  render(frame) {
    const part = this.#channel.recording.partAt(frame);
    if (frame !== this.#next || frame === part.first || this.isEnhanced !== this.#wasEnhanced) this.#seek(frame);
    return this.#decode();
  }

  /**
   * Start a little early, to fill the filters. Comfort noise needs the packet that began its pause.
   * @param {number} frame
   */
  #seek(frame) {
    const { recording } = this.#channel;
    const part = recording.partAt(frame);
    const earliest = Math.max(frame - LONGEST_PAUSE_FRAMES, part.first);
    this.#next = Math.max(frame - PRE_ROLL_FRAMES, earliest);
    while (this.#next > earliest && recording.packets[this.#next].length === 0) this.#next--;
    this.#wasEnhanced = this.isEnhanced;
    this.#decoder.restart(part.rate, {
      firstFrame: this.#next - part.first,
      enhance: this.isEnhanced,
      lookAhead: true,
    });
    this.#frames = this.#decoder.decodeAll(this.#channel.receive(this.#next, part.end));
    while (this.#next < frame) this.#decode();
  }

  #decode() {
    const part = this.#channel.recording.partAt(this.#next++);
    const samples = /** @type {Int16Array} */ (this.#frames.next().value);
    const sound = Float32Array.from(samples, (sample) => sample / 32768);
    return part.rate === PLAYING_RATE ? sound : this.#upsampler.process(sound);
  }
}
