// The element's types, with the one thing that JSDoc cannot say: what querySelector and createElement give for its tag.
import type { RingletAudioElement } from "../ringlet-audio.mjs";

export { RingletAudioElement } from "../ringlet-audio.mjs";

declare global {
  interface HTMLElementTagNameMap {
    "ringlet-audio": RingletAudioElement;
  }
}
