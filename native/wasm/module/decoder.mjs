// Packets to samples.
/** @import { Block } from "./heap.mjs" */
/** @import { Instance } from "./instance.mjs" */
/** @import { Stream } from "./reader.mjs" */
import { NO_BYTES, asBytes } from "./bytes.mjs";
import { sharedInstance, sharedModel } from "./loading.mjs";
import { asInt } from "./options.mjs";

/**
 * @typedef {object} DecoderOptions
 * @property {number} [firstFrame] The number of the first 20 ms frame, if decoding begins in the middle of a stream.
 * @property {boolean} [enhance] Pass the speech through the enhancer, whose weights `Ringlet.use` must have been given.
 * @property {boolean} [lookAhead] Let the enhancer run 85 ms late, as it does for files, instead of 5 ms.
 * @property {number} [outputRate] 8000, 16000, 24000, 32000, 44100 or 48000 Hz. By default it is the coded rate.
 * @property {boolean} [topBand] Let the enhancer guess what lay over 8 kHz, if `outputRate` can hold it. On by default.
 * @property {number} [version] The packets' format. It is 1, unless the coded rate is 48000 Hz or there are two channels.
 * @property {number} [channels] How many to give, side by side. Packets are mixed down or doubled to suit.
 * @property {Stream} [stream] The one from `Ringlet.read` that the packets belong to. It sets `version` and the default
 *   of `channels`, its own `firstFrame` is added to the one above, and a packet that does not match its header counts
 *   as lost.
 */

/** @typedef {Uint8Array | null | undefined} Packet One that is missing or empty was lost. */

const MOST_USED_BYTES = 4096; // of a packet
const FARTHEST_SPARE = 50; // in packets
const CODED_RATES = [8000, 16000, 48000]; // in the order of the C's bands

/** A decoder for packets that come one at a time. `Ringlet.createDecoder` makes one. */
export class Decoder {
  #instance;
  /** @type {{state: Block, model?: Block} | undefined} The state points to the model, which is kept alive here. */
  #blocks;
  #channels = 1;
  /** How many of the packets after a lost one may hold some of it. */
  #reach = 1;

  /** @param {Instance} instance */
  constructor(instance) {
    this.#instance = instance;
  }

  /** How many samples late `decode` is: 0 at a coded rate of 8000 or 16000 Hz, without the enhancer. */
  get delay() {
    return this.#instance.call.decoder_delay(this.#address);
  }

  /**
   * Begin anew, as a new decoder would.
   * @param {number} rate The coded rate: 8000, 16000 or 48000 Hz.
   * @param {DecoderOptions} [options]
   */
  restart(rate, options = {}) {
    const { enhance = false, lookAhead = false, outputRate, topBand = true, stream } = options;
    const firstFrame = (stream?.firstFrame ?? 0) + Number(options.firstFrame ?? 0);
    const version = asInt(stream?.version ?? options.version ?? 0, "version");
    const channels = asInt(options.channels ?? stream?.channels ?? 1, "channels");
    const band = 1 + CODED_RATES.indexOf(Number(rate));
    if (!band) throw new Error("the coded rate must be 8000, 16000 or 48000 Hz");
    const instance = this.#instance;
    const { call } = instance;
    const cardRate = outputRate === undefined ? rate : asInt(outputRate, "outputRate");
    const model = enhance ? sharedModel(instance, Boolean(lookAhead)) : undefined;
    instance.check(
      call.choose_decoder(band, cardRate, firstFrame, model?.address ?? 0, Number(topBand), version, channels),
    );
    if (stream?.version === 2) instance.check(call.choose_file(stream.channels, stream.packetMs));
    const state = instance.construct(call.decoder_size(), call.start_decoder);
    this.close();
    this.#blocks = { state, model };
    this.#channels = channels;
    this.#reach = call.chosen_version() === 1 ? 1 : FARTHEST_SPARE;
  }

  /**
   * A packet's samples. A lost one is rebuilt from the redundancy in those that follow it, or else concealed.
   * @param {Packet} packet
   * @param {Packet | Packet[]} [following] The next packet, or a list of all from the next one on.
   */
  decode(packet, following) {
    const { call, frame } = this.#instance;
    const isLost = this.#put(packet, 0) === 0;
    const later = isLost ? (Array.isArray(following) ? following.slice(0, this.#reach) : [following]) : [];
    for (const [index, each] of later.entries()) this.#put(each, 1 + index);
    return this.#take(call.decode(this.#address, later.length, frame.address));
  }

  /**
   * After a restart: the samples of each of these packets, with the delay taken out. They are taken as they are needed.
   * @param {Iterable<Packet>} packets
   * @returns {Generator<Int16Array, void>}
   */
  *decodeAll(packets) {
    const { call, frame } = this.#instance;
    const outputs = this.#decodeEach(packets);
    const late = this.delay * this.#channels;
    let early = Math.max(late, 0);
    let held = new Int16Array(early - late); // a file in the full band is ahead of time at 16000 Hz
    const owed = [];
    for (;;) {
      const { value, done } = outputs.next();
      if (!done) owed.push(value.length);
      if (owed.length === 0) return;
      const samples = done ? this.#take(call.flush(this.#address, frame.address)) : value;
      held = joinSamples(held, samples.subarray(early));
      early = Math.max(early - samples.length, 0);
      for (; held.length >= owed[0]; held = held.subarray(owed.shift())) yield held.slice(0, owed[0]);
    }
  }

  /** Free its memory now, and not when it is collected. */
  close() {
    this.#blocks?.state.free();
    this.#blocks = undefined;
  }

  get #address() {
    if (!this.#blocks) throw new Error("the decoder is closed");
    return this.#blocks.state.address;
  }

  /** @param {Iterable<Packet>} packets */
  *#decodeEach(packets) {
    /** @type {Packet[]} */
    const waiting = [];
    for (const packet of packets) {
      waiting.push(packet);
      while (waiting.length > (waiting[0]?.byteLength ? 0 : this.#reach)) yield this.decode(waiting.shift(), waiting);
    }
    while (waiting.length > 0) yield this.decode(waiting.shift(), waiting);
  }

  /**
   * @param {Packet} packet
   * @param {number} index
   */
  #put(packet, index) {
    const used = asBytes(packet ?? NO_BYTES, "a packet").subarray(0, MOST_USED_BYTES);
    this.#instance.bytes(this.#instance.call.packet_room(index, used.length)).set(used);
    return used.length;
  }

  /** @param {number} count */
  #take(count) {
    return this.#instance.samples(count * this.#channels).slice();
  }
}

/**
 * @param {Int16Array} first
 * @param {Int16Array} second
 */
function joinSamples(first, second) {
  const whole = new Int16Array(first.length + second.length);
  whole.set(first);
  whole.set(second, first.length);
  return whole;
}

/**
 * @param {number} rate The coded rate: 8000, 16000 or 48000 Hz.
 * @param {DecoderOptions} [options]
 */
export async function createDecoder(rate, options) {
  const decoder = new Decoder(await sharedInstance());
  decoder.restart(rate, options);
  return decoder;
}
