/** @import { Chapter } from "../engine/chapters.mjs" */
/** @import { Sound } from "./sound.mjs" */
import { queueTask } from "../dom/tasks.mjs";
import { chaptersOf } from "../engine/chapters.mjs";
import { FRAMES_PER_SECOND, FULL_RATE } from "../engine/timeline.mjs";
import { FetchError } from "../streaming/remote_file.mjs";
import { RemoteRecording } from "../streaming/remote_recording.mjs";
import { openSound } from "./sound.mjs";
import { holdSpeaker, mayPlay, releaseSpeaker } from "./speaker.mjs";

/**
 * What the element's attributes and properties ask of it.
 * @typedef {{loop: boolean, enhance: boolean, preload: string, volume: number, muted: boolean}} Settings
 */

// As in HTMLMediaElement and MediaError.
const [HAVE_NOTHING, HAVE_METADATA, HAVE_ENOUGH_DATA] = [0, 1, 4];
const [MEDIA_ERR_NETWORK, MEDIA_ERR_DECODE, MEDIA_ERR_SRC_NOT_SUPPORTED] = [2, 3, 4];

const READY_FRAMES = FRAMES_PER_SECOND; // at hand before it starts or goes on
const AHEAD_FRAMES = 30 * FRAMES_PER_SECOND;
const ESTIMATE_SLACK = 0.02;

/** An element's dealings with one source: the state of an <audio>, and its events. */
export class Playback {
  paused = true;
  seeking = false;
  duration = NaN;
  readyState = HAVE_NOTHING;
  damaged = false;
  /** @type {{code: number, message: string} | null} */
  error = null;
  /** @type {Chapter[]} */
  chapters = [];
  /** @type {Map<string, string>} */
  tags = new Map();
  #url;
  #settings;
  #dispatch;
  /** In seconds: where it rests, or last started. */
  #time = 0;
  #hasLoadedData = false;
  #hasToldPlaying = false;
  /** @type {RemoteRecording | undefined} */
  #recording;
  /** @type {Sound | undefined} */
  #sound;
  /** @type {Promise<Sound> | undefined} */
  #openingSound;
  /** @type {{resolve: () => void, reject: (error: Error) => void}[]} Of the promises that `play` has given. */
  #pending = [];

  /**
   * @param {string} url
   * @param {Settings} settings
   * @param {(type: string) => void} dispatch
   */
  constructor(url, settings, dispatch) {
    this.#url = url;
    this.#settings = settings;
    this.#dispatch = dispatch;
  }

  get isStarted() {
    return this.#recording !== undefined || this.readyState > HAVE_NOTHING || this.error !== null;
  }

  get ended() {
    return this.#isAtEnd && !this.#settings.loop;
  }

