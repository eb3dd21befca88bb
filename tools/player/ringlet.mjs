// The Ringlet speech codec for browsers and Node.js. It finds ringlet.wasm beside this file.
// Generated from native/wasm/module/ by `make -C native wasm`. Do not edit: change those files.

// Bytes and text. An AudioWorklet has no TextDecoder or TextEncoder, so UTF-8 goes by way of percent escapes.

const NO_BYTES = new Uint8Array();

/**
 * The name of a value's class. Unlike `instanceof`, it holds for a value from another frame.
 * @param {unknown} value
 */
function classOf(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/**
 * @param {ArrayBuffer | ArrayBufferView} source
 * @param {string} subject
 */
function asBytes(source, subject) {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (classOf(source) === "ArrayBuffer") return new Uint8Array(source);
  throw new TypeError(`${subject} must be an ArrayBuffer or a Uint8Array`);
}

/** @param {Uint8Array[]} parts */
function joinBytes(parts) {
  const whole = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

/** @param {Uint8Array} bytes */
function fromUtf8(bytes) {
  return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""));
}

/** @param {string} text Half of a surrogate pair becomes "?", as in Python. */
function toUtf8(text) {
  const escapes = encodeURIComponent(text.replace(/\p{Surrogate}/gu, "?")).match(/%..|./g) ?? [];
  return Uint8Array.from(escapes, (each) => (each.length > 1 ? parseInt(each.slice(1), 16) : each.charCodeAt(0)));
}

// A file to one with shorter packets.

/**
 * A file with only the start of each packet, and the same tags and length. Packets that damage took become empty ones.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{maxBytes: number}} options The longest packet to leave.
 * @returns {Promise<Uint8Array<ArrayBuffer>>} Rejected if the file must be refused.
 */
async function cut(source, options) {
  const file = asBytes(source, "a file");
  checkIsOptions(options);
  const maxBytes = asInt(options.maxBytes, "maxBytes");
  if (maxBytes < 1) throw new RangeError(`maxBytes must be 1 or more, not ${maxBytes}`);
  const instance = await sharedInstance();
  const cutter = instance.heap.allocate(instance.call.cutter_size());
  const copy = instance.store(file);
  try {
    instance.check(instance.call.cut_file(cutter.address, copy.address, file.length, maxBytes));
    return instance.takeOutput();
  } finally {
    instance.takeOutput(); // or the start of a file that was refused would lead the next
    copy.free();
    cutter.free();
  }
}

// Packets to samples.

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
class Decoder {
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
async function createDecoder(rate, options) {
  const decoder = new Decoder(await sharedInstance());
  decoder.restart(rate, options);
  return decoder;
}

// Samples to packets, one at a time.

/**
 * An encoder for calls. `Ringlet.createEncoder` makes one.
 *
 * `kbps`, `redundancy`, `maxBytes` and `dtx` may be set again before any packet, in any order, and in format 2 so may
 * `reach` and `packetMs`. While `redundancy` is over half of `kbps`, half is used.
 */
class Encoder {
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
async function createEncoder(rate, options = {}) {
  checkIsOptions(options);
  const chosen = { ...options }; // the caller may change them while this waits
  return new Encoder(await sharedInstance(), rate, chosen);
}

// The allocator of the module's memory.

const WASM_PAGE = 65536;
const ALIGNMENT = 16;

/** A part of the memory, which is given back when it is freed or collected. */
class Block {
  /**
   * @param {number} address
   * @param {() => void} free
   */
  constructor(address, free) {
    this.address = address;
    this.free = free;
  }
}

class Heap {
  #memory;
  /** @type {{start: number, end: number}[]} What is free, in order. No two touch, and the last has no end. */
  #gaps;
  /** @type {FinalizationRegistry<{start: number, end: number}>} */
  #registry = new FinalizationRegistry(({ start, end }) => this.#release(start, end));

  /**
   * @param {WebAssembly.Memory} memory
   * @param {number} start The first address that the C does not use.
   */
  constructor(memory, start) {
    this.#memory = memory;
    this.#gaps = [{ start: roundUp(start, ALIGNMENT), end: Infinity }];
  }

