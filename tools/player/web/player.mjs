/** @import { Decoder } from "../ringlet.mjs" */
/** @import { Recording } from "../engine/recording.mjs" */
/** @import { SliderPhase } from "../dom/slider.mjs" */
import { Channel, cutSteps } from "../engine/channel.mjs";
import { isChapterTag } from "../engine/chapters.mjs";
import { clock } from "../engine/clock.mjs";
import { ChapterList } from "./chapter_list.mjs";
import { markGaps } from "./damage.mjs";
import { ui } from "./elements.mjs";
import { drawPacketBars } from "./packet_bars.mjs";
import { FRAMES_PER_SECOND } from "../engine/timeline.mjs";
import { Renderer } from "../engine/renderer.mjs";
import { Spectrogram } from "./spectrogram.mjs";
import { Transport } from "../engine/transport.mjs";

const MOST_FRAMES_IN_VIEW = 10 * FRAMES_PER_SECOND;
const BAND_NAMES = new Map([
  [8000, "Narrowband"],
  [16000, "Wideband"],
  [48000, "Fullband"],
]);

/**
 * Colour a slider's track up to its thumb.
 * @param {HTMLInputElement} slider
 */
function fillTrack(slider) {
  slider.style.setProperty("--share", String(slider.valueAsNumber / Number(slider.max) || 0));
}

/**
 * Those that are not shown as the title or as chapters.
 * @param {Map<string, string>} tags
 */
function listedTags(tags) {
  return [...tags].filter(([name]) => name !== "title" && !isChapterTag(name));
}

/** One recording on the page: keeps the sound, the pictures and the read-outs in step with the controls. */
export class Player {
  #name;
  #channel;
  #steps;
  #renderers;
  #spectrogram;
  #chapterList;
  #framesInView;
  #firstInView = 0;
  /** @type {Map<string, string> | undefined} */
  #shownTags;
  #animation = 0;
  #playsAfterDrag = false;

