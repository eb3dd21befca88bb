// From a caller's samples to 16 bits, as codec/pcm/samples.py does it.
import { classOf } from "./bytes.mjs";
import { wrongValue } from "./options.mjs";

/** @typedef {Int16Array | Float32Array} Samples Channels lie side by side. Floats have full scale at ±1, and are clipped there. */

const FULL_SCALE = 32768;
const LARGEST_FLOAT = 100; // 40 dB over full scale is no overload, but integer samples that were never scaled

/** @param {Samples} samples */
export function checkSamples(samples) {
  if (classOf(samples) === "Int16Array") return;
  if (classOf(samples) !== "Float32Array") throw wrongValue("samples", "an Int16Array or a Float32Array", samples);
  const index = samples.findIndex((sample) => !(Math.abs(sample) <= LARGEST_FLOAT));
  if (index >= 0) throw new RangeError(`float samples belong within ±1, but sample ${index} is ${samples[index]}`);
}

/**
 * @param {Samples} samples
 * @param {Int16Array} pcm As long.
 */
export function copyAsPcm(samples, pcm) {
  if (samples.BYTES_PER_ELEMENT === pcm.BYTES_PER_ELEMENT) {
    pcm.set(samples);
    return;
  }
  for (let t = 0; t < pcm.length; t++) {
    pcm[t] = roundToEven(Math.min(Math.max(samples[t] * FULL_SCALE, -FULL_SCALE), FULL_SCALE - 1));
  }
}

/** @param {number} value */
function roundToEven(value) {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? rounded & ~1 : rounded;
}
