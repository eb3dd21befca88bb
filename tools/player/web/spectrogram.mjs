/** @import { Recording } from "../engine/recording.mjs" */
/** @import { Renderer } from "../engine/renderer.mjs" */
import { FFT_SIZE, powerSpectrum } from "./fft.mjs";

const COLUMNS_PER_FRAME = 2;
const QUIETEST_DB = -92;
const LOUDEST_DB = -22;
const LIFT_DB = 12; // at the top, where speech is weaker
const WORK_MILLISECONDS = 8;
const REPAINTED_FRAMES = 8; // the decoder had taken the first few packets before the settings changed
const SHADES = 256;

/** From the background's colour to nearly white, as pixels. */
function makePalette() {
  const context = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  const gradient = context.createLinearGradient(0, 0, SHADES, 0);
  const colours = ["#0b0d16", "#1d1a4a", "#5b2a86", "#c13e7c", "#ff8a4c", "#fff3c4"];
  colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
  context.fillStyle = gradient;
  context.fillRect(0, 0, SHADES, 1);
  return new Uint32Array(context.getImageData(0, 0, SHADES, 1).data.buffer);
}

/** Paints the decoded sound of the frames in view, a few at a time, so that the page never waits for it. */
export class Spectrogram {
  #context;
  #renderer;
  #palette = makePalette();
  #image;
  #recent;
  #first = 0;
  #end = 0;
  #next = 0;
  #framesLeft = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Renderer} renderer
   * @param {number} frames How many fit across.
   * @param {Recording} recording
   */
  constructor(canvas, renderer, frames, { codedRate, rate, frameSize }) {
    canvas.width = COLUMNS_PER_FRAME * frames;
    canvas.height = (FFT_SIZE / 2) * (codedRate / rate);
    this.#recent = new Float32Array(FFT_SIZE + frameSize);
    this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.#image = this.#context.createImageData(canvas.width, canvas.height);
    this.#renderer = renderer;
  }

  get isBusy() {
    return this.#framesLeft > 0;
  }

  /**
   * Paint these frames anew, starting where the listener is.
   * @param {number} first
   * @param {number} end
   * @param {number} position
   */
  show(first, end, position) {
    if (first !== this.#first) this.#image.data.fill(0);
    if (first !== this.#first || !this.isBusy) this.#next = Math.min(Math.floor(position), end - 1);
    this.#first = first;
    this.#end = end;
    this.#framesLeft = end - first + REPAINTED_FRAMES;
  }

  work() {
    if (!this.isBusy) return;
    const deadline = performance.now() + WORK_MILLISECONDS;
    do {
      this.#paint(this.#next);
      this.#next = this.#next + 1 < this.#end ? this.#next + 1 : this.#first;
    } while (--this.#framesLeft > 0 && performance.now() < deadline);
    this.#context.putImageData(this.#image, 0, 0);
  }

  /** @param {number} frame */
  #paint(frame) {
    const { width, height, data } = this.#image;
    const pixels = new Uint32Array(data.buffer);
    if (frame === this.#first) this.#recent.fill(0);
    const [left, right = left] = this.#renderer.render(frame);
    const middle = left.map((sample, t) => (sample + right[t]) / 2);
    this.#recent.copyWithin(0, middle.length).set(middle, FFT_SIZE);
    for (let column = 0; column < COLUMNS_PER_FRAME; column++) {
      const powers = powerSpectrum(this.#recent.subarray(((column + 1) * middle.length) / COLUMNS_PER_FRAME));
      const x = COLUMNS_PER_FRAME * (frame - this.#first) + column;
      for (let bin = 0; bin < height; bin++) {
        const decibels = 10 * Math.log10(powers[bin]) + (LIFT_DB * bin) / powers.length;
        const shade = Math.floor((SHADES * (decibels - QUIETEST_DB)) / (LOUDEST_DB - QUIETEST_DB));
        pixels[(height - 1 - bin) * width + x] = this.#palette[Math.min(Math.max(shade, 0), SHADES - 1)];
      }
    }
  }
}
