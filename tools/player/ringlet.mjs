// The Ringlet decoder for browsers and Node.js. It finds ringlet.wasm beside this file.

/**
 * One of the streams that were joined to make a file. Most files have one.
 * @typedef {object} Stream
 * @property {number} rate The coded rate: 8000 or 16000 Hz.
 * @property {number} length In samples at that rate.
 * @property {Map<string, string>} tags
 * @property {Uint8Array[]} packets One for each 20 ms, as views of the file's bytes. A lost one is empty.
 */

/**
 * @typedef {object} Audio
 * @property {Int16Array} samples
 * @property {number} rate
 */

/**
 * @typedef {object} Decoder
 * @property {(packet: Uint8Array | null, next?: Uint8Array | null) => Int16Array} decode The next 20 ms. A packet that
 *   is null or empty was lost: it is rebuilt from the redundancy in `next`, the one after it, or else concealed.
 * @property {(rate: number, options?: DecoderOptions) => void} restart Begin anew, which costs less than a new decoder.
 */

/**
 * @typedef {object} DecoderOptions
 * @property {number} [firstFrame] The number of the first packet, if decoding begins in the middle of a stream.
 */

const OK = 0;
const NO_BYTES = new Uint8Array();
const WASM_PAGE = 65536;
const MOST_USED_BYTES = 2 + 255 + 254; // of a packet: the mark of redundancy, own bytes, and a spare

/** @type {{wasm?: BufferSource}} */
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
 * Supply the module's bytes, where they cannot be loaded from beside this file.
 * @param {{wasm?: BufferSource}} files
 */
function use(files) {
  Object.assign(supplied, files);
  compiled = undefined;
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
  const address = instance.reserve(file.length);
  instance.bytes(address).set(file);
  call.open_file(address, file.length);

  const found = new Uint32Array(instance.memory.buffer, call.found_bytes(), 4);
  /** @param {number} at */
  const foundBytes = (at) => file.subarray(found[at] - address, found[at] - address + found[at + 1]);
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const streams = [];
  while (instance.check(call.next_stream())) {
    /** @type {Stream} */
    const stream = { rate: call.stream_rate(), length: call.stream_samples(), tags: new Map(), packets: [] };
    while (call.next_tag() === OK) {
      const name = utf8.decode(foundBytes(0));
      if (!stream.tags.has(name)) stream.tags.set(name, utf8.decode(foundBytes(2)));
    }
    while (call.next_packet() === OK) stream.packets.push(found[1] > 0 ? foundBytes(0) : NO_BYTES);
    streams.push(stream);
  }
  const damage = [];
  for (let bit = 1; bit <= call.damage(); bit *= 2) {
    if (call.damage() & bit) damage.push(instance.text(call.damage_text(bit)));
  }
  return { streams, damage };
}

/**
 * A decoder for packets that come one at a time.
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 * @returns {Promise<Decoder>}
 */
async function createDecoder(rate, options) {
  const instance = await Instance.create();
  const { call } = instance;
  const address = instance.reserve(2 * MOST_USED_BYTES);
  const input = instance.bytes(address, 2 * MOST_USED_BYTES);
  const output = new Int16Array(instance.memory.buffer, call.samples());
  /**
   * @param {Uint8Array | null | undefined} packet
   * @param {number} offset
   */
  const put = (packet, offset) => {
    const used = asBytes(packet ?? NO_BYTES, "a packet").subarray(0, MOST_USED_BYTES);
    input.set(used, offset);
    return used.length;
  };
  /** @type {Decoder} */
  const decoder = {
    restart(rate, { firstFrame = 0 } = {}) {
      instance.check(call.start(rate, firstFrame));
    },
    decode(packet, next) {
      const size = put(packet, 0);
      return output.slice(0, call.decode(address, size, size > 0 ? 0 : put(next, 0)));
    },
  };
  decoder.restart(rate, options);
  return decoder;
}

/**
 * A whole file's samples at the coded rate, exactly as the format specifies them.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in rate: `rate` is then that
 * of the longest.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @returns {Promise<Audio & {streams: Audio[], damage: string[]}>} Rejected if the file must be refused.
 */
async function decode(source) {
  const { streams, damage } = await read(source);
  const { rate } = streams.reduce((longest, stream) => (stream.length > longest.length ? stream : longest));
  const samples = new Int16Array(streams.reduce((total, { length }) => total + length, 0));
  const decoder = await createDecoder(rate);
  let end = 0;
  const parts = streams.map(({ rate, length, packets }) => {
    const part = samples.subarray(end, (end += length));
    decoder.restart(rate);
    for (let frame = 0, done = 0; done < length; frame++) {
      const decoded = decoder.decode(packets[frame], packets[frame + 1]).subarray(0, length - done);
      part.set(decoded, done);
      done += decoded.length;
    }
    return { samples: part, rate };
  });
  return { samples, rate, streams: parts, damage };
}

export const Ringlet = { decode, read, createDecoder, use };
