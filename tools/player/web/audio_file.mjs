// An ordinary audio file to its samples, by the browser's own decoders.
import { clockTime } from "../engine/clock.mjs";

// A browser decodes a file whole, and a tab that runs out of memory dies without a word.
const LONGEST_AUDIO_MINUTES = 60;
const LARGEST_AUDIO_MEGABYTES = 1000;
const PROBE_MILLISECONDS = 5000;
const ELSEWHERE = "Code it with the command ringlet encode, and open the .rlt file";

/** @type {Promise<unknown>} Decoding cannot be stopped, so each file waits for the last, to spare the memory. */
let lastDecoding = Promise.resolve();

/**
 * @param {Blob} file
 * @param {number} rate To resample to.
 * @param {AbortSignal} signal
 */
export async function decodeAudioFile(file, rate, signal) {
  if (file.size === 0) throw new Error("it is empty");
  if (file.size > 1e6 * LARGEST_AUDIO_MEGABYTES) {
    throw new Error(`this page reads up to ${LARGEST_AUDIO_MEGABYTES} MB of audio. ${ELSEWHERE}`);
  }
  const stated = await statedSeconds(file);
  if (stated > 60 * LONGEST_AUDIO_MINUTES + 1) {
    throw new Error(`this page codes up to ${LONGEST_AUDIO_MINUTES} minutes. ${ELSEWHERE}`);
  }
  const decoding = lastDecoding.then(async () => {
    signal.throwIfAborted();
    const bytes = await file.arrayBuffer();
    return new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes).catch((cause) => {
      throw new Error("this browser finds no audio in it. The command ringlet encode reads more formats", { cause });
    });
  });
  lastDecoding = decoding.then(
    () => {},
    () => {},
  );
  const audio = await decoding;
  return { audio, warning: shortfallWarning(audio.duration, stated) };
}

/**
 * A browser may stop where two files were joined, and closes the gaps of a recorded call. It says neither.
 * @param {number} decoded
 * @param {number} stated For some MP3 files this is only a guess.
 */
function shortfallWarning(decoded, stated) {
  if (!(decoded < 0.95 * stated - 0.2)) return "";
  const [got, expected] = [decoded, stated].map((seconds) => clockTime(seconds, stated));
  return `This browser decoded ${got} of a file that seems to last ${expected}. The command ringlet encode may read more.`;
}

/**
 * Its length, without decoding it, or NaN if the browser does not tell.
 * @param {Blob} file
 */
async function statedSeconds(file) {
  const address = URL.createObjectURL(file);
  const probe = Object.assign(new Audio(), { preload: "metadata", src: address });
  await new Promise((resolve) => {
    probe.ondurationchange = () => {
      if (Number.isFinite(probe.duration)) resolve(undefined);
      else probe.currentTime = 1e6; // a browser's own recordings state no length, until their end is sought
    };
    probe.onerror = resolve;
    setTimeout(resolve, PROBE_MILLISECONDS);
  });
  const seconds = Number.isFinite(probe.duration) ? probe.duration : NaN;
  probe.removeAttribute("src");
  probe.load();
  URL.revokeObjectURL(address);
  return seconds;
}
