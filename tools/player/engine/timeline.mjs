/** @import { Stream } from "../ringlet.mjs" */

export const FRAMES_PER_SECOND = 50;
export const WIDE_RATE = 16000;
export const FULL_RATE = 48000;

/**
 * What it takes to play a stream. Its packets need not all be in memory.
 * @typedef {Omit<Stream, "packets" | "missing"> & {packets: Packets, sourceRate?: number}} Playable
 * @typedef {{length: number, at(index: number): Uint8Array | undefined}} Packets
 */

/**
 * A stream with its place among the frames, the samples and the packets of the whole.
 * @typedef {Playable & Record<Place, number>} Part
 * @typedef {"first" | "end" | "firstSample" | "endSample" | "firstPacket" | "endPacket" | "framesInPacket"} Place
 */

/** A file's streams, end to end on one line of 20 ms frames. */
export class Timeline {
  /** @type {Part[]} */
  parts = [];
  frames = 0;
  channels = 1;
  /** Whether more frames may yet follow the last. */
  isGrowing = false;

  /** @param {number} rate That it plays at. */
  constructor(rate) {
    this.rate = rate;
    this.frameSize = rate / FRAMES_PER_SECOND;
  }

  /** @param {Playable[]} streams */
  layOut(streams) {
    let end = 0;
    let endSample = 0;
    let endPacket = 0;
    const audible = streams.filter((stream) => stream.length > 0);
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
    this.channels = audible.some(({ channels }) => channels > 1) ? 2 : 1;
  }

  /**
   * Whether the frames from `first` to just before `end` can be decoded now.
   * @param {number} first
   * @param {number} end
   */
  has(first, end) {
    return first < end && end <= this.frames;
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
