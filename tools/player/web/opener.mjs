/** @import { Mode } from "./coding.mjs" */
import { Ringlet } from "../ringlet.mjs";
import { codeAudioFile } from "./coding.mjs";
import { damageWarning } from "./damage.mjs";
import { ui } from "./elements.mjs";
import { showError, showWarning } from "./message.mjs";
import { Player } from "./player.mjs";
import { Recording } from "../engine/recording.mjs";

/**
 * A .rlt file, an ordinary audio file, or what the microphone gave.
 * @typedef {object} Source
 * @property {File} file
 * @property {string} [title] That of a new recording.
 * @property {boolean} [isUnsaved] Whether it is nowhere but in this page.
 * @property {string} [warning] To show with it.
 */

/** @typedef {{source: Source, bytes: ArrayBuffer | Uint8Array, player: Player}} Opened `bytes` are a .rlt file's. */

/** Puts sources into the player, coding those that need it. One that fails or is cancelled leaves the last as it is. */
export class Opener {
  /** @type {Opened | undefined} */
  opened;
  /** @type {{source: Source, work: AbortController} | undefined} */
  #pending;
  /** The choice of band and channels that last took effect. */
  #mode = ui.mode.value;

  get player() {
    return this.opened?.player;
  }

  /** Whether a recording would be lost with the page. */
  get holdsUnsaved() {
    return Boolean(this.opened?.source.isUnsaved || this.#pending?.source.isUnsaved);
  }

  /** Whether it would be lost with the work in hand. */
  get isCodingUnsaved() {
    return Boolean(this.#pending?.source.isUnsaved) && this.#pending?.source !== this.opened?.source;
  }

  /**
   * The source that is open may be opened again, for another band. It then keeps its place.
   * @param {Source} source
   * @returns {Promise<Player | undefined>} The new player, if there is one.
   */
  async open(source) {
    const work = new AbortController();
    const { name } = source.file;
    this.#pending?.work.abort();
    this.#pending = { source, work };
    ui.mode.disabled = source !== this.opened?.source; // a choice would bring the last source back
    try {
      const coded = (await isRinglet(source.file)) ? undefined : await this.#code(source, work.signal);
      const bytes = coded?.bytes ?? (await readRinglet(source.file));
      const { streams, damage } = await Ringlet.read(bytes);
      const recording = new Recording(streams);
      if (recording.frames === 0) throw new Error("it holds no audio");
      const decoders = await Promise.all(
        [0, 1].map(() => Ringlet.createDecoder(streams[0].rate, { enhance: true, lookAhead: true })),
      );
      work.signal.throwIfAborted();

      const last = this.opened;
      const [position, wasPlaying] = [last?.player.transport.position ?? 0, last?.player.transport.isPlaying];
      last?.player.close();
      ui.player.hidden = false;
      const player = new Player(recording, name, decoders);
      this.opened = { source, bytes, player };
      this.#showOrigin(source, coded);
      showWarning(source.warning || coded?.warning || damageWarning(name, damage, recording));
      if (source === last?.source) {
        player.transport.seek(position);
        if (wasPlaying) player.transport.play();
      }
      return player;
    } catch (error) {
      if (!work.signal.aborted) showError(`play ${name}`, error);
    } finally {
      if (!work.signal.aborted) this.cancel();
    }
  }

  /** End the work in hand. */
  cancel() {
    this.#pending?.work.abort();
    this.#pending = undefined;
    ui.coding.hidden = true;
    ui.welcome.hidden = this.opened !== undefined;
    ui.mode.disabled = false;
    ui.mode.value = this.#mode;
  }

  /**
   * @param {Source} source
   * @param {AbortSignal} signal
   */
  #code({ file, title }, signal) {
    signal.throwIfAborted();
    const [band, channels] = ui.mode.value.split(" ");
    const mode = /** @type {Mode} */ ({ band, channels: channels === "stereo" ? 2 : 1 });
    ui.codingName.textContent = `Coding ${title ? "the recording" : file.name}`;
    ui.progress.removeAttribute("value"); // the browser does not say how far its decoding is
    ui.coding.hidden = false;
    return codeAudioFile(file, { ...mode, title }, signal, (share) => (ui.progress.value = share));
  }

  /**
   * @param {Source} source
   * @param {{mode: Mode, sourceChannels: number} | undefined} coded If it was coded here.
   */
  #showOrigin({ title, isUnsaved }, coded) {
    ui.band.hidden = Boolean(coded);
    ui.mode.hidden = !coded;
    ui.saved.textContent = isUnsaved ? "This recording is not saved yet." : "";
    ui.origin.textContent = "";
    if (!coded) return;
    const { mode, sourceChannels } = coded;
    this.#mode = mode.channels === 2 ? `${mode.band} stereo` : mode.band;
    for (const option of ui.mode.options) {
      option.hidden = option.disabled = option.value.endsWith("stereo") && sourceChannels !== 2;
    }
    if (title) return;
    const mixing = sourceChannels > mode.channels ? `Its ${sourceChannels} channels are mixed to one. ` : "";
    ui.origin.textContent = `${mixing}Any tags or chapters are left behind: the command ringlet encode keeps them.`;
  }
}

/**
 * One that only has the name goes to Ringlet's reader too, which says what is wrong with it.
 * @param {File} file
 */
async function isRinglet(file) {
  const [capture, magic] = await Promise.all([file.slice(0, 4).text(), file.slice(28, 36).text()]);
  return (capture === "OggS" && magic === "Ringlet\0") || /\.rlt$/i.test(file.name);
}

/** @param {File} file */
async function readRinglet(file) {
  await Ringlet.read(await file.slice(0, 2 ** 16).arrayBuffer()); // refuses a huge wrong file without loading it
  return file.arrayBuffer();
}
