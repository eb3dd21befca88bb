/** @import { Stream } from "../ringlet.mjs" */

export const FRAMES_PER_SECOND = 50;
export const WIDE_RATE = 16000;
export const FULL_RATE = 48000;

/** A file's streams, end to end on one line of 20 ms frames. */
export class Recording {
  /** @type {{first: number, end: number}[]} The runs of frames that damage took. */
  gaps = [];

  /** @param {Stream[]} streams */
  constructor(streams) {
    const audible = streams.filter((stream) => stream.length > 0);
    this.codedRate = audible.reduce((most, { rate }) => Math.max(most, rate), 0);
    this.rate = Math.max(this.codedRate, WIDE_RATE); // that it plays at
    this.frameSize = this.rate / FRAMES_PER_SECOND;
    this.channels = audible.some(({ channels }) => channels > 1) ? 2 : 1;
    let end = 0;
    let endSample = 0;
    let endPacket = 0;
    this.parts = audible.map((stream) => ({
      ...stream,
      first: end,
      end: (end += Math.ceil((stream.length * FRAMES_PER_SECOND) / stream.rate)),
      firstSample: endSample,
      endSample: (endSample += Math.ceil((stream.length * this.rate) / stream.rate)),
      firstPacket: endPacket,
      endPacket: (endPacket += stream.packets.length),
      framesInPacket: (stream.packetMs * FRAMES_PER_SECOND) / 1000,
    }));
    this.frames = end;
    this.packets = audible.flatMap((stream) => stream.packets);
    this.missing = new Set(this.parts.flatMap(({ firstPacket, missing }) => missing.map((each) => firstPacket + each)));
    for (let frame = 0; frame < this.frames && this.missing.size > 0; frame++) {
      if (!this.missing.has(this.packetAt(frame))) continue;
      const gap = this.gaps.at(-1);
      if (gap && gap.end === frame) gap.end++;
      else this.gaps.push({ first: frame, end: frame + 1 });
    }
  }

  /**
   * The number of the packet that a frame begins in.
   * @param {number} frame
   */
  packetAt(frame) {
    const { first, firstPacket, framesInPacket, skip, rate } = this.partAt(frame);
    return firstPacket + Math.floor((frame - first + (skip * FRAMES_PER_SECOND) / rate) / framesInPacket);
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
    return Math.min(firstSample + (frame - first) * this.frameSize, endSample);
  }

  /** @param {number} frame */
  secondsBefore(frame) {
    return this.samplesBefore(frame) / this.rate;
  }

  /**
   * The frame that holds a moment. From the end on, that is the number of frames.
   * @param {number} seconds
   */
  frameAt(seconds) {
    const sample = Math.round(seconds * this.rate);
    const part = this.parts.find(({ endSample }) => sample < endSample);
    return part ? part.first + Math.floor((sample - part.firstSample) / this.frameSize) : this.frames;
  }
}
