// Opens the embedded stream and any that are dropped, and connects the controls to the player.
import { Ringlet } from "../ringlet.mjs";
import { element, ui } from "./elements.mjs";
import { Player } from "./player.mjs";
import { FRAMES_PER_SECOND, Recording } from "./recording.mjs";

const LONGEST_SKIP = 5 * FRAMES_PER_SECOND;

/** @type {Player | undefined} */
let player;
let latestOpening = 0;

/** @param {string} id */
function embedded(id) {
  const text = atob(element(id, HTMLScriptElement).text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/**
 * A file that cannot be played leaves the last one as it is.
 * @param {Blob} file
 * @param {string} name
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
    ui.message.textContent = damage.length > 0 ? `${name} is damaged: ${damage.join("; ")}. The rest plays.` : "";
  } catch (error) {
    if (opening !== latestOpening) return;
    ui.message.className = "error";
    ui.message.textContent = `Cannot play ${name}: ${error instanceof Error ? error.message : error}.`;
  }
}

/** @param {FileList | null | undefined} files */
function openFirst(files) {
  if (files?.[0]) void openFile(files[0], files[0].name);
}

function togglePlaying() {
  if (player?.transport.isPlaying) player.transport.pause();
  else player?.transport.play();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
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
ui.seek.addEventListener("input", () => player?.transport.seek(ui.seek.valueAsNumber));
ui.picture.addEventListener("click", ({ clientX }) => {
  const { left, width } = ui.picture.getBoundingClientRect();
  player?.seekInView((clientX - left) / width);
});
for (const control of [ui.cut, ui.loss, ui.enhance, ui.loop]) {
  control.addEventListener("input", () => player?.followControls());
}
ui.file.addEventListener("change", () => {
  openFirst(ui.file.files);
  ui.file.value = "";
});
addEventListener("keydown", onKey);
addEventListener("resize", () => player?.drawBars());
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  openFirst(event.dataTransfer?.files);
});

Ringlet.use({ wasm: embedded("wasm"), weights: embedded("weights") });
Object.assign(globalThis, { Ringlet });
void openFile(new Blob([embedded("stream")]), element("code", HTMLScriptElement).dataset.name ?? "");
