// <ringlet-audio src="talk.rlt" controls>: the familiar part of <audio>, for Ringlet files. docs/web.md is the guide.
import { queueTask } from "./dom/tasks.mjs";
import { Controls } from "./element/controls.mjs";
import { Playback } from "./element/playback.mjs";
import { forgetSight, whenInSight } from "./element/sight.mjs";
import { hostStyle } from "./element/style.mjs";

// Node.js has none, and a server that renders pages imports this too.
const Base = /** @type {typeof HTMLElement} */ (globalThis.HTMLElement ?? Object);
const PROPERTIES = ["src", "controls", "preload", "autoplay", "loop", "enhance", "volume", "muted", "currentTime"];

export class RingletAudioElement extends Base {
  static observedAttributes = ["src", "controls", "preload", "autoplay", "enhance", "muted", "aria-label"];
  #root = this.attachShadow({ mode: "open", delegatesFocus: true });
  #playback = this.#newPlayback();
  /** @type {Controls | undefined} */
  #controls;
  #volume = 1;
  #muted = false;
  #mayAutoplay = true;
  #isRemoved = false;

  constructor() {
    super();
    this.#root.adoptedStyleSheets = [hostStyle()];
  }

  /** The file's address. */
  get src() {
    const src = this.getAttribute("src") ?? "";
    return src && Object.assign(this.ownerDocument.createElement("a"), { href: src }).href;
  }

  set src(src) {
    this.setAttribute("src", src);
  }

  get controls() {
    return this.hasAttribute("controls");
  }

  set controls(controls) {
    this.toggleAttribute("controls", Boolean(controls));
  }

  /** @returns {"none" | "metadata" | "auto"} */
  get preload() {
    const preload = this.getAttribute("preload")?.toLowerCase();
    return preload === "" ? "auto" : preload === "none" || preload === "auto" ? preload : "metadata";
  }

  set preload(preload) {
    this.setAttribute("preload", preload);
  }

  get autoplay() {
    return this.hasAttribute("autoplay");
  }

  set autoplay(autoplay) {
    this.toggleAttribute("autoplay", Boolean(autoplay));
  }

  get loop() {
    return this.hasAttribute("loop");
  }

  set loop(loop) {
    this.toggleAttribute("loop", Boolean(loop));
  }

  /** Whether the speech goes through the enhancer, whose weights are then fetched. */
  get enhance() {
    return this.hasAttribute("enhance");
  }

  set enhance(enhance) {
    this.toggleAttribute("enhance", Boolean(enhance));
  }

  /** From 0 to 1. */
  get volume() {
    return this.#volume;
  }

  set volume(volume) {
    volume = finite(volume, "volume");
    if (volume < 0 || volume > 1) throw new DOMException(`volume must be 0 to 1, not ${volume}`, "IndexSizeError");
    this.#setLevel(volume, this.#muted);
  }

  get muted() {
    return this.#muted;
  }

  set muted(muted) {
    this.#setLevel(this.#volume, Boolean(muted));
  }

  /** @returns {number} In seconds. */
  get currentTime() {
    return this.#playback.currentTime;
  }

  set currentTime(seconds) {
    this.#playback.seek(finite(seconds, "currentTime"));
    this.#controls?.refresh();
  }

  /** @returns {number} In seconds, or NaN until `loadedmetadata`. */
  get duration() {
    return this.#playback.duration;
  }

  /** @returns {boolean} */
  get paused() {
    return this.#playback.paused;
  }

  /** @returns {boolean} */
  get ended() {
    return this.#playback.ended;
  }

  /** @returns {boolean} */
  get seeking() {
    return this.#playback.seeking;
  }

  /** @returns {number} 0 at first, 1 with the duration, and 4 while there is sound at hand for `currentTime`. */
  get readyState() {
    return this.#playback.readyState;
  }

  /**
   * The codes are those of MediaError.
   * @returns {{code: number, message: string} | null}
   */
  get error() {
    return this.#playback.error;
  }

  /** @returns {boolean} Whether damage has been met so far. What it took is concealed, and the rest plays. */
  get damaged() {
    return this.#playback.damaged;
  }

  /** @returns {ReadonlyMap<string, string>} Those of the first stream. */
  get tags() {
    return this.#playback.tags;
  }

  /**
   * In order, with `start` in seconds.
   * @returns {readonly {start: number, title: string}[]}
   */
  get chapters() {
    return this.#playback.chapters;
  }

  /** @returns {Promise<void>} Resolved when the sound starts. After an error, it tries again. */
  play() {
    this.#mayAutoplay = false;
    return this.#playback.play();
  }

  pause() {
    this.#mayAutoplay = false;
    this.#playback.pause();
  }

  /** Begin again, and fetch the duration whatever `preload` says. */
  load() {
    this.#reset();
    this.#playback.open();
  }

  connectedCallback() {
    this.#isRemoved = false;
    // Those that were set before the element was defined hide its accessors.
    for (const name of PROPERTIES.filter((name) => Object.hasOwn(this, name))) {
      const value = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#preloadSoon();
  }

  disconnectedCallback() {
    // One that is only being moved goes on playing.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#isRemoved = true;
      forgetSight(this);
      this.#playback.release();
    });
  }

  /**
   * @param {string} name
   * @param {string | null} before
   * @param {string | null} value
   */
  attributeChangedCallback(name, before, value) {
    if (name === "src") this.#reset();
    if (name === "muted") this.muted = value !== null;
    if (name === "enhance" && before !== value) this.#playback.followEnhance();
    if (name === "controls" && this.controls) this.#controls ??= new Controls(this, this.#root);
    this.#controls?.refresh();
    this.#preloadSoon();
  }

  #newPlayback() {
    return new Playback(this.src, this, (type) => this.#dispatch(type));
  }

  #reset() {
    const { isStarted } = this.#playback;
    this.#playback.abandon();
    for (const type of isStarted ? ["abort", "emptied"] : []) queueTask(() => this.#dispatch(type));
    this.#playback = this.#newPlayback();
    this.#mayAutoplay = true;
    this.#preloadSoon();
  }

  /** A script may be about to set more attributes. */
  #preloadSoon() {
    queueMicrotask(() => {
      forgetSight(this);
      if (this.#isRemoved || (this.preload === "none" && !this.autoplay)) return;
      if (this.autoplay && this.#mayAutoplay) this.play().catch(() => {});
      const isAsked = this.hasAttribute("preload") || this.autoplay;
      if (isAsked || !this.controls) this.#playback.open();
      else whenInSight(this, () => this.#playback.open());
    });
  }

  /**
   * @param {number} volume
   * @param {boolean} muted
   */
  #setLevel(volume, muted) {
    if (volume === this.#volume && muted === this.#muted) return;
    this.#volume = volume;
    this.#muted = muted;
    this.#playback.followVolume();
    queueTask(() => this.#dispatch("volumechange"));
  }

  /** @param {string} type */
  #dispatch(type) {
    this.#controls?.refresh();
    this.dispatchEvent(new Event(type));
  }
}

/**
 * @param {number} value
 * @param {string} name
 */
function finite(value, name) {
  if (!Number.isFinite(Number(value))) throw new TypeError(`${name} must be a finite number, not ${value}`);
  return Number(value);
}

if (globalThis.customElements && !customElements.get("ringlet-audio")) {
  customElements.define("ringlet-audio", RingletAudioElement);
}
