// Runs on the audio thread, and hands the microphone's samples to the page in 16-bit blocks.

/** @typedef {new () => {port: MessagePort}} Processor */
const { AudioWorkletProcessor, registerProcessor } =
  /** @type {{AudioWorkletProcessor: Processor, registerProcessor: (name: string, kind: Processor) => void}} */ (
    /** @type {unknown} */ (globalThis)
  );

class MicrophoneTap extends AudioWorkletProcessor {
  #block = new Int16Array(2048);
  #filled = 0;

  /** @param {Float32Array[][]} inputs */
  process([[samples = new Float32Array()]]) {
    for (const sample of samples) {
      this.#block[this.#filled++] = Math.min(Math.max(Math.round(32768 * sample), -32768), 32767);
      if (this.#filled < this.#block.length) continue;
      this.port.postMessage(this.#block);
      this.#filled = 0;
    }
    return true;
  }
}

registerProcessor("microphone", MicrophoneTap);
