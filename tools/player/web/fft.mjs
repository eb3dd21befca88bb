const FFT_BITS = 9;
export const FFT_SIZE = 2 ** FFT_BITS;

/** @param {(index: number) => number} value */
const tabulate = (value) => Float32Array.from({ length: FFT_SIZE }, (_, index) => value(index));
const COSINES = tabulate((index) => Math.cos((2 * Math.PI * index) / FFT_SIZE));
const SINES = tabulate((index) => Math.sin((2 * Math.PI * index) / FFT_SIZE));
const BIT_REVERSED = tabulate((index) =>
  parseInt([...index.toString(2).padStart(FFT_BITS, "0")].reverse().join(""), 2),
);

/**
 * The power in each bin under a Hann window. A sine of amplitude 1 gives 1.
 * @param {Float32Array} samples `FFT_SIZE` of them.
 */
export function powerSpectrum(samples) {
  const real = new Float32Array(FFT_SIZE);
  const imaginary = new Float32Array(FFT_SIZE);
  for (let t = 0; t < FFT_SIZE; t++) real[BIT_REVERSED[t]] = (samples[t] * (1 - COSINES[t]) * 2) / FFT_SIZE;
  for (let half = 1, stride = FFT_SIZE / 2; half < FFT_SIZE; half *= 2, stride /= 2) {
    for (let k = 0; k < half; k++) {
      const cosine = COSINES[k * stride];
      const sine = SINES[k * stride];
      for (let even = k, odd = k + half; odd < FFT_SIZE; even += 2 * half, odd += 2 * half) {
        const turnedReal = cosine * real[odd] + sine * imaginary[odd];
        const turnedImaginary = cosine * imaginary[odd] - sine * real[odd];
        real[odd] = real[even] - turnedReal;
        imaginary[odd] = imaginary[even] - turnedImaginary;
        real[even] += turnedReal;
        imaginary[even] += turnedImaginary;
      }
    }
  }
  for (let bin = 0; bin < FFT_SIZE / 2; bin++) real[bin] = real[bin] ** 2 + imaginary[bin] ** 2;
  return real.subarray(0, FFT_SIZE / 2);
}
