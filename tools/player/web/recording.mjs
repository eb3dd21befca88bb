/** @import { Stream } from "../ringlet.mjs" */

export const FRAMES_PER_SECOND = 50;

/** A file's streams, end to end on one line of frames. */
export class Recording {
  /** @param {Stream[]} streams */
  constructor(streams) {
    this.packets = streams.flatMap((stream) => stream.packets);
    this.frames = this.packets.length;
    let end = 0;
    this.parts = streams
      .filter((stream) => stream.packets.length > 0)
      .map((stream) => ({ ...stream, first: end, end: (end += stream.packets.length) }));
    this.isWide = this.parts.some((part) => part.rate === 16000);
  }

  /**
   * The stream that holds a frame, or the last one.
   * @param {number} frame
   */
  partAt(frame) {
    return this.parts.find((part) => frame < part.end) ?? this.parts[this.parts.length - 1];
  }
}
