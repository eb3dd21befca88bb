/** @type {Map<number, AudioContext>} */
const contexts = new Map();

/**
 * A context at the sound's own rate, since browsers resample a whole context well and a single buffer badly.
 * @param {number} sampleRate
 */
export function audioContext(sampleRate) {
  // Otherwise an iPhone in silent mode mutes the page.
  if ("audioSession" in navigator) /** @type {{type: string}} */ (navigator.audioSession).type = "playback";
  const context = contexts.get(sampleRate) ?? new AudioContext({ sampleRate });
  contexts.set(sampleRate, context);
  return context;
}
