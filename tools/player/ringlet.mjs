// The Ringlet decoder for browsers and Node.js. It finds ringlet.wasm beside this file.

/**
 * One of the streams that were joined to make a file. Most files have one.
 * @typedef {object} Stream
 * @property {number} rate The coded rate: 8000 or 16000 Hz.
 * @property {number} length In samples at that rate.
 * @property {Map<string, string>} tags
 * @property {Uint8Array[]} packets One for each 20 ms, as views of the file's bytes. A lost one is empty.
 * @property {number[]} missing The numbers of the packets that damage took. Other empty ones were written so.
 */

/**
 * @typedef {object} Audio
 * @property {Int16Array} samples
 * @property {number} rate
 */

/**
 * @typedef {object} DecoderOptions
 * @property {number} [firstFrame] The number of the first packet, if decoding begins in the middle of a stream.
 * @property {boolean} [enhance] Pass the speech through the enhancer, whose weights `Ringlet.use` must have been given.
 * @property {boolean} [lookAhead] Let the enhancer run 85 ms late, as it does for files, instead of 5 ms.
 */

/** @typedef {Uint8Array | null | undefined} Packet One that is missing or empty was lost. */

const OK = 0;
const NO_BYTES = new Uint8Array();
const WASM_PAGE = 65536;
const MOST_USED_BYTES = 2 + 255 + 254; // of a packet: the mark of redundancy, own bytes, and a spare

/** @type {{wasm?: BufferSource, weights?: BufferSource}} */
const supplied = {};
/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/**
 * @param {URL} url
 * @returns {Promise<BufferSource>}
 */
