export namespace Ringlet {
    export { encode };
    export { decode };
    export { read };
    export { createEncoder };
    export { createDecoder };
    export { use };
}
/**
 * One of the streams that were joined to make a file. Most files have one.
 */
export type Stream = {
    /**
     * The coded rate: 8000 or 16000 Hz.
     */
    rate: number;
    /**
     * In samples at that rate.
     */
    length: number;
    tags: Map<string, string>;
    /**
     * One for each 20 ms, as views of the file's bytes. A lost one is empty.
     */
    packets: Uint8Array[];
    /**
     * The numbers of the packets that damage took. Other empty ones were written so.
     */
    missing: number[];
};
export type DecoderOptions = {
    /**
     * The number of the first packet, if decoding begins in the middle of a stream.
     */
    firstFrame?: number | undefined;
    /**
     * Pass the speech through the enhancer, whose weights `Ringlet.use` must have been given.
     */
    enhance?: boolean | undefined;
    /**
     * Let the enhancer run 85 ms late, as it does for files, instead of 5 ms.
     */
    lookAhead?: boolean | undefined;
    /**
     * 8000, 16000, 24000, 32000, 44100 or 48000 Hz. By default it is the coded rate.
     */
    outputRate?: number | undefined;
    /**
     * Let the enhancer guess what lay over 8 kHz, if `outputRate` can hold it. On by default.
     */
    topBand?: boolean | undefined;
};
/**
 * One that is missing or empty was lost.
 */
export type Packet = Uint8Array | null | undefined;
export type Files = {
    /**
     * ringlet.wasm.
     */
    wasm?: WebAssembly.Module | BufferSource | Promise<WebAssembly.Module | BufferSource> | undefined;
    /**
     * The enhancer's weights.f16.
     */
    weights?: BufferSource | undefined;
};
export type EncoderOptions = {
    /**
     * The mean rate of the packets: 4 to 32 kb/s in the narrow band, 6 to 48 in the wide.
     */
    kbps?: number | undefined;
    /**
     * Coded at 8 or 16 kHz. By default it is narrow only for samples at 8000 Hz.
     */
    band?: "narrow" | "wide" | undefined;
    /**
     * How hard to search, from 1 (fastest) to 4.
     */
    effort?: number | undefined;
    /**
     * The largest packet to make.
     */
    maxBytes?: number | undefined;
    /**
     * Hold the rate in every packet (CBR), and not just on average.
     */
    constant?: boolean | undefined;
    /**
     * Send next to nothing in pauses.
     */
    dtx?: boolean | undefined;
    /**
     * The part of `kbps`, up to half, that repeats the start of the packet before (FEC).
     */
    redundancy?: number | undefined;
};
export type Audio = {
    samples: Int16Array;
    rate: number;
};
/**
 * Mono. Floats have full scale at ±1, and are clipped there.
 */
export type Samples = Int16Array | Float32Array;
export type Tags = {
    title?: string;
    artist?: string;
    comment?: string;
} | Map<string, string>;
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
    /** @param {Instance} instance */
    constructor(instance: Instance);
    /** How many samples late `decode` is: 0 at the coded rate without the enhancer. */
    get delay(): number;
    /**
     * Begin anew, as a new decoder would.
     * @param {number} rate The coded rate: 8000 or 16000 Hz.
     * @param {DecoderOptions} [options]
     */
    restart(rate: number, { firstFrame, enhance, lookAhead, outputRate, topBand }?: DecoderOptions): void;
    /**
     * The next 20 ms. A lost packet is rebuilt from the redundancy in `next`, the one after it, or else concealed.
     * @param {Packet} packet
     * @param {Packet} [next]
     */
    decode(packet: Packet, next?: Packet): Int16Array<ArrayBuffer>;
    /**
     * After a restart: a frame for each of these packets, with the delay taken out. Packets are taken as they are needed.
     * @param {Iterable<Packet>} packets
     * @returns {Generator<Int16Array, void>}
     */
    decodeAll(packets: Iterable<Packet>): Generator<Int16Array, void>;
    /** Free its memory now, and not when it is collected. */
    close(): void;
    #private;
}
/**
 * An encoder for calls. `Ringlet.createEncoder` makes one.
 *
 * `kbps`, `redundancy`, `maxBytes` and `dtx` may be set again before any frame, in any order. While `redundancy` is
 * over half of `kbps`, half is used.
 */
