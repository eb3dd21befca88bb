import { embeddedScriptAddress } from "./embedded.mjs";

// Nothing plays meanwhile, and a noise suppressor's faults would be taken for the codec's.
const MICROPHONE_SETTINGS = {
  channelCount: 1,
  echoCancellation: false,
  noiseSuppression: false,
  autoGainControl: true,
};
const MICROPHONE_REFUSALS = new Map([
  ["NotAllowedError", "the microphone is not allowed. Allow it in the browser's settings for this page, and try again"],
  ["NotFoundError", "no microphone was found"],
  ["NotReadableError", "the microphone did not start. Another program may be using it"],
]);

/**
 * Hand over the microphone's samples, until `signal` lets it go.
 * @param {AbortSignal} signal
 * @param {(block: Int16Array<ArrayBuffer>, rate: number) => void} onBlock
 * @param {() => void} onLost Called if it is unplugged, or its permission is taken back.
 */
export async function listenToMicrophone(signal, onBlock, onLost) {
  const stream = await askForMicrophone();
  const [track] = stream.getAudioTracks();
  if (signal.aborted) return track.stop();
  signal.addEventListener("abort", () => track.stop());
  track.addEventListener("ended", onLost, { signal });

  const context = new AudioContext(); // at the sound card's rate, since some browsers record at no other
  signal.addEventListener("abort", () => void context.close());
  await context.audioWorklet.addModule(embeddedScriptAddress("worklet"));
  signal.throwIfAborted();
  const tap = new AudioWorkletNode(context, "microphone", { channelCount: 1, channelCountMode: "explicit" });
  tap.port.addEventListener("message", ({ data }) => onBlock(data, context.sampleRate), { signal });
  tap.port.start();
  const source = context.createMediaStreamSource(stream);
  source.connect(tap).connect(context.destination); // the tap puts out silence
  signal.addEventListener("abort", () => source.disconnect()); // which also keeps it from being collected
  await context.resume();
}

async function askForMicrophone() {
  if (!isSecureContext)
    throw new Error("a browser lends its microphone only to a page from a file, localhost or https");
  if (!navigator.mediaDevices) throw new Error("this browser offers no microphone");
  // An iPhone that has been told to play refuses to record.
  if ("audioSession" in navigator) /** @type {{type: string}} */ (navigator.audioSession).type = "play-and-record";
  try {
    return await navigator.mediaDevices.getUserMedia({ audio: MICROPHONE_SETTINGS });
  } catch (cause) {
    const reason = cause instanceof DOMException && MICROPHONE_REFUSALS.get(cause.name);
    throw reason ? new Error(reason, { cause }) : cause;
  }
}
