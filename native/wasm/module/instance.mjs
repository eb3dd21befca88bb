// An instance of ringlet.wasm. Its functions are those of the C files in native/wasm/.
import { fromUtf8, joinBytes } from "./bytes.mjs";
import { Heap } from "./heap.mjs";

export const OK = 0;
export const MOST_SAMPLES = 11520; // of a packet: 120 ms at 48 kHz, in two channels

export class Instance {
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
