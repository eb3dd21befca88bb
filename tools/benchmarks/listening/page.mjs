/** The page itself: shows a round, and answers the pointer and the keyboard. */

import { find } from "../../player/dom/find.mjs";
import { connectSlider } from "../../player/dom/slider.mjs";
import { toCsv } from "./csv.mjs";
import { Player } from "./player.mjs";
import { ignoreRepeatedPresses, typedLetter } from "./presses.mjs";
import { letter, newSession, results } from "./session.mjs";
import { StoredSession } from "./storage.mjs";

const part = (/** @type {string} */ id) => find(`#${id}`, HTMLElement);
const button = (/** @type {string} */ id) => find(`#${id}`, HTMLButtonElement);

/** @type {import("./session.mjs").Round[]} */
const rounds = JSON.parse(part("rounds").textContent ?? "");
const stored = new StoredSession(`listening-test-${document.body.dataset.test}`);
const question = find("#question", HTMLDialogElement);
const player = new Player();
let session = stored.newer() ?? newSession(rounds);
let wouldLoseRatings = false;
/** @type {HTMLButtonElement | null} The button of the sound that is playing. */
let playing = null;

const isOver = () => session.at === session.sheets.length;

/** Show what another tab has done, and tell whether there was anything. */
function catchUp() {
  const newer = stored.newer();
  if (!newer) return false;
  session = newer;
  show();
  return true;
}

/**
 * A tab that has fallen behind catches up instead, since the listener was looking at something out of date.
 * @param {() => void} alter
 */
function changeSession(alter) {
  if (catchUp()) return;
  alter();
  wouldLoseRatings = !stored.write(session) && results(session, rounds).length > 0;
}

/**
 * @param {HTMLButtonElement} control
 * @param {number} sound
 */
function play(control, sound) {
  if (control === playing) return;
  const { sounds, rate } = rounds[session.sheets[session.at].round];
  player.play(sounds[sound], rate);
  markPlaying(control);
}

function stop() {
  player.stop();
  markPlaying(null);
}

/**
 * @param {HTMLButtonElement} control
 * @param {number} sound
 */
function toggle(control, sound) {
  if (control === playing) stop();
  else play(control, sound);
}

/** @param {HTMLButtonElement | null} control */
function markPlaying(control) {
  playing?.setAttribute("aria-pressed", "false");
  control?.setAttribute("aria-pressed", "true");
  playing = control;
}

/**
 * @param {import("./session.mjs").Slot} slot
 * @param {number} place
 */
function soundRow(slot, place) {
  const row = find(".row", HTMLElement, document.importNode(find("#sound", HTMLTemplateElement).content, true));
  const control = find("button", HTMLButtonElement, row);
  const slider = find("input", HTMLInputElement, row);

  /** @param {number | null} rating */
  function showRating(rating) {
    row.classList.toggle("unrated", rating === null);
    find(".rating", HTMLElement, row).textContent = String(rating ?? "–");
    slider.setAttribute("aria-valuetext", String(rating ?? "not rated"));
  }

  /** @param {import("../../player/dom/slider.mjs").SliderPhase} phase */
  function rate(phase) {
    play(control, slot.sound); // What is being rated is always what is being heard.
    showRating(phase === "cancelled" ? slot.rating : slider.valueAsNumber);
    if (phase !== "set") return;
    slider.focus({ preventScroll: true });
    changeSession(() => (slot.rating = slider.valueAsNumber));
    if (!isOver()) showMissing();
  }

  control.textContent = letter(place);
  control.setAttribute("aria-label", `Play ${letter(place)}`);
  control.setAttribute("aria-keyshortcuts", letter(place));
  control.addEventListener("click", ({ detail }) => {
    toggle(control, slot.sound);
    if (detail > 0) slider.focus({ preventScroll: true }); // so that the arrows rate what was clicked
  });
  slider.setAttribute("aria-label", `Rating of ${letter(place)}`);
  slider.valueAsNumber = slot.rating ?? 50;
  connectSlider(slider, rate);
  showRating(slot.rating);
  return row;
}

function showMissing() {
  const missing = session.sheets[session.at].slots.filter(({ rating }) => rating === null).length;
  part("missing").textContent = missing ? `${missing} still to rate` : "";
  button("next").disabled = missing > 0;
}

function show() {
  const total = session.sheets.length;
  stop();
  question.close();
  part("round").hidden = isOver();
  part("end").hidden = !isOver();
  part("count").textContent = isOver() ? "Done" : `Round ${session.at + 1} of ${total}`;
  find("progress", HTMLProgressElement).value = session.at / total;
  if (!isOver()) {
    const { round, slots } = session.sheets[session.at];
    part("clip").textContent = rounds[round].clip;
    part("sounds").replaceChildren(...slots.map(soundRow));
    button("back").disabled = session.at === 0;
    showMissing();
  }
}

/** @param {() => void} alter */
function turnPage(alter) {
  changeSession(alter);
  show();
  resetFocus();
  scrollTo(0, 0);
}

/** To where Enter goes on. */
function resetFocus() {
  part(isOver() ? "save" : "round").focus({ preventScroll: true });
}

function save() {
  catchUp();
  const records = results(session, rounds);
  if (records.length === 0) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([toCsv(records)], { type: "text/csv" }));
  link.download = "ratings.csv";
  link.click();
  wouldLoseRatings = false;
}

function restart() {
  turnPage(() => (session = newSession(rounds)));
}

function askToRestart() {
  catchUp();
  const { length } = results(session, rounds);
  if (length === 0) return restart();
  stop();
  part("at-stake").textContent = length === 1 ? "the one rating" : `the ${length} ratings`;
  question.showModal();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (isOver() || question.open || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  // A click leaves the focus on no button, so this is one that the listener chose with Tab.
  const chosen = event.target instanceof HTMLButtonElement ? event.target : null;
  const { slots } = session.sheets[session.at];
  const place = slots.findIndex((_, each) => letter(each) === typedLetter(event));
  if (place >= 0) {
    const row = part("sounds").children[place];
    play(find("button", HTMLButtonElement, row), slots[place].sound);
    find("input", HTMLInputElement, row).focus();
  } else if (typedLetter(event) === "R") {
    play(button("reference"), 0);
  } else if (event.key === " " && (playing || !chosen)) {
    stop();
  } else if (event.key === "Enter" && (!chosen || chosen.matches(".play"))) {
    button("next").click();
  } else {
    return;
  }
  event.preventDefault();
}

button("reference").addEventListener("click", ({ detail }) => {
  toggle(button("reference"), 0);
  if (detail > 0) button("reference").blur();
});
button("next").addEventListener("click", () => turnPage(() => session.at++));
for (const id of ["back", "review"]) button(id).addEventListener("click", () => turnPage(() => session.at--));
for (const id of ["save", "save-first"]) button(id).addEventListener("click", save);
button("restart").addEventListener("click", askToRestart);
button("start-again").addEventListener("click", restart);
button("carry-on").addEventListener("click", () => question.close());
question.addEventListener("close", resetFocus);
ignoreRepeatedPresses();
addEventListener("keydown", onKey);
for (const type of ["storage", "focus", "pageshow"]) addEventListener(type, catchUp);
addEventListener("beforeunload", (event) => {
  if (wouldLoseRatings) event.preventDefault();
});
stored.write(session); // The order must outlast a reload from the start.
show();
