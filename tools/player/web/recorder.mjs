/** @import { Source } from "./opener.mjs" */
import { clockTime } from "../engine/clock.mjs";
import { ui } from "./elements.mjs";
import { showError, showWarning } from "./message.mjs";
import { listenToMicrophone } from "./microphone.mjs";
import { wavParts } from "./wav.mjs";

const LONGEST_TAKE_MINUTES = 30; // it is held uncoded, so that it can be coded again in another band
const SHORTEST_TAKE_SECONDS = 0.1;
const METER_FALL_DB_PER_SECOND = 40;

/** What the microphone has given so far. */
class Take {
  /** @type {Int16Array<ArrayBuffer>[]} */
  blocks = [];
  rate = 0;
  seconds = 0;
  isSilent = true;
  /** The recent peak, in dB of full scale. */
  level = -Infinity;
  date = new Date();

  /**
   * @param {Int16Array<ArrayBuffer>} block
   * @param {number} rate
   */
  add(block, rate) {
    const peak = block.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0) / 32768;
    const seconds = block.length / rate;
    this.blocks.push(block);
    this.rate = rate;
    this.seconds += seconds;
    this.isSilent &&= peak === 0;
    this.level = Math.max(20 * Math.log10(peak), this.level - METER_FALL_DB_PER_SECOND * seconds);
  }

  /** @returns {Source} */
  toSource() {
    const local = new Date(this.date.getTime() - 60_000 * this.date.getTimezoneOffset()).toISOString();
    const [day, time] = [local.slice(0, 10), local.slice(11, 19)];
    const file = new File(wavParts(this.blocks, this.rate), `recording-${day}-${time.replaceAll(":", "")}`);
    return { file, title: `Recording of ${day}, ${time.slice(0, 5)}`, isUnsaved: true };
  }
}

/** The Record button, and the meter and the clock that show while it is down. */
export class Recorder {
  #onRecorded;
  /** @type {{take: Take, microphone: AbortController} | undefined} */
  #run;

  /** @param {(source: Source) => void} onRecorded */
  constructor(onRecorded) {
    this.#onRecorded = onRecorded;
  }

  get isRecording() {
    return this.#run !== undefined;
  }

  async start() {
    const run = (this.#run = { take: new Take(), microphone: new AbortController() });
    showWarning("");
    this.#show();
    try {
      await listenToMicrophone(
        run.microphone.signal,
        (block, rate) => {
          run.take.add(block, rate);
          this.#show();
          if (run.take.seconds < 60 * LONGEST_TAKE_MINUTES) return;
          this.stop(`Recording stopped at its limit of ${LONGEST_TAKE_MINUTES} minutes.`);
        },
        () => this.stop("Recording stopped, since the microphone went away."),
      );
    } catch (error) {
      if (run !== this.#run) return;
      this.#release();
      showError("record", error);
    }
  }

  /** @param {string} [reason] Why, unless the visitor asked for it. */
  stop(reason) {
    if (!this.#run) return;
    const { take } = this.#run;
    this.#release();
    if (take.seconds < SHORTEST_TAKE_SECONDS) return showWarning(`${reason ?? ""} Nothing was recorded.`.trim());
    const silence = take.isSilent ? "The microphone gave only silence. It may be muted." : "";
    this.#onRecorded({ ...take.toSource(), warning: `${reason ?? ""} ${silence}`.trim() });
  }

  #release() {
    this.#run?.microphone.abort();
    this.#run = undefined;
    this.#show();
  }

  #show() {
    const take = this.#run?.take;
    document.body.classList.toggle("recording", this.isRecording);
    ui.file.disabled = this.isRecording;
    ui.level.value = Math.max(take?.level ?? -Infinity, ui.level.min);
    setText(ui.record, take ? "Stop" : "Record");
    setText(ui.recorderState, !take ? "" : take.seconds > 0 ? "Recording" : "Waiting for the microphone");
    setText(ui.elapsed, clockTime(take?.seconds ?? 0, 60 * LONGEST_TAKE_MINUTES));
  }
}

/**
 * A screen reader would say it again if it were only replaced.
 * @param {HTMLElement} element
 * @param {string} text
 */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
