// Packets to samples.
/** @import { Block } from "./heap.mjs" */
/** @import { Instance } from "./instance.mjs" */
import { NO_BYTES, asBytes } from "./bytes.mjs";
import { MOST_USED_BYTES } from "./instance.mjs";
import { sharedInstance, sharedModel } from "./loading.mjs";
import { asInt } from "./options.mjs";

/**
 * @typedef {object} DecoderOptions
 * @property {number} [firstFrame] The number of the first packet, if decoding begins in the middle of a stream.
 * @property {boolean} [enhance] Pass the speech through the enhancer, whose weights `Ringlet.use` must have been given.
 * @property {boolean} [lookAhead] Let the enhancer run 85 ms late, as it does for files, instead of 5 ms.
 * @property {number} [outputRate] 8000, 16000, 24000, 32000, 44100 or 48000 Hz. By default it is the coded rate.
 * @property {boolean} [topBand] Let the enhancer guess what lay over 8 kHz, if `outputRate` can hold it. On by default.
 */

/** @typedef {Uint8Array | null | undefined} Packet One that is missing or empty was lost. */

/** A decoder for packets that come one at a time. `Ringlet.createDecoder` makes one. */
export class Decoder {
  #instance;
  /** @type {{state: Block, model?: Block} | undefined} The state points to the model, which is kept alive here. */
  #blocks;

  /** @param {Instance} instance */
  constructor(instance) {
    this.#instance = instance;
  }

  /** How many samples late `decode` is: 0 at the coded rate without the enhancer. */
  get delay() {
    return this.#instance.call.decoder_delay(this.#address);
  }

  /**
   * Begin anew, as a new decoder would.
   * @param {number} rate The coded rate: 8000 or 16000 Hz.
   * @param {DecoderOptions} [options]
   */
  restart(rate, { firstFrame = 0, enhance = false, lookAhead = false, outputRate, topBand = true } = {}) {
    const instance = this.#instance;
    const { call } = instance;
    const cardRate = outputRate === undefined ? rate : asInt(outputRate, "outputRate");
    const model = enhance ? sharedModel(instance, Boolean(lookAhead)) : undefined;
    instance.check(call.choose_decoder(rate, cardRate, firstFrame, model?.address ?? 0, Number(topBand)));
    const state = instance.construct(call.decoder_size(), call.start_decoder);
    this.close();
    this.#blocks = { state, model };
  }

  /**
   * The next 20 ms. A lost packet is rebuilt from the redundancy in `next`, the one after it, or else concealed.
   * @param {Packet} packet
   * @param {Packet} [next]
   */
  decode(packet, next) {
    const { call, packet: input, frame } = this.#instance;
    const size = this.#put(packet);
    const nextSize = size > 0 ? 0 : this.#put(next);
    return this.#take(call.decode(this.#address, input.address, size, nextSize, frame.address));
  }

  /**
   * After a restart: a frame for each of these packets, with the delay taken out. Packets are taken as they are needed.
   * @param {Iterable<Packet>} packets
   * @returns {Generator<Int16Array, void>}
   */
  *decodeAll(packets) {
    const queue = packets[Symbol.iterator]();
    let next = queue.next();
    let owed = 0;
    const advance = () => {
      if (next.done) return this.#take(this.#instance.call.flush(this.#address, this.#instance.frame.address));
      const packet = next.value;
      next = queue.next();
      owed++;
      return this.decode(packet, next.value);
    };
    if (next.done) return;
    let frame = advance();
    let early = this.delay;
    for (; early >= frame.length; early -= frame.length) frame = advance();
    while (owed-- > 0) {
      const following = advance();
      frame.copyWithin(0, early).set(following.subarray(0, early), frame.length - early);
      yield frame;
      frame = following;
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

  /** @param {Packet} packet */
  #put(packet) {
    const used = asBytes(packet ?? NO_BYTES, "a packet").subarray(0, MOST_USED_BYTES);
    this.#instance.bytes(this.#instance.packet.address).set(used);
    return used.length;
  }

  /** @param {number} count */
  #take(count) {
    return this.#instance.samples(count).slice();
  }
}

/**
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 */
export async function createDecoder(rate, options) {
  const decoder = new Decoder(await sharedInstance());
  decoder.restart(rate, options);
  return decoder;
}
