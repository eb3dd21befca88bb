const REACH = 16;
/** A windowed sinc, for the point midway between two samples. */
const MIDPOINT_TAPS = Float32Array.from({ length: 2 * REACH }, (_, tap) => {
  const angle = Math.PI * (tap + 0.5 - REACH);
  return (Math.sin(angle) / angle) * Math.cos(angle / (2 * REACH)) ** 2;
});

/** Doubles the sample rate. A browser would resample each buffer by itself, and click at the seams. */
export class Upsampler {
  #past = new Float32Array(2 * REACH - 1);

  /** @param {Float32Array} block */
  process(block) {
    const input = Float32Array.of(...this.#past, ...block);
    const output = new Float32Array(2 * block.length);
    for (let t = 0; t < block.length; t++) {
      output[2 * t] = input[t + REACH - 1];
      for (let tap = 0; tap < 2 * REACH; tap++) output[2 * t + 1] += MIDPOINT_TAPS[tap] * input[t + tap];
    }
    this.#past = input.slice(block.length);
    return output;
  }
}
