// The AudioContext that all the elements of a page share.
import { audioContext } from "../engine/audio.mjs";
import { FULL_RATE } from "../engine/timeline.mjs";

const IDLE_MILLISECONDS = 3000;

/** @type {Set<object>} */
const users = new Set();
let hasBeenAllowed = false;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let idling;

/** Whether the browser lets this page make sound now. An AudioContext would only wait, but an <audio> tells at once. */
export function mayPlay() {
  if (hasBeenAllowed) return true;
  const probe = new Audio();
  probe.play().catch(() => {});
  hasBeenAllowed = !probe.paused;
  probe.pause();
  return hasBeenAllowed;
}

/**
 * Call this within the gesture, if there is one.
 * @param {object} user
 */
export function holdSpeaker(user) {
  users.add(user);
  clearTimeout(idling);
  void audioContext(FULL_RATE).resume();
}

/**
 * A running context keeps the sound card awake, even in silence.
 * @param {object} user
 */
export function releaseSpeaker(user) {
  if (!users.delete(user) || users.size > 0) return;
  idling = setTimeout(() => void audioContext(FULL_RATE).suspend(), IDLE_MILLISECONDS);
}
