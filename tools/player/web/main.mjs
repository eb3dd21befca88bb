// Opens the embedded stream, and connects the controls to the player, the recorder and the opener.
/** @import { Source } from "./opener.mjs" */
import { find } from "../dom/find.mjs";
import { connectSlider } from "../dom/slider.mjs";
import { audioContext } from "../engine/audio.mjs";
import { FRAMES_PER_SECOND, FULL_RATE, WIDE_RATE } from "../engine/timeline.mjs";
import { Ringlet } from "../ringlet.mjs";
import { ui } from "./elements.mjs";
import { embeddedBytes, embeddedGzip } from "./embedded.mjs";
import { showWarning } from "./message.mjs";
import { Opener } from "./opener.mjs";
import { Recorder } from "./recorder.mjs";
import { saveCut } from "./saving.mjs";

const LONGEST_SKIP = 5 * FRAMES_PER_SECOND;
const DISCARD_QUESTION = "Your recording is not saved. Discard it?";

const opener = new Opener();
const recorder = new Recorder((source) => void openAndPlay(source));
let isPointing = false;

/** @param {Source} source */
async function openAndPlay(source) {
  // Asked for within the gesture. If the browser does not count that as one, this waits for the play button.
  const allowed = Promise.all([WIDE_RATE, FULL_RATE].map((rate) => audioContext(rate).resume()));
  const player = await opener.open(source);
  if (!player) return;
  if (document.activeElement === ui.file || document.activeElement === ui.record) ui.play.focus();
  await allowed;
  if (player === opener.player && !recorder.isRecording && !document.hidden) player.transport.play();
}

/** @param {FileList | null | undefined} files */
function openFirst(files) {
  if (!files?.[0]) return;
  if (recorder.isRecording) showWarning("Stop recording first, and then open the file.");
  else if (!opener.holdsUnsaved || confirm(DISCARD_QUESTION)) void openAndPlay({ file: files[0] });
}

function toggleRecording() {
  if (recorder.isRecording) return recorder.stop();
  if (opener.holdsUnsaved && !confirm(DISCARD_QUESTION)) return;
  opener.cancel();
  opener.player?.transport.pause();
  void recorder.start();
}

function togglePlaying() {
  const transport = opener.player?.transport;
  if (transport?.isPlaying) transport.pause();
  else transport?.play();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  isPointing = false;
  if (event.ctrlKey || event.metaKey || event.altKey || target === ui.mode) return;
  const isOnSlider = target instanceof HTMLInputElement && target.type === "range";
  const isOnButton = target instanceof HTMLButtonElement || (target instanceof HTMLInputElement && !isOnSlider);
  const goal = seekingGoal(key);
  if (key === " " && !isOnButton) {
    if (event.repeat) return event.preventDefault();
    if (recorder.isRecording) recorder.stop();
    else togglePlaying();
  } else if (goal !== undefined && (!isOnSlider || target === ui.seek)) {
    opener.player?.transport.seek(goal);
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {string} key */
function seekingGoal(key) {
  if (!opener.player || recorder.isRecording) return;
  const { transport, recording } = opener.player;
  const skip = Math.min(LONGEST_SKIP, Math.ceil(recording.frames / 10));
  return { ArrowLeft: transport.position - skip, ArrowRight: transport.position + skip, Home: 0 }[key];
}

ui.play.addEventListener("click", togglePlaying);
connectSlider(ui.seek, (phase) => opener.player?.followSeekBar(phase));
ui.picture.addEventListener("click", ({ clientX }) => {
  const { left, width } = ui.picture.getBoundingClientRect();
  opener.player?.seekInView((clientX - left) / width);
});
for (const slider of [ui.cut, ui.loss]) connectSlider(slider, () => opener.player?.followControls());
for (const box of [ui.enhance, ui.loop]) box.addEventListener("input", () => opener.player?.followControls());
ui.file.addEventListener("change", () => {
  openFirst(ui.file.files);
  ui.file.value = "";
});
ui.record.addEventListener("click", toggleRecording);
ui.mode.addEventListener("change", () => {
  if (isPointing) ui.mode.blur();
  if (opener.opened) void opener.open(opener.opened.source);
});
ui.cancel.addEventListener("click", () => {
  if (!opener.isCodingUnsaved || confirm(DISCARD_QUESTION)) opener.cancel();
});
ui.save.addEventListener("click", () => opener.opened && saveCut(opener.opened));
addEventListener("beforeunload", (event) => {
  if (recorder.isRecording || opener.holdsUnsaved) event.preventDefault();
});
addEventListener("keydown", onKey);
addEventListener("pointerdown", () => (isPointing = true));
// Only a control that was reached by keyboard keeps the keys for itself.
addEventListener("click", () => {
  if (isPointing && document.activeElement?.matches("input, button")) {
    /** @type {HTMLElement} */ (document.activeElement).blur();
  }
});
addEventListener("resize", () => opener.player?.drawBars());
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

Ringlet.use({ wasm: embeddedGzip("wasm"), weights: embeddedBytes("weights") });
Object.assign(globalThis, { Ringlet });
const givenStream = new File([embeddedBytes("stream")], find("#code", HTMLScriptElement).dataset.name ?? "");
if (givenStream.size > 0) void opener.open({ file: givenStream });
else ui.welcome.hidden = false;
