/** @import { SliderPhase } from "../dom/slider.mjs" */
/** @import { Chapter } from "../engine/chapters.mjs" */
/** @import { RingletAudioElement } from "../ringlet-audio.mjs" */
import { ChapterButtons } from "../dom/chapter_buttons.mjs";
import { find } from "../dom/find.mjs";
import { connectSlider } from "../dom/slider.mjs";
import { clockTime } from "../engine/clock.mjs";

const STEPS_PER_SECOND = 10;
const KEY_SECONDS = new Map([
  ["ArrowLeft", -5],
  ["ArrowDown", -5],
  ["ArrowRight", 5],
  ["ArrowUp", 5],
  ["PageDown", -60],
  ["PageUp", 60],
  ["Home", -Infinity],
  ["End", Infinity],
]);

const MARKUP = `
<div id="panel" role="group">
  <div id="bar">
    <button id="play" part="play">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path class="off" d="M8 5v14l11-7z" /><path class="on" d="M7 5h3v14H7zm7 0h3v14h-3z" />
      </svg>
    </button>
    <div id="timeline"><input id="seek" type="range" min="0" max="0" value="0" aria-label="Position" /></div>
    <span id="clock" aria-hidden="true"><span id="time"></span><span id="duration"></span></span>
    <button id="mute" part="mute">
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M3 9v6h4l5 4V5L7 9z" />
        <path class="off line" d="M15 9a4 4 0 0 1 0 6m3-9a8 8 0 0 1 0 12" /><path class="on line" d="m15 9 6 6m0-6-6 6" />
      </svg>
    </button>
    <div id="level"><input id="volume" type="range" min="0" max="20" aria-label="Volume" /></div>
  </div>
  <p id="status" part="status" role="status"></p>
  <details id="chapters" part="chapters" open hidden><summary>Chapters</summary><ol tabindex="-1"></ol></details>
</div>`;

/** What `controls` shows. It works the element through its public properties, as a page's own controls would. */
export class Controls {
  #audio;
  #ui;
  /** @type {{chapters: readonly Chapter[], buttons: ChapterButtons} | undefined} */
  #listed;
  #isDragging = false;

  /**
   * @param {Pick<RingletAudioElement, keyof RingletAudioElement>} audio Its public side.
   * @param {ShadowRoot} root
   */
  constructor(audio, root) {
    root.innerHTML = MARKUP;
    this.#audio = audio;
    const ui = (this.#ui = {
      panel: find("#panel", HTMLElement, root),
      bar: find("#bar", HTMLElement, root),
      play: find("#play", HTMLButtonElement, root),
      seek: find("#seek", HTMLInputElement, root),
      time: find("#time", HTMLElement, root),
      duration: find("#duration", HTMLElement, root),
      mute: find("#mute", HTMLButtonElement, root),
      volume: find("#volume", HTMLInputElement, root),
      status: find("#status", HTMLElement, root),
      chapters: find("#chapters", HTMLElement, root),
      chapterList: find("ol", HTMLElement, root),
    });
    ui.play.addEventListener("click", () => this.#togglePlaying());
    ui.mute.addEventListener("click", () => (audio.muted = !audio.muted));
    ui.bar.addEventListener("keydown", (event) => this.#onKey(event));
    connectSlider(ui.seek, (phase) => this.#followSeekBar(phase));
    connectSlider(ui.volume, () => {
      audio.volume = ui.volume.valueAsNumber / Number(ui.volume.max);
      audio.muted = false;
    });
  }

  refresh() {
    const { paused, muted, volume, duration, error, damaged, readyState, tags, chapters } = this.#audio;
    const ui = this.#ui;
    const label = this.#audio.getAttribute("aria-label") || tags.get("title") || tags.get("TITLE") || "Audio";
    setAttribute(ui.panel, "aria-label", label);
    setAttribute(ui.play, "aria-label", paused ? "Play" : "Pause");
    setAttribute(ui.mute, "aria-label", muted ? "Unmute" : "Mute");
    ui.play.classList.toggle("active", !paused);
    ui.play.classList.toggle("waiting", !paused && readyState < HTMLMediaElement.HAVE_FUTURE_DATA);
    ui.mute.classList.toggle("active", muted);
    ui.volume.valueAsNumber = muted ? 0 : volume * Number(ui.volume.max);
    setAttribute(ui.volume, "aria-valuetext", `${muted ? 0 : Math.round(100 * volume)}%`);

    const isTimed = Number.isFinite(duration);
    ui.seek.disabled = !isTimed;
    setAttribute(ui.seek, "max", String(isTimed ? Math.ceil(STEPS_PER_SECOND * duration) : 0));
    if (!this.#isDragging) ui.seek.valueAsNumber = STEPS_PER_SECOND * this.#audio.currentTime;
    const time = this.#isDragging ? ui.seek.valueAsNumber / STEPS_PER_SECOND : this.#audio.currentTime;
    const [now, end] = [clockTime(time, duration), isTimed ? clockTime(duration, duration) : ""];
    setText(ui.time, now);
    setText(ui.duration, end && ` / ${end}`);
    ui.time.style.minWidth = `${end.length}ch`;
    setAttribute(ui.seek, "aria-valuetext", end ? `${now} of ${end}` : now);

    const warning = damaged ? "Part of this recording is damaged. The rest plays." : "";
    setText(ui.status, error ? `Cannot play: ${error.message}.` : warning);
    this.#chapterButtons(chapters, duration).follow(time);
  }

  /**
   * @param {readonly Chapter[]} chapters
   * @param {number} duration
   */
  #chapterButtons(chapters, duration) {
    if (this.#listed?.chapters === chapters) return this.#listed.buttons;
    const placed = chapters.map((chapter) => ({ ...chapter, place: chapter.start }));
    const buttons = new ChapterButtons(this.#ui.chapterList, placed, duration, (start) => {
      this.#audio.currentTime = start;
      this.#play();
    });
    this.#ui.chapters.hidden = chapters.length === 0;
    this.#listed = { chapters, buttons };
    return buttons;
  }

  /** A failure shows as the element's error. */
  #play() {
    this.#audio.play().catch(() => {});
  }

  #togglePlaying() {
    if (this.#audio.paused) this.#play();
    else this.#audio.pause();
  }

  /**
   * Only the place where the thumb is let go is fetched.
   * @param {SliderPhase} phase
   */
  #followSeekBar(phase) {
    this.#isDragging = phase === "dragging";
    if (phase === "set") this.#audio.currentTime = this.#ui.seek.valueAsNumber / STEPS_PER_SECOND;
    this.refresh();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, target } = event;
    const { currentTime, duration } = this.#audio;
    const seconds = KEY_SECONDS.get(key);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === " " && target instanceof HTMLInputElement) {
      if (!event.repeat) this.#togglePlaying();
    } else if (seconds && target !== this.#ui.volume && Number.isFinite(duration)) {
      this.#audio.currentTime = Math.min(Math.max(currentTime + seconds, 0), duration);
    } else {
      return;
    }
    event.preventDefault();
  }
}

/**
 * A screen reader may repeat what is set again, even to the same value.
 * @param {Element} element
 * @param {string} name
 * @param {string} value
 */
function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/**
 * @param {Element} element
 * @param {string} text
 */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
