/** Loops one sound at a time, and keeps its place in the excerpt when the listener switches to another. */

import { audioContext } from "../../player/engine/audio.mjs";

const FADE_SECONDS = 0.005;

export class Player {
  /** @type {{ source: AudioBufferSourceNode, volume: GainNode, began: number } | null} */
  #voice = null;

  /**
   * @param {string} sound 16-bit little-endian samples, in base64
   * @param {number} rate
   */
  play(sound, rate) {
    const context = audioContext(rate);
    const buffer = toBuffer(sound, rate);
    // One fades out before the other fades in: a cross-fade would sound the difference between them.
    const start = context.currentTime + FADE_SECONDS;
    const began = this.#voice?.began ?? start;
    this.stop();

    const source = new AudioBufferSourceNode(context, { buffer, loop: true });
    const volume = new GainNode(context, { gain: 0 });
    volume.gain.setValueAtTime(0, start).linearRampToValueAtTime(1, start + FADE_SECONDS);
    source.connect(volume).connect(context.destination);
    // Between two samples the browser would interpolate, which dulls the sound.
    const onSample = (/** @type {number} */ seconds) => Math.round(seconds * rate) / rate;
    source.start(onSample(start), onSample((start - began) % buffer.duration));
    this.#voice = { source, volume, began };
    void context.resume();
  }

  stop() {
    if (!this.#voice) return;
    const { source, volume } = this.#voice;
    const now = source.context.currentTime;
    volume.gain.setValueAtTime(volume.gain.value, now).linearRampToValueAtTime(0, now + FADE_SECONDS);
    source.stop(now + FADE_SECONDS);
    this.#voice = null;
  }
}

/**
 * @param {string} sound
 * @param {number} sampleRate
 */
function toBuffer(sound, sampleRate) {
  const bytes = new DataView(Uint8Array.from(atob(sound), (byte) => byte.charCodeAt(0)).buffer);
  const buffer = new AudioBuffer({ length: bytes.byteLength / 2, sampleRate });
  const samples = buffer.getChannelData(0);
  for (let n = 0; n < samples.length; n++) samples[n] = bytes.getInt16(2 * n, true) / 32768;
  return buffer;
}
