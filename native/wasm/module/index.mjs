// All that is public.
import { cut } from "./cutter.mjs";
import { Decoder, createDecoder } from "./decoder.mjs";
import { Encoder, createEncoder } from "./encoder.mjs";
import { use } from "./loading.mjs";
import { decode } from "./playback.mjs";
import { read } from "./reader.mjs";
import { encode } from "./writer.mjs";

export { Decoder, Encoder };
export const Ringlet = { encode, decode, read, cut, createEncoder, createDecoder, use };
