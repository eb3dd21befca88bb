/** @import { Recording } from "./recording.mjs" */
/** @import { Part, Timeline } from "./timeline.mjs" */

const FEWEST_BYTES = 10; // for each frame and channel: much less is not even a header
const LEAST_STEP_KBPS = 0.2;

/**
 * What happens to the packets on their way to the decoder.
 * @template {Timeline} [Source=Recording]
 */
export class Channel {
  mostBytes = Infinity;
  lossShare = 0;

  /** @param {Source} recording */
  constructor(recording) {
    this.recording = recording;
  }

  /**
   * Each packet has a fixed luck, so more loss only adds to the packets that were lost before.
   * @param {number} packet
   */
  isLost(packet) {
    let hash = packet + 1;
    for (let round = 0; round < 3; round++) hash = Math.imul(hash ^ (hash >>> 16), 0x45d9f3b);
    return (hash >>> 0) / 2 ** 32 < this.lossShare;
  }

  /**
   * Each packet meets the settings of the moment at which it is taken.
   * @param {Part} part
   * @param {number} first Counted from the part's start.
   */
  *receive({ packets, firstPacket }, first) {
    for (let packet = first; packet < packets.length; packet++) {
      yield this.isLost(firstPacket + packet) ? null : packets.at(packet)?.subarray(0, this.mostBytes);
    }
  }
}

/**
 * Lengths to cut at, and the mean rate that each leaves, rising in nearly even steps. The last one cuts nothing.
 * @param {Recording} recording
 */
export function cutSteps({ packets, parts }) {
  const milliseconds = parts.reduce((sum, part) => sum + part.packets.length * part.packetMs, 0);
  const fewest =
    FEWEST_BYTES * parts.reduce((least, part) => Math.min(least, part.framesInPacket * part.channels), Infinity);
  const longest = packets.reduce((most, packet) => Math.max(most, packet.length), 0);
  const counts = new Uint32Array(longest + 1);
  let total = 0;
  for (const { length } of packets) {
    counts[length]++;
    total += length;
  }
  const kbps = () => (8 * total) / milliseconds;
  const steps = [{ bytes: longest, kbps: kbps() }];
  for (let bytes = longest - 1, longer = 0; bytes >= fewest; bytes--) {
    longer += counts[bytes + 1];
    total -= longer;
    if (steps[0].kbps - kbps() >= LEAST_STEP_KBPS) steps.unshift({ bytes, kbps: kbps() });
  }
  return steps;
}
