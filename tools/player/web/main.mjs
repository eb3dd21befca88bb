// Opens the embedded stream and any that are dropped, and connects the controls to the player.
import { audioContext } from "../engine/audio.mjs";
import { find } from "../dom/find.mjs";
import { connectSlider } from "../dom/slider.mjs";
import { Ringlet } from "../ringlet.mjs";
import { damageWarning } from "./damage.mjs";
import { ui } from "./elements.mjs";
import { Player } from "./player.mjs";
import { FRAMES_PER_SECOND, FULL_RATE, Recording, WIDE_RATE } from "../engine/recording.mjs";

const LONGEST_SKIP = 5 * FRAMES_PER_SECOND;

/** @type {Player | undefined} */
let player;
let latestOpening = 0;
let isPointing = false;

/** @param {string} id */
function embedded(id) {
  const text = atob(find(`#${id}`, HTMLScriptElement).text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** @param {Uint8Array<ArrayBuffer>} bytes */
function gunzip(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * A file that cannot be played leaves the last one as it is.
 * @param {Blob} file
 * @param {string} name
 * @returns {Promise<Player | undefined>} The new player, if there is one.
 */
async function openFile(file, name) {
  const opening = ++latestOpening;
  try {
    await Ringlet.read(await file.slice(0, 2 ** 16).arrayBuffer()); // refuses a huge wrong file without loading it
    const { streams, damage } = await Ringlet.read(await file.arrayBuffer());
    const recording = new Recording(streams);
    if (recording.frames === 0) throw new Error("it holds no audio");
    const decoders = await Promise.all(
      [0, 1].map(() => Ringlet.createDecoder(streams[0].rate, { enhance: true, lookAhead: true })),
    );
    if (opening !== latestOpening) return;
    player?.close();
    ui.player.hidden = false;
    player = new Player(recording, name, decoders);
    ui.message.className = "warning";
    ui.message.textContent = damageWarning(name, damage, recording);
    return player;
  } catch (error) {
    if (opening !== latestOpening) return;
    ui.message.className = "error";
    ui.message.textContent = `Cannot play ${name}: ${error instanceof Error ? error.message : error}.`;
  }
}

/** @param {FileList | null | undefined} files */
async function playFirst(files) {
  if (!files?.[0]) return;
  // Asked for within the gesture. If the browser does not count that as one, this waits for the play button.
  const allowed = Promise.all([WIDE_RATE, FULL_RATE].map((rate) => audioContext(rate).resume()));
  const opened = await openFile(files[0], files[0].name);
  if (opened && document.activeElement === ui.file) ui.play.focus();
  await allowed;
  if (opened === player) opened?.transport.play();
}

function togglePlaying() {
  if (player?.transport.isPlaying) player.transport.pause();
  else player?.transport.play();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  isPointing = false;
  if (!player || event.ctrlKey || event.metaKey || event.altKey) return;
  const isOnSlider = target instanceof HTMLInputElement && target.type === "range";
  const isOnButton = target instanceof HTMLButtonElement || (target instanceof HTMLInputElement && !isOnSlider);
  const { transport, recording } = player;
  const skip = Math.min(LONGEST_SKIP, Math.ceil(recording.frames / 10));
  const goal = { ArrowLeft: transport.position - skip, ArrowRight: transport.position + skip, Home: 0 }[key];
  if (key === " " && !isOnButton) {
    if (!event.repeat) togglePlaying();
  } else if (goal !== undefined && (!isOnSlider || target === ui.seek)) {
    transport.seek(goal);
  } else {
    return;
  }
  event.preventDefault();
}

ui.play.addEventListener("click", togglePlaying);
connectSlider(ui.seek, (phase) => player?.followSeekBar(phase));
ui.picture.addEventListener("click", ({ clientX }) => {
  const { left, width } = ui.picture.getBoundingClientRect();
  player?.seekInView((clientX - left) / width);
});
for (const slider of [ui.cut, ui.loss]) connectSlider(slider, () => player?.followControls());
for (const box of [ui.enhance, ui.loop]) box.addEventListener("input", () => player?.followControls());
ui.file.addEventListener("change", () => {
  void playFirst(ui.file.files);
  ui.file.value = "";
});
addEventListener("keydown", onKey);
addEventListener("pointerdown", () => (isPointing = true));
// Only a control that was reached by keyboard keeps the keys for itself.
addEventListener("click", () => {
  if (isPointing && document.activeElement?.matches("input, button")) {
    /** @type {HTMLElement} */ (document.activeElement).blur();
  }
});
addEventListener("resize", () => player?.drawBars());
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  void playFirst(event.dataTransfer?.files);
});

Ringlet.use({ wasm: gunzip(embedded("wasm")), weights: embedded("weights") });
Object.assign(globalThis, { Ringlet });
void openFile(new Blob([embedded("stream")]), find("#code", HTMLScriptElement).dataset.name ?? "");
