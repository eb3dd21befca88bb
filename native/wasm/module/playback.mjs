// A file to its samples.
import { createDecoder } from "./decoder.mjs";
import { readWithSourceRates } from "./reader.mjs";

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
export async function decode(source, { enhance = false, outputRate, topBand = true } = {}) {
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
