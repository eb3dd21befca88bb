// Samples to a file.
/** @import { Instance } from "./instance.mjs" */
/** @import { EncoderOptions } from "./options.mjs" */
/** @import { Samples } from "./samples.mjs" */
import { classOf, joinBytes, toUtf8 } from "./bytes.mjs";
import { MOST_SAMPLES } from "./instance.mjs";
import { sharedInstance } from "./loading.mjs";
import { checkIsOptions, chooseOptions, wrongValue } from "./options.mjs";
import { checkSamples, copyAsPcm } from "./samples.mjs";

/** @typedef {{title?: string, artist?: string, comment?: string} | Record<string, string | undefined> | Map<string, string>} Tags */

/**
 * The bytes of a .rlt file.
 * @param {Samples | AsyncIterable<Samples>} samples All at once, or in blocks that are coded as they come.
 * @param {number} rate Of the samples: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
 * @param {EncoderOptions & {tags?: Tags}} [options]
 */
export async function encode(samples, rate, options = {}) {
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
