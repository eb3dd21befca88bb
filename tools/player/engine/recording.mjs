/** @import { Stream } from "../ringlet.mjs" */
import { Timeline, WIDE_RATE } from "./timeline.mjs";

/** A file that is all in memory. */
export class Recording extends Timeline {
  /** @type {{first: number, end: number}[]} The runs of frames that damage took. */
  gaps = [];

  /** @param {Stream[]} streams */
  constructor(streams) {
    const audible = streams.filter((stream) => stream.length > 0);
    const codedRate = audible.reduce((most, { rate }) => Math.max(most, rate), 0);
    super(Math.max(codedRate, WIDE_RATE));
    this.layOut(audible);
    this.codedRate = codedRate;
    this.packets = audible.flatMap((stream) => stream.packets);
    this.missing = new Set(
      audible.flatMap(({ missing }, index) => missing.map((each) => this.parts[index].firstPacket + each)),
    );
    for (let frame = 0; frame < this.frames && this.missing.size > 0; frame++) {
      if (!this.missing.has(this.packetAt(frame))) continue;
      const gap = this.gaps.at(-1);
      if (gap && gap.end === frame) gap.end++;
      else this.gaps.push({ first: frame, end: frame + 1 });
    }
  }
}
