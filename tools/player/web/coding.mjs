// An ordinary audio file to a .rlt file, a second at a time, so that the page never waits for it.
import { queueTask } from "../dom/tasks.mjs";
import { Ringlet } from "../ringlet.mjs";
import { decodeAudioFile } from "./audio_file.mjs";

/** @typedef {{band: "narrow" | "wide" | "full", channels: number}} Mode */

/** The bit rates are for each channel. They are high, to leave the slider much to cut. */
const BAND_SETTINGS = {
  narrow: { rate: 8000, kbps: 24 },
  wide: { rate: 16000, kbps: 32 },
  full: { rate: 48000, kbps: 48 },
};
/** ITU-R BS.775's, for 5.1 and 7.1: left, right, centre, LFE, and the surrounds. */
const SURROUND_WEIGHTS = new Map([
  [6, [Math.SQRT1_2, Math.SQRT1_2, 1, 0, 0.5, 0.5]],
  [8, [Math.SQRT1_2, Math.SQRT1_2, 1, 0, 0.25, 0.25, 0.25, 0.25]],
]);
const PHASE_PROBES = 100_000;

/**
 * @param {Blob} file
 * @param {Mode & {title?: string}} wanted Only a stereo file is coded in two channels.
 * @param {AbortSignal} signal
 * @param {(share: number) => void} onProgress
 */
export async function codeAudioFile(file, { band, channels, title }, signal, onProgress) {
  const { rate, kbps } = BAND_SETTINGS[band];
  const { audio, warning } = await decodeAudioFile(file, rate, signal);
  const sounds = Array.from({ length: audio.numberOfChannels }, (_, channel) => audio.getChannelData(channel));
  const mode = { band, channels: sounds.length === 2 ? channels : 1 };
  const weights = monoWeights(sounds);

  async function* seconds() {
    for (let start = 0; start < audio.length; start += rate) {
      await new Promise((resolve) => queueTask(() => resolve(undefined)));
      signal.throwIfAborted();
      onProgress(start / audio.length);
      const parts = sounds.map((sound) => sound.subarray(start, start + rate));
      yield mode.channels === 2 ? interleaved(parts) : mixed(parts, weights);
    }
  }
  const bytes = await Ringlet.encode(seconds(), rate, { ...mode, kbps: kbps * mode.channels, tags: { title } });
  return { bytes, mode, sourceChannels: sounds.length, warning };
}

/** @param {Float32Array[]} sounds */
function monoWeights(sounds) {
  const weights = SURROUND_WEIGHTS.get(sounds.length) ?? sounds.map((sound) => (areOpposed(sounds[0], sound) ? -1 : 1));
  const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  return weights.map((weight) => weight / total);
}

/**
 * Whether two channels would cancel each other.
 * @param {Float32Array} first
 * @param {Float32Array} second
 */
function areOpposed(first, second) {
  let [product, firstEnergy, secondEnergy] = [0, 0, 0];
  for (let t = 0; t < first.length; t += Math.ceil(first.length / PHASE_PROBES)) {
    product += first[t] * second[t];
    firstEnergy += first[t] ** 2;
    secondEnergy += second[t] ** 2;
  }
  return product < -0.5 * Math.sqrt(firstEnergy * secondEnergy);
}

/**
 * @param {Float32Array[]} sounds
 * @param {number[]} weights
 */
function mixed(sounds, weights) {
  const mix = new Float32Array(sounds[0].length);
  sounds.forEach((sound, channel) => {
    for (let t = 0; t < mix.length; t++) mix[t] += weights[channel] * sound[t];
  });
  return mix;
}

/** @param {Float32Array[]} sounds Left and right. */
function interleaved(sounds) {
  return new Float32Array(2 * sounds[0].length).map((_, index) => sounds[index % 2][index >> 1]);
}
