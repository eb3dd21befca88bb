/** @import { Decoder } from "../ringlet.mjs" */
/** @import { Channel } from "./channel.mjs" */
/** @import { Timeline } from "./timeline.mjs" */
import { FRAMES_PER_SECOND, WIDE_RATE } from "./timeline.mjs";
import { Upsampler } from "./upsampler.mjs";

const PRE_ROLL_FRAMES = 16;
const LONGEST_PAUSE_FRAMES = 100;
const DELAY_PACKETS = 8; // the enhancer's look-ahead, and format 1's redundancy
const SPARE_PACKETS = 50; // format 2's redundancy
const TOP_BAND_SOURCE_RATE = 32000;

/**
 * The packets that a renderer may take for some frames, counted from their part's start. The end may lie past the part's.
 * @param {Timeline} recording
 * @param {number} first
 * @param {number} last In the same part.
 */
export function packetsNeeded(recording, first, last) {
  const { firstPacket, framesInPacket, version } = recording.partAt(first);
  return {
    first: Math.max(recording.packetAt(first) - firstPacket - Math.ceil(LONGEST_PAUSE_FRAMES / framesInPacket), 0),
    end: recording.packetAt(last) - firstPacket + 1 + DELAY_PACKETS + (version > 1 ? SPARE_PACKETS : 0),
  };
}

/** The sound of any frame as it comes through a channel. Frames in order cost the least. */
export class Renderer {
  isEnhanced = false;
  #lastSettings = "";
  #decoder;
  #channel;
  #upsampler = new Upsampler();
  /** @type {Iterator<Int16Array, void>} */
  #frames = [].values();
  #next = NaN;

  /**
   * @param {Decoder} decoder
   * @param {Channel<Timeline>} channel
   */
  constructor(decoder, channel) {
    this.#decoder = decoder;
    this.#channel = channel;
  }

  /**
   * One array for each channel of the frame's stream.
   * @param {number} frame
   */
  render(frame) {
    const { recording, mostBytes, lossShare } = this.#channel;
    const part = recording.partAt(frame);
    // Format 2's decoder may have taken seconds of packets ahead, which met the channel as it was then.
    const settings = String([part.first, this.isEnhanced, part.version > 1 && [mostBytes, lossShare]]);
    if (frame !== this.#next || frame === part.first || settings !== this.#lastSettings) this.#seek(frame);
    this.#lastSettings = settings;
    return this.#decode();
  }

  /**
   * Start a little early, to fill the filters. Comfort noise needs the packet that began its pause, and a trimmed stream
   * those that it skips.
   * @param {number} frame
   */
  #seek(frame) {
    const { recording } = this.#channel;
    const part = recording.partAt(frame);
    const earliest = packetsNeeded(recording, frame, frame).first;
    const usual = recording.packetAt(frame) - part.firstPacket - Math.ceil(PRE_ROLL_FRAMES / part.framesInPacket);
    let packet = frame === part.first ? earliest : Math.max(usual, earliest);
    while (packet > earliest && !part.packets.at(packet)?.length) packet--;

    const firstFrame = packet * part.framesInPacket;
    const outputRate = part.version === 1 && recording.rate === WIDE_RATE ? part.rate : recording.rate;
    this.#decoder.restart(part.rate, {
      stream: { ...part, packets: [], missing: [] },
      firstFrame,
      outputRate,
      enhance: this.isEnhanced,
      lookAhead: true,
      topBand: (part.sourceRate ?? 0) >= TOP_BAND_SOURCE_RATE,
    });
    const blocks = this.#decoder.decodeAll(this.#channel.receive(part, packet));

    const size = outputRate / FRAMES_PER_SECOND;
    const skip = Math.round((part.skip * outputRate) / part.rate);
    this.#next = Math.max(frame - 1, part.first); // the upsampler needs a frame too
    const early = skip + (this.#next - part.first - firstFrame) * size;
    this.#frames = inFrames(blocks, early * part.channels, size * part.channels);
    if (this.#next < frame) this.#decode();
  }

  #decode() {
    const { recording } = this.#channel;
    const { channels } = recording.partAt(this.#next++);
    const samples = /** @type {Int16Array} */ (this.#frames.next().value);
    const sounds = Array.from({ length: channels }, (_, channel) =>
      new Float32Array(samples.length / channels).map((_, t) => samples[channels * t + channel] / 32768),
    );
    return sounds[0].length === recording.frameSize ? sounds : [this.#upsampler.process(sounds[0])];
  }
}

/**
 * Blocks of any length as frames of one size. The last is filled with silence.
 * @param {Iterable<Int16Array>} blocks
 * @param {number} early How many samples to drop first.
 * @param {number} size
 */
function* inFrames(blocks, early, size) {
  const frame = new Int16Array(size);
  let filled = -early;
  for (const block of blocks) {
    for (const sample of block) {
      if (filled >= 0) frame[filled] = sample;
      if (++filled < size) continue;
      yield frame;
      filled = 0;
    }
  }
  yield frame.fill(0, filled);
}
