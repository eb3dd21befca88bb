export namespace Ringlet {
    export { encode };
    export { decode };
    export { read };
    export { cut };
    export { createEncoder };
    export { createDecoder };
    export { use };
}
/**
 * One of the streams that were joined to make a file. Most files have one.
 */
export type Stream = {
    /**
     * Of the format: 1 or 2.
     */
    version: number;
    /**
     * The coded rate: 8000, 16000 or 48000 Hz.
     */
    rate: number;
    channels: number;
    /**
     * How long each packet lasts.
     */
    packetMs: number;
    /**
     * In samples of each channel, at the coded rate.
     */
    length: number;
    /**
     * How many are decoded before the first of those. A player drops them.
     */
    skip: number;
    /**
     * The number that its first frame has, which seeds the noise: 0, unless it was trimmed.
     */
    firstFrame: number;
    tags: Map<string, string>;
    /**
     * Views of the file's bytes. A lost one is empty.
     */
    packets: Uint8Array[];
    /**
     * The numbers of the packets that damage took. Other empty ones were written so.
     */
    missing: number[];
};
export type Tags = {
    title?: string;
    artist?: string;
    comment?: string;
} | Record<string, string | undefined> | Map<string, string>;
export type DecoderOptions = {
    /**
     * The number of the first 20 ms frame, if decoding begins in the middle of a stream.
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
    /**
     * The packets' format. It is 1, unless the coded rate is 48000 Hz or there are two channels.
     */
    version?: number | undefined;
    /**
     * How many to give, side by side. Packets are mixed down or doubled to suit.
     */
    channels?: number | undefined;
    /**
     * The one from `Ringlet.read` that the packets belong to. It sets `version` and the default
     * of `channels`, its own `firstFrame` is added to the one above, and a packet that does not match its header counts
     * as lost.
     */
    stream?: Stream | undefined;
};
/**
 * One that is missing or empty was lost.
 */
export type Packet = Uint8Array | null | undefined;
export type Files = {
    /**
     * ringlet.wasm.
     */
    wasm?: BufferSource | WebAssembly.Module | Promise<BufferSource | WebAssembly.Module> | undefined;
    /**
     * The enhancer's weights.f16.
     */
    weights?: BufferSource | undefined;
};
export type EncoderOptions = {
    /**
     * The mean rate of the packets, for all channels together.
     */
    kbps?: number | undefined;
    /**
     * Coded at 8, 16 or 48 kHz. By default wide, or narrow for 8000 Hz.
     */
    band?: "narrow" | "wide" | "full" | undefined;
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
     * The part of `kbps`, up to half, that repeats the start of earlier packets (FEC).
     */
    redundancy?: number | undefined;
    /**
     * How far back the redundancy may go, up to 1 s. At 0, only to the packet before.
     */
    reach?: number | undefined;
    /**
     * 1 or 2. The samples of two lie side by side, left first.
     */
    channels?: number | undefined;
    /**
     * 20, 40, 60, 80, 100 or 120.
     */
    packetMs?: number | undefined;
    /**
     * Of the format. By default the oldest that will do: the full band and those three need 2.
     */
    version?: number | undefined;
};
export type Audio = {
    /**
     * Those of two channels lie side by side, left first.
     */
    samples: Int16Array;
    rate: number;
    channels: number;
};
/**
 * Channels lie side by side. Floats have full scale at ±1, and are clipped there.
 */
export type Samples = Int16Array | Float32Array;
/** A decoder for packets that come one at a time. `Ringlet.createDecoder` makes one. */
export class Decoder {
    /** @param {Instance} instance */
    constructor(instance: Instance);
    /** How many samples late `decode` is: 0 at a coded rate of 8000 or 16000 Hz, without the enhancer. */
    get delay(): number;
    /**
     * Begin anew, as a new decoder would.
     * @param {number} rate The coded rate: 8000, 16000 or 48000 Hz.
     * @param {DecoderOptions} [options]
     */
    restart(rate: number, options?: DecoderOptions): void;
    /**
     * A packet's samples. A lost one is rebuilt from the redundancy in those that follow it, or else concealed.
     * @param {Packet} packet
     * @param {Packet | Packet[]} [following] The next packet, or a list of all from the next one on.
     */
    decode(packet: Packet, following?: Packet | Packet[]): Int16Array<ArrayBuffer>;
    /**
     * After a restart: the samples of each of these packets, with the delay taken out. They are taken as they are needed.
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
 * `kbps`, `redundancy`, `maxBytes` and `dtx` may be set again before any packet, in any order, and in format 2 so may
 * `reach` and `packetMs`. While `redundancy` is over half of `kbps`, half is used.
 */
export class Encoder {
    /**
     * @param {Instance} instance
     * @param {number} rate
     * @param {EncoderOptions} options
     */
    constructor(instance: Instance, rate: number, options: EncoderOptions);
    /**
     * The packet for `packetMs` of samples. In a `dtx` pause it is empty, and need not be sent.
     * @param {Samples} frame
     */
    encode(frame: Samples): Uint8Array<ArrayBuffer>;
    /** How many samples late the coded speech is: 0 at the coded rate, where nothing is resampled. */
    get delay(): number;
    set kbps(kbps: number);
    get kbps(): number;
    set redundancy(redundancy: number);
    get redundancy(): number;
    set reach(reach: number);
    get reach(): number;
    set packetMs(packetMs: number);
    get packetMs(): number;
    set maxBytes(maxBytes: number);
    get maxBytes(): number;
    set dtx(dtx: boolean);
    get dtx(): boolean;
    /** Free its memory now, and not when it is collected. */
    close(): void;
    #private;
}
/** @typedef {{title?: string, artist?: string, comment?: string} | Record<string, string | undefined> | Map<string, string>} Tags */
/**
 * The bytes of a .rlt file.
 * @param {Samples | AsyncIterable<Samples>} samples All at once, or in blocks that are coded as they come.
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions & {tags?: Tags}} [options]
 */
declare function encode(samples: Samples | AsyncIterable<Samples>, rate: number, options?: EncoderOptions & {
    tags?: Tags;
}): Promise<Uint8Array<ArrayBuffer>>;
/**
 * A whole file's samples. With no options they are at the coded rate, and exactly as the format specifies them.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in `rate` and `channels`,
 * which are then those of the longest.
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
declare function read(source: ArrayBuffer | ArrayBufferView): Promise<{
    streams: Stream[];
    damage: string[];
}>;
/**
 * A file with only the start of each packet, and the same tags and length. Packets that damage took become empty ones.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{maxBytes: number}} options The longest packet to leave.
 * @returns {Promise<Uint8Array<ArrayBuffer>>} Rejected if the file must be refused.
 */
declare function cut(source: ArrayBuffer | ArrayBufferView, options: {
    maxBytes: number;
}): Promise<Uint8Array<ArrayBuffer>>;
/**
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions} [options]
 */
declare function createEncoder(rate: number, options?: EncoderOptions): Promise<Encoder>;
/**
 * @param {number} rate The coded rate: 8000, 16000 or 48000 Hz.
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
