// Samples to packets, one at a time.
/** @import { Block } from "./heap.mjs" */
/** @import { Instance } from "./instance.mjs" */
/** @import { EncoderOptions } from "./options.mjs" */
/** @import { Samples } from "./samples.mjs" */
import { sharedInstance } from "./loading.mjs";
import { checkIsOptions, chooseOptions } from "./options.mjs";
import { checkSamples, copyAsPcm } from "./samples.mjs";

/**
 * An encoder for calls. `Ringlet.createEncoder` makes one.
 *
 * `kbps`, `redundancy`, `maxBytes` and `dtx` may be set again before any packet, in any order, and in format 2 so may
 * `reach` and `packetMs`. While `redundancy` is over half of `kbps`, half is used.
 */
export class Encoder {
  #instance;
  #rate;
  #options;
  /** @type {Block | undefined} */
  #state;

  /**
   * @param {Instance} instance
   * @param {number} rate
   * @param {EncoderOptions} options
   */
  constructor(instance, rate, options) {
    chooseOptions(instance, rate, options);
    this.#instance = instance;
    this.#rate = rate;
    // The format stays, even if the option that called for it is changed.
    this.#options = { ...options, version: instance.call.encoder_version() };
    this.#state = instance.construct(instance.call.encoder_size(), instance.call.start_encoder);
    Object.preventExtensions(this); // so that setting any other option is an error
  }

  /**
   * The packet for `packetMs` of samples. In a `dtx` pause it is empty, and need not be sent.
   * @param {Samples} frame
   */
  encode(frame) {
    const instance = this.#instance;
    const { channels = 1, packetMs = 20 } = this.#options;
    const size = (channels * this.#rate * packetMs) / 1000;
    checkSamples(frame);
    if (frame.length !== size)
      throw new RangeError(`a frame at ${this.#rate} Hz is ${size} samples, not ${frame.length}`);
    copyAsPcm(frame, instance.samples(size));
    instance.call.encode(this.#address, instance.frame.address);
    return instance.takeOutput();
  }

  /** How many samples late the coded speech is: 0 at the coded rate, where nothing is resampled. */
  get delay() {
    return this.#instance.call.encoder_delay(this.#address);
  }

  get kbps() {
    return this.#get("kbps");
  }

  set kbps(kbps) {
    this.#change({ kbps });
  }

  get redundancy() {
    return this.#get("redundancy");
  }

  set redundancy(redundancy) {
    this.#change({ redundancy });
  }

  get reach() {
    return this.#get("reach");
  }

  set reach(reach) {
    this.#change({ reach });
  }

  get packetMs() {
    return this.#get("packetMs");
  }

  set packetMs(packetMs) {
    this.#change({ packetMs });
  }

  get maxBytes() {
    return this.#get("maxBytes");
  }

  set maxBytes(maxBytes) {
    this.#change({ maxBytes });
  }

  get dtx() {
    return Boolean(this.#get("dtx"));
  }

  set dtx(dtx) {
    this.#change({ dtx });
  }

  /** Free its memory now, and not when it is collected. */
  close() {
    this.#state?.free();
    this.#state = undefined;
  }

  get #address() {
    if (!this.#state) throw new Error("the encoder is closed");
    return this.#state.address;
  }

  /**
   * Only the C knows the defaults.
   * @param {keyof EncoderOptions} name
   */
  #get(name) {
    chooseOptions(this.#instance, this.#rate, this.#options);
    return this.#instance.call[`get_${name}`]();
  }

  /** @param {EncoderOptions} changes */
  #change(changes) {
    const options = { ...this.#options, ...changes };
    chooseOptions(this.#instance, this.#rate, options);
    this.#instance.check(this.#instance.call.change_encoder(this.#address));
    this.#options = options;
  }
}

/**
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions} [options]
 */
export async function createEncoder(rate, options = {}) {
  checkIsOptions(options);
  const chosen = { ...options }; // the caller may change them while this waits
  return new Encoder(await sharedInstance(), rate, chosen);
}
