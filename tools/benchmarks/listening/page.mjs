/** The page itself: shows a round, and answers the mouse and the keyboard. */

import { toCsv } from "./csv.mjs";
import { Player } from "./player.mjs";
import { letter, newSession, recall, remember, results } from "./session.mjs";

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 */
function find(selector, kind, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`The page has no ${selector}`);
  return element;
}

const part = (/** @type {string} */ id) => find(`#${id}`, HTMLElement);
const button = (/** @type {string} */ id) => find(`#${id}`, HTMLButtonElement);

/** @type {import("./session.mjs").Round[]} */
const rounds = JSON.parse(part("rounds").textContent ?? "");
const storageName = `listening-test-${document.body.dataset.test}`;
const player = new Player();
let session = recall(storageName) ?? newSession(rounds);
let wouldLoseRatings = false;
/** @type {HTMLButtonElement | null} The button of the sound that is playing. */
let playing = null;

const isOver = () => session.at === session.sheets.length;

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

  function showRating() {
    row.classList.toggle("unrated", slot.rating === null);
    find(".rating", HTMLElement, row).textContent = String(slot.rating ?? "–");
    slider.setAttribute("aria-valuetext", String(slot.rating ?? "not rated"));
  }

  function rate() {
    play(control, slot.sound); // What is being rated is always what is being heard.
    slot.rating = slider.valueAsNumber;
    wouldLoseRatings = !remember(storageName, session);
    showRating();
    showMissing();
  }

  control.textContent = letter(place);
  control.setAttribute("aria-label", `Play ${letter(place)}`);
  control.setAttribute("aria-keyshortcuts", letter(place));
  control.addEventListener("click", () => toggle(control, slot.sound));
  slider.setAttribute("aria-label", `Rating of ${letter(place)}`);
  slider.valueAsNumber = slot.rating ?? 50;
  slider.addEventListener("input", rate);
  slider.addEventListener("click", rate); // A click on the thumb moves nothing, and so is no input.
  showRating();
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

/** @param {number} at */
function goTo(at) {
  session.at = at;
  remember(storageName, session);
  show();
  button(isOver() ? "save" : "reference").focus();
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([toCsv(results(session, rounds))], { type: "text/csv" }));
  link.download = "ratings.csv";
  link.click();
  wouldLoseRatings = false;
}

function restart() {
  if (!confirm("Start again in a new order? Ratings that you have not saved will be lost.")) return;
  session = newSession(rounds);
  wouldLoseRatings = false;
  goTo(0);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (isOver() || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.toUpperCase();
  const onButton = event.target instanceof HTMLButtonElement; // which takes Space and Enter itself
  const { slots } = session.sheets[session.at];
  const place = slots.findIndex((_, each) => letter(each) === key);
  if (place >= 0) {
    const row = part("sounds").children[place];
    play(find("button", HTMLButtonElement, row), slots[place].sound);
    find("input", HTMLInputElement, row).focus();
  } else if (key === "R") {
    play(button("reference"), 0);
  } else if (key === " " && !onButton) {
    stop();
  } else if (key === "ENTER" && !onButton) {
    button("next").click();
  } else {
    return;
  }
  event.preventDefault();
}

button("reference").addEventListener("click", () => toggle(button("reference"), 0));
button("next").addEventListener("click", () => goTo(session.at + 1));
button("back").addEventListener("click", () => goTo(session.at - 1));
button("review").addEventListener("click", () => goTo(session.at - 1));
button("save").addEventListener("click", save);
button("restart").addEventListener("click", restart);
addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => {
  if (wouldLoseRatings) event.preventDefault();
});
show();