export class Encoder {
    /**
     * @param {Instance} instance
     * @param {number} rate
     * @param {EncoderOptions} options
     */
    constructor(instance: Instance, rate: number, options: EncoderOptions);
    /**
     * The packet for 20 ms of samples. In a `dtx` pause it is empty, and need not be sent.
     * @param {Samples} frame
     */
    encode(frame: Samples): Uint8Array<ArrayBuffer>;
    /** How many samples late the coded speech is: 0 at the coded rate, where nothing is resampled. */
    get delay(): number;
    set kbps(kbps: number);
    get kbps(): number;
    set redundancy(redundancy: number);
    get redundancy(): number;
    set maxBytes(maxBytes: number);
    get maxBytes(): number;
    set dtx(dtx: boolean);
    get dtx(): boolean;
    /** Free its memory now, and not when it is collected. */
    close(): void;
    #private;
}
/**
 * The bytes of a .rlt file.
 * @param {Samples} samples
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions & {tags?: Tags}} [options]
 */
declare function encode(samples: Samples, rate: number, options?: EncoderOptions & {
    tags?: Tags;
}): Promise<Uint8Array<ArrayBuffer>>;
/**
 * A whole file's samples. With no options they are at the coded rate, and exactly as the format specifies them.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in rate: `rate` is then that
 * of the longest.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{enhance?: boolean, outputRate?: number, topBand?: boolean}} [options] As for a decoder.
 * @returns {Promise<Audio & {streams: Audio[], damage: string[]}>} Rejected if the file must be refused.
 */
declare function decode(source: ArrayBuffer | ArrayBufferView, { enhance, outputRate, topBand }?: {
    enhance?: boolean;
    outputRate?: number;
    topBand?: boolean;
}): Promise<Audio & {
    streams: Audio[];
    damage: string[];
}>;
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
 * A file's streams, undecoded, and a few words for each kind of damage that was worked around.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @returns {Promise<{streams: Stream[], damage: string[]}>} Rejected if the file must be refused.
 */
declare function read(source: ArrayBuffer | ArrayBufferView): Promise<{
    streams: Stream[];
    damage: string[];
}>;
/**
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions} [options]
 */
declare function createEncoder(rate: number, options?: EncoderOptions): Promise<Encoder>;
/**
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 */
declare function createDecoder(rate: number, options?: DecoderOptions): Promise<Decoder>;
/**
 * Supply the enhancer's weights, or the module where it cannot be loaded from beside this file.
 * @param {Files} files
 */
declare function use(files: Files): void;
declare class Instance {
    /** @param {WebAssembly.Module} module */
    static create(module: WebAssembly.Module): Promise<Instance>;
    /** @param {WebAssembly.Instance} instance */
    constructor({ exports }: WebAssembly.Instance);
    call: Record<string, (...values: number[]) => number>;
    memory: WebAssembly.Memory;
    heap: Heap;
    frame: Block;
    packet: Block;
    /**
     * @param {number} address
     * @param {number} [size]
     */
    bytes(address: number, size?: number): Uint8Array<ArrayBuffer>;
    /** @param {number} count How many of the frame's samples to view. */
    samples(count: number): Int16Array<ArrayBuffer>;
    /** @param {number} address Of a C string. */
    text(address: number): string;
    /** All that the C has put out since this was last called. */
    takeOutput(): Uint8Array<ArrayBuffer>;
    /**
     * A block with a copy.
     * @param {Uint8Array} bytes
     */
    store(bytes: Uint8Array): Block;
    /**
     * A block with a new object of the C's. A refusal is thrown.
     * @param {number} size
     * @param {(address: number) => number} start Gives a status.
     */
    construct(size: number, start: (address: number) => number): Block;
    /**
     * Whether a call found something. A refusal is thrown.
     * @param {number} status
     */
    check(status: number): status is 0;
    #private;
}
declare class Heap {
    /**
     * @param {WebAssembly.Memory} memory
     * @param {number} start The first address that the C does not use.
     */
    constructor(memory: WebAssembly.Memory, start: number);
    /**
     * Earlier views of the memory do not survive this.
     * @param {number} size
     */
    allocate(size: number): Block;
    #private;
}
/** A part of the memory, which is given back when it is freed or collected. */
declare class Block {
    /**
     * @param {number} address
     * @param {() => void} free
     */
    constructor(address: number, free: () => void);
    address: number;
    free: () => void;
}
export {};
