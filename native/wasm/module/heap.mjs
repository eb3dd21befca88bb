// The allocator of the module's memory.

const WASM_PAGE = 65536;
const ALIGNMENT = 16;

/** A part of the memory, which is given back when it is freed or collected. */
export class Block {
  /**
   * @param {number} address
   * @param {() => void} free
   */
  constructor(address, free) {
    this.address = address;
    this.free = free;
  }
}

export class Heap {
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