async function loadFile(url) {
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that bundlers leave it alone
    return (await import(files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

async function compile() {
  try {
    return await WebAssembly.compile(supplied.wasm ?? (await loadFile(new URL("ringlet.wasm", import.meta.url))));
  } catch (error) {
    compiled = undefined; // so that the next call tries again
    throw error;
  }
}

/** An instance of the module. Its functions are those of native/wasm/exports.c. */
class Instance {
  static async create() {
    return new Instance(await WebAssembly.instantiate(await (compiled ??= compile())));
  }

  /** @param {WebAssembly.Instance} instance */
  constructor({ exports }) {
    this.call = /** @type {Record<string, (...values: number[]) => number>} */ (exports);
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.end = Number(/** @type {WebAssembly.Global} */ (exports.__heap_base).value);
  }

  /**
   * The address of so many more bytes. Earlier views of the memory do not survive this.
   * @param {number} size
   */
  reserve(size) {
    const address = Math.ceil(this.end / 32) * 32;
    this.end = address + size;
    this.memory.grow(Math.max(Math.ceil((this.end - this.memory.buffer.byteLength) / WASM_PAGE), 0));
    return address;
  }

  /**
   * @param {number} address
   * @param {number} [size]
   */
  bytes(address, size) {
    return new Uint8Array(this.memory.buffer, address, size);
  }

  /**
   * The address of a copy.
   * @param {Uint8Array} bytes
   */
  store(bytes) {
    const address = this.reserve(bytes.length);
    this.bytes(address).set(bytes);
    return address;
  }

  /** @param {number} address Of a C string. */
  text(address) {
    return new TextDecoder().decode(this.bytes(address, this.bytes(address).indexOf(0)));
  }

  /**
   * Whether a call found something. A refusal is thrown.
   * @param {number} status
   */
  check(status) {
    if (status < OK) throw new Error(this.text(this.call.status_text(status)));
    return status === OK;
  }
}

/**
 * @param {ArrayBuffer | ArrayBufferView} source
 * @param {string} subject
 */
function asBytes(source, subject) {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") return new Uint8Array(source);
  throw new TypeError(`${subject} must be an ArrayBuffer or a Uint8Array`);
}

/**
 * Supply the enhancer's weights, or the module's bytes where they cannot be loaded from beside this file.
 * @param {{wasm?: BufferSource, weights?: BufferSource}} files
 */
function use(files) {
  Object.assign(supplied, files);
  if (files.wasm) compiled = undefined;
}

/**
 * A file's streams, undecoded, and a few words for each kind of damage that was worked around.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @returns {Promise<{streams: Stream[], damage: string[]}>} Rejected if the file must be refused.
 */
async function read(source) {
  const file = asBytes(source, "a file");
  const instance = await Instance.create();
  const { call } = instance;
  const address = instance.store(file);
  call.open_file(address, file.length);

  const found = new Uint32Array(instance.memory.buffer, call.found_bytes(), 4);
  /** @param {number} at */
  const foundBytes = (at) => file.subarray(found[at] - address, found[at] - address + found[at + 1]);
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const streams = [];
  while (instance.check(call.next_stream())) {
    /** @type {Stream} */
    const stream = {
      rate: call.stream_rate(),
      length: call.stream_samples(),
      tags: new Map(),
      packets: [],
      missing: [],
    };
    while (call.next_tag() === OK) {
      const name = utf8.decode(foundBytes(0));
      if (!stream.tags.has(name)) stream.tags.set(name, utf8.decode(foundBytes(2)));
    }
    while (call.next_packet() === OK) {
      if (found[0] === 0) stream.missing.push(stream.packets.length); // it has no place in the file
      stream.packets.push(found[1] > 0 ? foundBytes(0) : NO_BYTES);
    }
    streams.push(stream);
  }
  const damage = [];
  for (let bit = 1; bit <= call.damage(); bit *= 2) {
    if (call.damage() & bit) damage.push(instance.text(call.damage_text(bit)));
  }
  return { streams, damage };
}

/** A decoder for packets that come one at a time. `Ringlet.createDecoder` makes one. */
export class Decoder {
  #instance;
  #input;
  #enhancer = 0;
  /** @type {Map<boolean, number>} The address of each model that has been loaded, by whether it looks ahead. */
  #models = new Map();

  /** @param {Instance} instance */
  constructor(instance) {
    this.#instance = instance;
    this.#input = instance.reserve(MOST_USED_BYTES);
  }

  /** How many samples late `decode` is: 0 without the enhancer. */
  get delay() {
    return this.#instance.call.delay();
  }

  /**
   * Begin anew, which costs less than a new decoder.
   * @param {number} rate The coded rate: 8000 or 16000 Hz.
   * @param {DecoderOptions} [options]
   */
  restart(rate, { firstFrame = 0, enhance = false, lookAhead = false } = {}) {
    const model = enhance ? (this.#models.get(lookAhead) ?? this.#loadModel(lookAhead)) : 0;
    this.#instance.check(this.#instance.call.start(rate, firstFrame, model, this.#enhancer));
  }

  /**
   * The next 20 ms. A lost packet is rebuilt from the redundancy in `next`, the one after it, or else concealed.
   * @param {Packet} packet
   * @param {Packet} [next]
   */
  decode(packet, next) {
    const size = this.#put(packet);
    return this.#take(this.#instance.call.decode(this.#input, size, size > 0 ? 0 : this.#put(next)));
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
      if (next.done) return this.#take(this.#instance.call.flush());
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

  /** @param {Packet} packet */
  #put(packet) {
    const used = asBytes(packet ?? NO_BYTES, "a packet").subarray(0, MOST_USED_BYTES);
    this.#instance.bytes(this.#input).set(used);
    return used.length;
  }

  /** @param {number} count */
  #take(count) {
    return new Int16Array(this.#instance.memory.buffer, this.#instance.call.samples(), count).slice();
  }

  /** @param {boolean} lookAhead */
  #loadModel(lookAhead) {
    if (!supplied.weights) throw new Error("the enhancer needs its weights: give them to Ringlet.use");
    const instance = this.#instance;
    const weights = asBytes(supplied.weights, "the weights");
    const model = instance.reserve(instance.call.model_size());
    instance.check(instance.call.load_model(model, instance.store(weights), weights.length, Number(lookAhead)));
    this.#enhancer ||= instance.reserve(instance.call.enhancer_size());
    this.#models.set(lookAhead, model);
    return model;
  }
}

/**
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 */
async function createDecoder(rate, options) {
  const decoder = new Decoder(await Instance.create());
  decoder.restart(rate, options);
  return decoder;
}

/**
 * A whole file's samples at the coded rate, exactly as the format specifies them unless they are enhanced.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in rate: `rate` is then that
 * of the longest.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{enhance?: boolean}} [options]
 * @returns {Promise<Audio & {streams: Audio[], damage: string[]}>} Rejected if the file must be refused.
 */
async function decode(source, { enhance = false } = {}) {
  const { streams, damage } = await read(source);
  const { rate } = streams.reduce((longest, stream) => (stream.length > longest.length ? stream : longest));
  const samples = new Int16Array(streams.reduce((total, { length }) => total + length, 0));
  const decoder = await createDecoder(rate);
  let end = 0;
  const parts = streams.map(({ rate, length, packets }) => {
    const part = samples.subarray(end, (end += length));
    decoder.restart(rate, { enhance, lookAhead: true });
    let done = 0;
    for (const frame of decoder.decodeAll(packets)) {
      part.set(frame.subarray(0, length - done), done);
      done += frame.length;
    }
    return { samples: part, rate };
  });
  return { samples, rate, streams: parts, damage };
}

export const Ringlet = { decode, read, createDecoder, use };
