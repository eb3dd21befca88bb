/** A decoder for packets that come one at a time. `Ringlet.createDecoder` makes one. */
export class Decoder {
    /** @param {Instance} instance */
    constructor(instance: Instance);
    /** How many samples late `decode` is: 0 without the enhancer. */
    get delay(): number;
    /**
     * Begin anew, which costs less than a new decoder.
     * @param {number} rate The coded rate: 8000 or 16000 Hz.
     * @param {DecoderOptions} [options]
     */
    restart(rate: number, { firstFrame, enhance, lookAhead }?: DecoderOptions): void;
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
    #private;
}
export namespace Ringlet {
    export { decode };
    export { read };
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
export type Audio = {
    samples: Int16Array;
    rate: number;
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
};
/**
 * One that is missing or empty was lost.
 */
export type Packet = Uint8Array | null | undefined;
/** An instance of the module. Its functions are those of native/wasm/exports.c. */
declare class Instance {
    static create(): Promise<Instance>;
    /** @param {WebAssembly.Instance} instance */
    constructor({ exports }: WebAssembly.Instance);
    call: Record<string, (...values: number[]) => number>;
    memory: WebAssembly.Memory;
    end: number;
    /**
     * The address of so many more bytes. Earlier views of the memory do not survive this.
     * @param {number} size
     */
    reserve(size: number): number;
    /**
     * @param {number} address
     * @param {number} [size]
     */
    bytes(address: number, size?: number): Uint8Array<ArrayBuffer>;
    /**
     * The address of a copy.
     * @param {Uint8Array} bytes
     */
    store(bytes: Uint8Array): number;
    /** @param {number} address Of a C string. */
    text(address: number): string;
    /**
     * Whether a call found something. A refusal is thrown.
     * @param {number} status
     */
    check(status: number): status is 0;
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
declare function decode(source: ArrayBuffer | ArrayBufferView, { enhance }?: {
    enhance?: boolean;
}): Promise<Audio & {
    streams: Audio[];
    damage: string[];
}>;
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
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 */
declare function createDecoder(rate: number, options?: DecoderOptions): Promise<Decoder>;
/**
 * Supply the enhancer's weights, or the module's bytes where they cannot be loaded from beside this file.
 * @param {{wasm?: BufferSource, weights?: BufferSource}} files
 */
declare function use(files: {
    wasm?: BufferSource;
    weights?: BufferSource;
}): void;
export {};