  /**
   * @param {Recording} recording
   * @param {string} name
   * @param {Decoder[]} decoders One to listen with, and one to paint with.
   */
  constructor(recording, name, decoders) {
    this.recording = recording;
    this.#name = name;
    this.#channel = new Channel(recording);
    this.#steps = cutSteps(recording);
    this.#framesInView = Math.min(recording.frames, MOST_FRAMES_IN_VIEW);
    this.#renderers = decoders.map((decoder) => new Renderer(decoder, this.#channel));
    const [heard, painted] = this.#renderers;
    this.#spectrogram = new Spectrogram(ui.spectrogram, painted, this.#framesInView, recording);
    this.transport = new Transport(heard, recording, () => this.#refresh());
    this.#chapterList = new ChapterList(recording, (frame) => this.transport.seek(frame));

    ui.seek.max = String(recording.frames);
    ui.cut.value = ui.cut.max = String(this.#steps.length - 1);
    ui.cut.disabled = this.#steps.length === 1;
    ui.duration.textContent = clock(recording, recording.frames);
    ui.time.style.minWidth = `${ui.duration.textContent.length}ch`;
    markGaps(ui.gaps, recording);
    this.#reserveRoomForTags();
    ui.lowestRate.textContent = `${this.#steps[0].kbps.toFixed(1)} kb/s`;
    ui.fullRate.textContent = `${this.#steps[this.#steps.length - 1].kbps.toFixed(1)} kb/s`;
    ui.topFrequency.textContent = `${recording.codedRate / 2000} kHz`;
    this.followControls();
  }

  /** The longest packet that the slider leaves, and the mean rate. */
  get cutStep() {
    return this.#steps[ui.cut.valueAsNumber];
  }

  close() {
    this.transport.pause();
    cancelAnimationFrame(this.#animation);
  }

  followControls() {
    const { bytes, kbps } = this.cutStep;
    this.#channel.mostBytes = bytes;
    this.#channel.lossShare = ui.loss.valueAsNumber / 100;
    for (const renderer of this.#renderers) renderer.isEnhanced = ui.enhance.checked;
    this.transport.loops = ui.loop.checked;
    ui.rate.textContent = kbps.toFixed(1);
    ui.save.textContent = `Save at ${kbps.toFixed(1)} kb/s`;
    ui.cut.setAttribute("aria-valuetext", `${kbps.toFixed(1)} kilobits a second`);
    ui.cutNote.textContent =
      ui.cut.value === ui.cut.max
        ? `Nothing is cut. ${ui.cut.disabled ? "The packets are too short to cut." : "Drag left as it plays."}`
        : `Only the first ${bytes} bytes of each packet are kept. Nothing is re-encoded.`;
    ui.lossShare.textContent = ui.loss.value;
    [ui.cut, ui.loss].forEach(fillTrack);
    this.#paint();
    this.#refresh();
  }

  drawBars() {
    drawPacketBars(ui.bars, this.#channel, this.#firstInView, this.#framesInView);
  }

  /** @param {number} share Of the way across the picture. */
  seekInView(share) {
    this.transport.seek(this.#firstInView + Math.min(share * this.#framesInView, this.#framesInView - 1));
  }

  /**
   * The sound waits while the thumb is held, so that a touch of the end does not stop it for good.
   * @param {SliderPhase} phase
   */
  followSeekBar(phase) {
    const goal = ui.seek.valueAsNumber;
    const plays = this.#playsAfterDrag || this.transport.isPlaying;
    this.#playsAfterDrag = plays && phase === "dragging";
    this.transport.pause();
    this.transport.seek(goal);
    if (plays && phase !== "dragging" && (this.transport.loops || goal < this.recording.frames)) this.transport.play();
  }

  #paint() {
    const end = Math.min(this.#firstInView + this.#framesInView, this.recording.frames);
    this.#spectrogram.show(this.#firstInView, end, Math.max(this.transport.position, this.#firstInView));
    this.drawBars();
  }

  #refresh() {
    const { position, isPlaying } = this.transport;
    const { frames } = this.recording;
    const first = Math.floor(Math.min(position, frames - 1) / this.#framesInView) * this.#framesInView;
    if (first !== this.#firstInView) {
      this.#firstInView = first;
      this.#paint();
    }
    ui.playhead.style.left = `${(100 * (position - first)) / this.#framesInView}%`;
    ui.seek.valueAsNumber = position;
    ui.time.textContent = clock(this.recording, position);
    ui.seek.setAttribute("aria-valuetext", ui.time.textContent);
    ui.play.setAttribute("aria-label", isPlaying || this.#playsAfterDrag ? "Pause" : "Play");
    ui.spectrogram.setAttribute("aria-busy", String(this.#spectrogram.isBusy));
    fillTrack(ui.seek);
    this.#showTags(this.recording.partAt(position));
    this.#chapterList.follow(position);

    cancelAnimationFrame(this.#animation);
    if (!isPlaying && !this.#spectrogram.isBusy) return;
    this.#animation = requestAnimationFrame(() => {
      this.#spectrogram.work();
      this.#refresh();
    });
  }

  /** Joined streams' tags take turns in one space, so that the controls below them stay put. */
  #reserveRoomForTags() {
    const { parts } = this.recording;
    const lines = parts.reduce((most, { tags }) => Math.max(most, listedTags(tags).length), 0);
    ui.player.classList.toggle("joined", parts.length > 1);
    ui.tags.style.setProperty("--lines", String(lines));
  }

  /** @param {{tags: Map<string, string>, rate: number, channels: number}} stream */
  #showTags({ tags, rate, channels }) {
    if (tags === this.#shownTags) return;
    this.#shownTags = tags;
    ui.title.title = ui.title.textContent = tags.get("title") || this.#name;
    document.title = `${ui.title.textContent} · Ringlet`;
    ui.band.textContent = `${BAND_NAMES.get(rate)}${channels > 1 ? " stereo" : ""}`;
    ui.tags.replaceChildren();
    for (const [name, value] of listedTags(tags)) {
      ui.tags.appendChild(document.createElement("dt")).textContent = name;
      ui.tags.appendChild(document.createElement("dd")).textContent = value;
    }
  }
}
