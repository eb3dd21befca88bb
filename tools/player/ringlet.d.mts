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
};
export type Audio = {
    samples: Int16Array;
    rate: number;
};
export type Decoder = {
    /**
     * The next 20 ms. A packet that
     * is null or empty was lost: it is rebuilt from the redundancy in `next`, the one after it, or else concealed.
     */
    decode: (packet: Uint8Array | null, next?: Uint8Array | null) => Int16Array;
    /**
     * Begin anew, which costs less than a new decoder.
     */
    restart: (rate: number, options?: DecoderOptions) => void;
};
export type DecoderOptions = {
    /**
     * The number of the first packet, if decoding begins in the middle of a stream.
     */
    firstFrame?: number | undefined;
};
/**
 * A whole file's samples at the coded rate, exactly as the format specifies them.
 *
 * Joined streams follow one another, and `streams` has each one's part. They may differ in rate: `rate` is then that
 * of the longest.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @returns {Promise<Audio & {streams: Audio[], damage: string[]}>} Rejected if the file must be refused.
 */
declare function decode(source: ArrayBuffer | ArrayBufferView): Promise<Audio & {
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
 * A decoder for packets that come one at a time.
 * @param {number} rate The coded rate: 8000 or 16000 Hz.
 * @param {DecoderOptions} [options]
 * @returns {Promise<Decoder>}
 */
declare function createDecoder(rate: number, options?: DecoderOptions): Promise<Decoder>;
/**
 * Supply the module's bytes, where they cannot be loaded from beside this file.
 * @param {{wasm?: BufferSource}} files
 */
declare function use(files: {
    wasm?: BufferSource;
}): void;
export {};
