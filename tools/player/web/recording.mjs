/** @import { Stream } from "../ringlet.mjs" */

export const FRAMES_PER_SECOND = 50;
export const PLAYING_RATE = 16000;
export const FRAME_SIZE = PLAYING_RATE / FRAMES_PER_SECOND;

/** A file's streams, end to end on one line of frames. */
export class Recording {
  /** @type {{first: number, end: number}[]} The runs of frames that damage took. */
  gaps = [];

  /** @param {Stream[]} streams */
  constructor(streams) {
    this.packets = streams.flatMap((stream) => stream.packets);
    this.frames = this.packets.length;
    let end = 0;
    let endSample = 0;
    this.parts = streams
      .filter((stream) => stream.packets.length > 0)
      .map((stream) => ({
        ...stream,
        first: end,
        end: (end += stream.packets.length),
        firstSample: endSample,
        endSample: (endSample += (stream.length * PLAYING_RATE) / stream.rate),
      }));
    this.missing = new Set(this.parts.flatMap(({ first, missing }) => missing.map((packet) => first + packet)));
    for (const frame of this.missing) {
      const gap = this.gaps.at(-1);
      if (gap && gap.end === frame) gap.end++;
      else this.gaps.push({ first: frame, end: frame + 1 });
    }
    this.isWide = this.parts.some((part) => part.rate === 16000);
  }

  /**
   * The stream that holds a frame, or the last one.
   * @param {number} frame
   */
  partAt(frame) {
    return this.parts.find((part) => frame < part.end) ?? this.parts[this.parts.length - 1];
  }

  /**
   * At the playing rate, and without the padding that fills each stream's last frame.
   * @param {number} frame
   */
  samplesBefore(frame) {
    const { first, firstSample, endSample } = this.partAt(frame);
    return Math.min(firstSample + (frame - first) * FRAME_SIZE, endSample);
  }
}