  get currentTime() {
    const transport = this.#sound?.transport;
    if (!this.#recording || !transport?.isPlaying) return this.#time;
    return Math.max(this.#recording.secondsBefore(transport.position), this.#time);
  }

  /** Start fetching, if that has not begun. */
  open() {
    if (this.#recording) return this.#update();
    if (!this.#url || this.error) return;
    if (this.readyState === HAVE_NOTHING) this.#emit("loadstart");
    this.#recording = new RemoteRecording(
      this.#url,
      () => this.#update(),
      (error) => this.#onFetchFailure(error),
    );
  }

  /** @returns {Promise<void>} */
  play() {
    if (!this.#url) return Promise.reject(new DOMException("the element has no src", "NotSupportedError"));
    if (!mayPlay()) return Promise.reject(new DOMException("sound must wait for a click or a key", "NotAllowedError"));
    /** @type {Promise<void>} */
    const promise = new Promise((resolve, reject) => this.#pending.push({ resolve, reject }));
    this.error = null;
    if (this.paused) {
      if (this.#isAtEnd) this.seek(0);
      this.paused = false;
      holdSpeaker(this);
      this.#emit("play");
      if (this.readyState < HAVE_ENOUGH_DATA && !this.seeking) this.#emit("waiting");
    }
    this.open();
    this.#recording?.hurry();
    this.#openSound();
    return promise;
  }

  /** @param {Error} reason For the promises of `play` that are still open. */
  pause(reason = new DOMException("play() was interrupted by a pause", "AbortError")) {
    if (this.paused) return;
    this.#stop(reason);
    this.#emit("timeupdate", "pause");
    this.#update();
  }

  /** @param {number} seconds */
  seek(seconds) {
    this.#sound?.transport.pause();
    this.#time = Math.max(seconds, 0);
    if (this.readyState === HAVE_NOTHING) return;
    if (!this.#recording?.isGrowing) this.#time = Math.min(this.#time, this.duration);
    this.seeking = true;
    this.#emit("seeking");
    if (this.#recording) queueTask(() => this.#update());
    else this.open();
  }

  followVolume() {
    this.#sound?.transport.setVolume(this.#settings.muted ? 0 : this.#settings.volume);
  }

  followEnhance() {
    if (this.paused) return;
    this.#closeSound();
    this.#openSound();
  }

  /** Free all that it has fetched. It keeps its place, and fetches again if it is asked to. */
  release() {
    this.pause();
    this.#recording?.close();
    this.#recording = undefined;
    this.readyState = Math.min(this.readyState, HAVE_METADATA);
  }

  /** For another source to take its place. */
  abandon() {
    this.#stop(new DOMException("play() was interrupted by a new source", "AbortError"));
    this.#dispatch = () => {};
    this.release();
  }

  get #isAtEnd() {
    return this.#time > this.duration - 1 / FULL_RATE && !this.#recording?.isGrowing;
  }

  /** @param {string[]} types */
  #emit(...types) {
    for (const type of types) queueTask(() => this.#dispatch(type));
  }

  #openSound() {
    if (this.#openingSound || !this.#recording) return;
    const opening = (this.#openingSound = openSound(this.#recording, this.#settings.enhance));
    opening.then(
      (sound) => {
        if (opening !== this.#openingSound) return sound.close();
        this.#sound = sound;
        sound.transport.onProgress = () => this.#onProgress();
        this.followVolume();
        this.#update();
      },
      (error) => opening === this.#openingSound && this.#fail(error),
    );
  }

  #closeSound() {
    this.#time = this.currentTime;
    this.#sound?.close();
    this.#sound = this.#openingSound = undefined;
  }

  /** @param {Error} reason */
  #stop(reason) {
    this.#closeSound();
    this.paused = true;
    this.#hasToldPlaying = false;
    releaseSpeaker(this);
    for (const { reject } of this.#pending.splice(0)) queueTask(() => reject(reason));
  }

  #onProgress() {
    if (!this.#sound?.transport.isPlaying) {
      this.#time = this.duration;
      return this.#finish();
    }
    this.#emit("timeupdate");
    this.#update();
  }

  #finish() {
    if (this.#settings.loop && !this.paused) return this.seek(0);
    if (!this.paused) {
      this.#stop(new DOMException("play() was interrupted by the end", "AbortError"));
      this.#emit("timeupdate", "pause");
    }
    if (this.ended) this.#emit("ended");
  }

  /** Bring the fetching, the sound and the state into line with one another. */
  #update() {
    const recording = this.#recording;
    if (!recording?.isOpen) return;
    this.#followMetadata(recording);
    const frame = recording.frameAt(this.currentTime);
    const isEager = !this.paused || this.#settings.preload === "auto";
    recording.want(frame, frame + (isEager ? AHEAD_FRAMES : READY_FRAMES));

    const transport = this.#sound?.transport;
    const isSounding = transport?.isPlaying && !transport.isWaiting;
    if (!isSounding && !this.#isAtEnd && !recording.has(frame, Math.min(frame + READY_FRAMES, recording.frames))) {
      return this.#wait();
    }
    const hasSought = this.seeking;
    this.#becomeReady();
    if (this.#isAtEnd) return hasSought || !this.paused ? this.#finish() : undefined;
    if (!transport) return;
    if (transport.isPlaying) {
      transport.proceed();
    } else {
      transport.seek(frame);
      transport.play();
    }
    if (!this.#hasToldPlaying) this.#emit("playing");
    this.#hasToldPlaying = true;
    for (const { resolve } of this.#pending.splice(0)) queueTask(resolve);
  }

  /** @param {RemoteRecording} recording */
  #followMetadata(recording) {
    const { duration, isGrowing } = recording;
    const isNearEnough = isGrowing && Math.abs(duration - this.duration) < ESTIMATE_SLACK * duration;
    if (duration !== this.duration && !isNearEnough) {
      this.duration = duration;
      this.tags = new Map(recording.parts[0].tags);
      this.chapters = chaptersOf(recording);
      this.#emit("durationchange");
    }
    if (!isGrowing) this.#time = Math.min(this.#time, duration);
    this.damaged ||= recording.isDamaged;
    if (this.readyState > HAVE_NOTHING) return;
    this.readyState = HAVE_METADATA;
    this.#emit("loadedmetadata");
    this.seeking = this.#time > 0;
    if (this.seeking) this.#emit("seeking");
  }

  #wait() {
    if (this.readyState === HAVE_ENOUGH_DATA && !this.paused) this.#emit("waiting");
    this.readyState = HAVE_METADATA;
    this.#hasToldPlaying = false;
  }

  #becomeReady() {
    if (!this.#hasLoadedData) this.#emit("loadeddata");
    if (this.seeking) this.#emit("timeupdate", "seeked");
    if (this.readyState < HAVE_ENOUGH_DATA) this.#emit("canplay", "canplaythrough");
    this.#hasLoadedData = true;
    this.seeking = false;
    this.readyState = HAVE_ENOUGH_DATA;
  }

  /**
   * While there is sound to go on with, the next update asks again.
   * @param {unknown} error
   */
  #onFetchFailure(error) {
    const canWait = this.readyState === HAVE_ENOUGH_DATA && error instanceof FetchError && error.mayPass;
    if (!canWait) this.#fail(error);
  }

  /** @param {unknown} error */
  #fail(error) {
    const message = error instanceof Error ? error.message : String(error);
    const laterCode = error instanceof FetchError ? MEDIA_ERR_NETWORK : MEDIA_ERR_DECODE;
    this.error = { code: this.readyState === HAVE_NOTHING ? MEDIA_ERR_SRC_NOT_SUPPORTED : laterCode, message };
    this.seeking = false;
    this.#emit("error");
    this.#recording?.close();
    this.#time = this.currentTime;
    this.#recording = undefined;
    this.pause(new DOMException(message, "NotSupportedError"));
    this.readyState = Math.min(this.readyState, HAVE_METADATA);
  }
}