  /**
   * Earlier views of the memory do not survive this.
   * @param {number} size
   */
  allocate(size) {
    const room = roundUp(Math.max(size, 1), ALIGNMENT);
    const index = this.#gaps.findIndex((gap) => gap.end - gap.start >= room);
    const gap = this.#gaps[index];
    const { start } = gap;
    const end = start + room;
    this.#growTo(end);
    gap.start = end;
    if (gap.start === gap.end) this.#gaps.splice(index, 1);

    const block = new Block(start, () => {
      if (this.#registry.unregister(block)) this.#release(start, end);
    });
    this.#registry.register(block, { start, end }, block);
    return block;
  }

  /** @param {number} end */
  #growTo(end) {
    const lack = end - this.#memory.buffer.byteLength;
    try {
      if (lack > 0) this.#memory.grow(Math.ceil(lack / WASM_PAGE));
    } catch (cause) {
      throw new RangeError(`out of memory: WebAssembly cannot have ${Math.ceil(end / 1e6)} MB`, { cause });
    }
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  #release(start, end) {
    let index = this.#gaps.findIndex((gap) => gap.start >= end);
    if (this.#gaps[index].start === end) end = this.#gaps.splice(index, 1)[0].end;
    if (this.#gaps[index - 1]?.end === start) start = this.#gaps.splice(--index, 1)[0].start;
    this.#gaps.splice(index, 0, { start, end });
  }
}

/**
 * @param {number} value
 * @param {number} step
 */
function roundUp(value, step) {
  return Math.ceil(value / step) * step;
}

// An instance of ringlet.wasm. Its functions are those of the C files in native/wasm/.

const OK = 0;
const MOST_SAMPLES = 11520; // of a packet: 120 ms at 48 kHz, in two channels

class Instance {
  /** @type {Uint8Array[]} */
  #output = [];

  /** @param {WebAssembly.Module} module */
  static async create(module) {
    /** @type {(address: number, size: number) => unknown} */
    const output = (address, size) => instance.#output.push(instance.bytes(address, size).slice());
    const instance = new Instance(await WebAssembly.instantiate(module, { ringlet: { output } }));
    return instance;
  }

  /** @param {WebAssembly.Instance} instance */
  constructor({ exports }) {
    this.call = /** @type {Record<string, (...values: number[]) => number>} */ (exports);
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.heap = new Heap(this.memory, /** @type {WebAssembly.Global} */ (exports.__heap_base).value);
    // All samples pass through this.
    this.frame = this.heap.allocate(MOST_SAMPLES * Int16Array.BYTES_PER_ELEMENT);
  }

  /**
   * @param {number} address
   * @param {number} [size]
   */
  bytes(address, size) {
    return new Uint8Array(this.memory.buffer, address, size);
  }

  /** @param {number} count How many of the frame's samples to view. */
  samples(count) {
    return new Int16Array(this.memory.buffer, this.frame.address, count);
  }

  /** @param {number} address Of a C string. */
  text(address) {
    return fromUtf8(this.bytes(address, this.bytes(address).indexOf(0)));
  }

  /** All that the C has put out since this was last called. */
  takeOutput() {
    return joinBytes(this.#output.splice(0));
  }

  /**
   * A block with a copy.
   * @param {Uint8Array} bytes
   */
  store(bytes) {
    const block = this.heap.allocate(bytes.length);
    this.bytes(block.address).set(bytes);
    return block;
  }

  /**
   * A block with a new object of the C's. A refusal is thrown.
   * @param {number} size
   * @param {(address: number) => number} start Gives a status.
   */
  construct(size, start) {
    const block = this.heap.allocate(size);
    const status = start(block.address);
    if (status < OK) block.free();
    this.check(status);
    return block;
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

// The instance and the enhancer's models, which are loaded once and shared.

/**
 * @typedef {object} Files
 * @property {BufferSource | WebAssembly.Module | Promise<BufferSource | WebAssembly.Module>} [wasm] ringlet.wasm.
 * @property {BufferSource} [weights] The enhancer's weights.f16.
 */

// Memory never shrinks. So an instance that has passed this size takes no more work, and goes with its last object.
const FULL_INSTANCE_BYTES = 64 * 2 ** 20;

/** @type {Files} */
const supplied = {};
/** @type {WebAssembly.Module | undefined} */
let compiled;
/** @type {Promise<Instance> | undefined} */
let shared;
/** @type {WeakMap<Instance, Map<boolean, Block>>} Those of the latest weights, by whether they look ahead. */
let models = new WeakMap();

/**
 * Supply the enhancer's weights, or the module where it cannot be loaded from beside this file.
 * @param {Files} files
 */
function use(files) {
  if (files.wasm && files.wasm !== supplied.wasm) compiled = shared = undefined;
  if ("weights" in files && files.weights !== supplied.weights) models = new WeakMap();
  Object.assign(supplied, files);
}

/** @returns {Promise<Instance>} */
async function sharedInstance() {
  const loading = (shared ??= loadInstance());
  try {
    const instance = await loading;
    if (instance.memory.buffer.byteLength < FULL_INSTANCE_BYTES) return instance;
  } catch (error) {
    if (shared === loading) shared = undefined; // so that the next call tries again
    throw error;
  }
  if (shared === loading) shared = undefined;
  return sharedInstance();
}

/**
 * @param {Instance} instance
 * @param {boolean} lookAhead
 * @returns {Block}
 */
function sharedModel(instance, lookAhead) {
  const loaded = models.get(instance) ?? new Map();
  if (!loaded.has(lookAhead)) models.set(instance, loaded.set(lookAhead, loadModel(instance, lookAhead)));
  return loaded.get(lookAhead);
}

async function loadInstance() {
  if (compiled) return Instance.create(compiled);
  const { wasm } = supplied;
  const source = await (wasm ?? loadFromBeside());
  const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source);
  if (wasm === supplied.wasm) compiled = module;
  return Instance.create(module);
}

/** @returns {Promise<BufferSource>} */
async function loadFromBeside() {
  if (!globalThis.URL) throw new Error("ringlet.wasm cannot be fetched from here: give it to Ringlet.use");
  const url = new URL("ringlet.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that bundlers leave it alone
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/**
 * @param {Instance} instance
 * @param {boolean} lookAhead
 */
function loadModel(instance, lookAhead) {
  if (!supplied.weights) throw new Error("the enhancer needs its weights: give them to Ringlet.use");
  const { call } = instance;
  const weights = asBytes(supplied.weights, "the weights");
  const copy = instance.store(weights);
  try {
    return instance.construct(call.model_size(), (model) =>
      call.load_model(model, copy.address, weights.length, Number(lookAhead)),
    );
  } finally {
    copy.free();
  }
}

// From a caller's options to the C's. Their types are checked here, and their ranges there.

/**
 * @typedef {object} EncoderOptions
 * @property {number} [kbps] The mean rate of the packets, for all channels together.
 * @property {"narrow" | "wide" | "full"} [band] Coded at 8, 16 or 48 kHz. By default wide, or narrow for 8000 Hz.
 * @property {number} [effort] How hard to search, from 1 (fastest) to 4.
 * @property {number} [maxBytes] The largest packet to make.
 * @property {boolean} [constant] Hold the rate in every packet (CBR), and not just on average.
 * @property {boolean} [dtx] Send next to nothing in pauses.
 * @property {number} [redundancy] The part of `kbps`, up to half, that repeats the start of earlier packets (FEC).
 * @property {number} [reach] How far back the redundancy may go, up to 1 s. At 0, only to the packet before.
 * @property {number} [channels] 1 or 2. The samples of two lie side by side, left first.
 * @property {number} [packetMs] 20, 40, 60, 80, 100 or 120.
 * @property {number} [version] Of the format. By default the oldest that will do: the full band and those three need 2.
 */

const LARGEST_INT = 2 ** 31 - 1;
const BAND_NUMBERS = new Map([
  ["narrow", 1],
  ["wide", 2],
  ["full", 3],
]);

/** @type {Map<string, (value: unknown, name: string) => number>} */
const CONVERSIONS = new Map([
  ["kbps", asNumber],
  ["band", asBand],
  ["effort", asInt],
  ["maxBytes", asInt],
  ["constant", asFlag],
  ["dtx", asFlag],
  ["redundancy", asNumber],
  ["reach", asNumber],
  ["channels", asInt],
  ["packetMs", asInt],
  ["version", asInt],
]);

/**
 * Set the options for the C's next call.
 * @param {Instance} instance
 * @param {number} rate
 * @param {EncoderOptions} options
 */
function chooseOptions({ call }, rate, options) {
  call.choose_defaults(asInt(rate, "the sample rate"));
  for (const [name, value] of Object.entries(options)) {
    const convert = CONVERSIONS.get(name);
    if (!convert) throw new TypeError(`the options are ${[...CONVERSIONS.keys()].join(", ")}; there is no "${name}"`);
    if (value !== undefined) call[`set_${name}`](convert(value, name));
  }
}

/** @param {unknown} options */
function checkIsOptions(options) {
  if (classOf(options) !== "Object") throw wrongValue("the options", "an object, such as { kbps: 12 }", options);
}

/**
 * @param {string} subject
 * @param {string} wanted
 * @param {unknown} value
 */
function wrongValue(subject, wanted, value) {
  const plain = typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : value;
  const isObject = Object(value) === value;
  return new TypeError(`${subject} must be ${wanted}, not ${isObject ? `of type ${classOf(value)}` : String(plain)}`);
}

/**
 * One that is too large for the C is clamped, since it would wrap round.
 * @param {unknown} value
 * @param {string} name
 */
function asInt(value, name) {
  if (!Number.isInteger(value)) throw wrongValue(name, "a whole number", value);
  return Math.min(Math.max(Number(value), -LARGEST_INT), LARGEST_INT);
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asNumber(value, name) {
  if (typeof value !== "number") throw wrongValue(name, "a number", value);
  return value;
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asFlag(value, name) {
  if (value !== true && value !== false && value !== 0 && value !== 1) throw wrongValue(name, "true or false", value);
  return Number(value);
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asBand(value, name) {
  const number = typeof value === "string" && BAND_NUMBERS.get(value);
  if (!number) throw wrongValue(name, '"narrow", "wide" or "full"', value);
  return number;
}

// A file to its samples.

/**
 * @typedef {object} Audio
 * @property {Int16Array} samples Those of two channels lie side by side, left first.
 * @property {number} rate
 * @property {number} channels
 */

const TOP_BAND_RATE = 32000;

/**
 * A whole file's samples. With no options they are at the coded rate, and exactly as the format specifies them.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in `rate` and `channels`,
 * which are then those of the longest.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{enhance?: boolean, outputRate?: number, topBand?: boolean}} [options] As for a decoder.
 * @returns {Promise<Audio & {streams: Audio[], damage: string[]}>} Rejected if the file must be refused.
 */
async function decode(source, { enhance = false, outputRate, topBand = true } = {}) {
  const { streams, sourceRates, damage } = await readWithSourceRates(source);
  const longest = streams.reduce((longest, stream) => (stream.length > longest.length ? stream : longest));
  const decoder = await createDecoder(longest.rate, { outputRate });
  try {
    const lengths = streams.map(
      ({ rate, channels, length }) => channels * Math.ceil((length * (outputRate ?? rate)) / rate),
    );
    const samples = new Int16Array(lengths.reduce((total, length) => total + length));
    let end = 0;
    const parts = streams.map((stream, index) => {
      const { rate: codedRate, channels, skip, packets } = stream;
      const rate = outputRate ?? codedRate;
      const hadTopBand = sourceRates[index] >= Math.min(rate, TOP_BAND_RATE);
      const part = samples.subarray(end, (end += lengths[index]));
      decoder.restart(codedRate, { stream, enhance, lookAhead: true, outputRate, topBand: topBand && hadTopBand });
      fillWithFrames(part, decoder.decodeAll(packets), channels * Math.round((skip * rate) / codedRate));
      return { samples: part, rate, channels };
    });
    return { samples, rate: outputRate ?? longest.rate, channels: longest.channels, streams: parts, damage };
  } finally {
    decoder.close();
  }
}

/**
 * @param {Int16Array} samples
 * @param {Iterable<Int16Array>} frames The last may have padding, which is left out.
 * @param {number} early How many of their samples to drop first.
 */
function fillWithFrames(samples, frames, early) {
  let done = 0;
  for (const frame of frames) {
    const wanted = frame.subarray(early, early + samples.length - done);
    samples.set(wanted, done);
    done += wanted.length;
    early = Math.max(early - frame.length, 0);
  }
}

// A file to its streams, tags and packets.

/**
 * One of the streams that were joined to make a file. Most files have one.
 * @typedef {object} Stream
 * @property {number} version Of the format: 1 or 2.
 * @property {number} rate The coded rate: 8000, 16000 or 48000 Hz.
 * @property {number} channels
 * @property {number} packetMs How long each packet lasts.
 * @property {number} length In samples of each channel, at the coded rate.
 * @property {number} skip How many are decoded before the first of those. A player drops them.
 * @property {number} firstFrame The number that its first frame has, which seeds the noise: 0, unless it was trimmed.
 * @property {Map<string, string>} tags
 * @property {Uint8Array[]} packets Views of the file's bytes. A lost one is empty.
 * @property {number[]} missing The numbers of the packets that damage took. Other empty ones were written so.
 */

/**
 * A file's streams, undecoded, and a few words for each kind of damage that was worked around.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @returns {Promise<{streams: Stream[], damage: string[]}>} Rejected if the file must be refused.
 */
async function read(source) {
  const { streams, damage } = await readWithSourceRates(source);
  return { streams, damage };
}

/** @param {ArrayBuffer | ArrayBufferView} source */
async function readWithSourceRates(source) {
  const file = asBytes(source, "a file");
  const instance = await sharedInstance();
  const { call } = instance;
  const copy = instance.store(file);
  const streams = [];
  const sourceRates = [];
  try {
    call.open_file(copy.address, file.length);
    while (instance.check(call.next_stream())) {
      streams.push(readStream(instance, file, copy.address));
      sourceRates.push(call.stream_source_rate());
    }
  } finally {
    copy.free();
  }
  const damage = [];
  for (let bit = 1; bit <= call.damage(); bit *= 2) {
    if (call.damage() & bit) damage.push(instance.text(call.damage_text(bit)));
  }
  return { streams, sourceRates, damage };
}

/**
 * @param {Instance} instance
 * @param {Uint8Array} file
 * @param {number} address Of the file's copy.
 */
function readStream({ call, memory }, file, address) {
  const found = new Uint32Array(memory.buffer, call.found_bytes(), 4);
  /** @param {number} at */
  const foundBytes = (at) => file.subarray(found[at] - address, found[at] - address + found[at + 1]);
  /** @type {Stream} */
  const stream = {
    version: call.stream_version(),
    rate: call.stream_rate(),
    channels: call.stream_channels(),
    packetMs: call.stream_packet_ms(),
    length: call.stream_samples(),
    skip: call.stream_skip(),
    firstFrame: call.stream_first_frame(),
    tags: new Map(),
    packets: [],
    missing: [],
  };
  while (call.next_tag() === OK) {
    const name = fromUtf8(foundBytes(0));
    if (!stream.tags.has(name)) stream.tags.set(name, fromUtf8(foundBytes(2)));
  }
  while (call.next_packet() === OK) {
    if (found[0] === 0) stream.missing.push(stream.packets.length); // it has no place in the file
    stream.packets.push(found[1] > 0 ? foundBytes(0) : NO_BYTES);
  }
  return stream;
}

// From a caller's samples to 16 bits, as codec/pcm/samples.py does it.

/** @typedef {Int16Array | Float32Array} Samples Channels lie side by side. Floats have full scale at ±1, and are clipped there. */

const FULL_SCALE = 32768;
const LARGEST_FLOAT = 100; // 40 dB over full scale is no overload, but integer samples that were never scaled

/** @param {Samples} samples */
function checkSamples(samples) {
  if (classOf(samples) === "Int16Array") return;
  if (classOf(samples) !== "Float32Array") throw wrongValue("samples", "an Int16Array or a Float32Array", samples);
  const index = samples.findIndex((sample) => !(Math.abs(sample) <= LARGEST_FLOAT));
  if (index >= 0) throw new RangeError(`float samples belong within ±1, but sample ${index} is ${samples[index]}`);
}

/**
 * @param {Samples} samples
 * @param {Int16Array} pcm As long.
 */
function copyAsPcm(samples, pcm) {
  if (samples.BYTES_PER_ELEMENT === pcm.BYTES_PER_ELEMENT) {
    pcm.set(samples);
    return;
  }
  for (let t = 0; t < pcm.length; t++) {
    pcm[t] = roundToEven(Math.min(Math.max(samples[t] * FULL_SCALE, -FULL_SCALE), FULL_SCALE - 1));
  }
}

/** @param {number} value */
function roundToEven(value) {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? rounded & ~1 : rounded;
}

// Samples to a file.

/** @typedef {{title?: string, artist?: string, comment?: string} | Record<string, string | undefined> | Map<string, string>} Tags */

/**
 * The bytes of a .rlt file.
 * @param {Samples | AsyncIterable<Samples>} samples All at once, or in blocks that are coded as they come.
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions & {tags?: Tags}} [options]
 */
async function encode(samples, rate, options = {}) {
  const blocks = isInBlocks(samples) ? samples : [samples];
  checkIsOptions(options);
  const { tags = {}, ...encoderOptions } = options;
  const texts = tagTexts(tags);
  const instance = await sharedInstance();
  chooseOptions(instance, rate, encoderOptions);
  const channels = instance.call.get_channels();
  const writer = startWriter(instance, texts);
  const pages = [];
  try {
    for await (const block of blocks) {
      writeSamples(instance, writer.address, block, channels);
      pages.push(instance.takeOutput()); // others may use the instance before the next block comes
    }
    instance.check(instance.call.finish_writer(writer.address));
    return joinBytes([...pages, instance.takeOutput()]);
  } finally {
    instance.takeOutput(); // or the start of a file that failed would lead the next
    writer.free();
  }
}

/**
 * @param {Samples | AsyncIterable<Samples>} samples
 * @returns {samples is AsyncIterable<Samples>}
 */
function isInBlocks(samples) {
  return Symbol.asyncIterator in Object(samples);
}

/**
 * @param {Instance} instance
 * @param {number} writer
 * @param {Samples} samples
 * @param {number} channels
 */
function writeSamples(instance, writer, samples, channels) {
  checkSamples(samples);
  if (samples.length % channels) throw new RangeError(`two channels cannot share ${samples.length} samples`);
  for (let start = 0; start < samples.length; start += MOST_SAMPLES) {
    const block = samples.subarray(start, start + MOST_SAMPLES);
    copyAsPcm(block, instance.samples(block.length));
    instance.check(instance.call.write_samples(writer, instance.frame.address, block.length / channels));
  }
}

/**
 * Names and values in turn.
 * @param {Tags} tags
 */
function tagTexts(tags) {
  if (!["Object", "Map"].includes(classOf(tags))) throw wrongValue("tags", "an object or a Map", tags);
  const entries = Symbol.iterator in tags ? [...tags] : Object.entries(tags);
  return entries.flatMap(([name, text = ""]) => {
    if (typeof name !== "string") throw wrongValue("a tag's name", "a string", name);
    if (typeof text !== "string") throw wrongValue(`the ${name}`, "a string", text);
    return [toUtf8(name), toUtf8(text)];
  });
}

/**
 * @param {Instance} instance
 * @param {Uint8Array[]} texts
 */
function startWriter(instance, texts) {
  const { call } = instance;
  const copies = texts.map((text) => instance.store(text));
  const fields = new Uint32Array(copies.flatMap(({ address }, index) => [address, texts[index].length]));
  const tags = instance.store(new Uint8Array(fields.buffer));
  try {
    call.choose_tags(tags.address, texts.length / 2);
    return instance.construct(call.writer_size(), call.start_writer);
  } finally {
    for (const block of [tags, ...copies]) block.free();
  }
}

// All that is public.

export { Decoder, Encoder };
export const Ringlet = { encode, decode, read, cut, createEncoder, createDecoder, use };
