/** @import { Decoder } from "../ringlet.mjs" */
/** @import { Channel } from "./channel.mjs" */
import { FRAMES_PER_SECOND } from "./recording.mjs";
import { Upsampler } from "./upsampler.mjs";

export const PLAYING_RATE = 16000;
export const FRAME_SIZE = PLAYING_RATE / FRAMES_PER_SECOND;
const PRE_ROLL_FRAMES = 12;
const LONGEST_PAUSE_FRAMES = 100;

/** The sound of any frame as it comes through a channel. Frames in order cost the least. */
export class Renderer {
  #decoder;
  #channel;
  #upsampler = new Upsampler();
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
    if (frame !== this.#next || frame === part.first) this.#seek(frame);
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
    this.#decoder.restart(part.rate, { firstFrame: this.#next - part.first });
    while (this.#next < frame) this.#decode();
  }

  #decode() {
    const frame = this.#next++;
    const part = this.#channel.recording.partAt(frame);
    const following = frame + 1 < part.end ? this.#channel.receive(frame + 1) : null;
    const samples = this.#decoder.decode(this.#channel.receive(frame), following);
    const sound = Float32Array.from(samples, (sample) => sample / 32768);
    return part.rate === PLAYING_RATE ? sound : this.#upsampler.process(sound);
  }
}
