/**
 * The parts of a mono WAV file.
 * @param {Int16Array<ArrayBuffer>[]} blocks
 * @param {number} rate
 * @returns {BlobPart[]}
 */
export function wavParts(blocks, rate) {
  const size = blocks.reduce((total, { byteLength }) => total + byteLength, 0);
  const [pcm, channels, sampleBytes] = [1, 1, 2];
  const format = [
    Uint16Array.of(pcm, channels),
    Uint32Array.of(rate, rate * sampleBytes),
    Uint16Array.of(sampleBytes, 8 * sampleBytes),
  ];
  const sized = (/** @type {string} */ name, /** @type {number} */ bytes) => [name, Uint32Array.of(bytes)];
  return [...sized("RIFF", 36 + size), "WAVE", ...sized("fmt ", 16), ...format, ...sized("data", size), ...blocks];
}
