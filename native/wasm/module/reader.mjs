// A file to its streams, tags and packets.
/** @import { Instance } from "./instance.mjs" */
import { NO_BYTES, asBytes, fromUtf8 } from "./bytes.mjs";
import { OK } from "./instance.mjs";
import { sharedInstance } from "./loading.mjs";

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
export async function read(source) {
  const { streams, damage } = await readWithSourceRates(source);
  return { streams, damage };
}

/** @param {ArrayBuffer | ArrayBufferView} source */
export async function readWithSourceRates(source) {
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
