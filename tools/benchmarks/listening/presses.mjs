/** Makes one press do one thing, and reads letters on any keyboard. */

const DOUBLE_TAP_MILLISECONDS = 500;
const DOUBLE_TAP_PIXELS = 40;

/** A second tap would land on whatever the first has put under the finger, and a held key would repeat its button. */
export function ignoreRepeatedPresses() {
  /** @type {MouseEvent | undefined} */
  let first;
  let isSecond = false;

  /** @param {MouseEvent} event */
  function screen(event) {
    if (event.type === "pointerdown") isSecond = first !== undefined && isDoubleTap(first, event);
    if (isSecond) {
      event.preventDefault();
      event.stopPropagation();
    }
    if (event.type !== "click") return;
    const movesOn = event.target instanceof Element && event.target.matches("button:not(.play)");
    if (isSecond || (movesOn && event.detail > 0)) first = event;
    isSecond = false;
  }

  for (const type of /** @type {const} */ (["pointerdown", "mousedown", "click"])) addEventListener(type, screen, true);
  addEventListener("keydown", (event) => {
    isSecond = false;
    if (event.repeat && (event.key === "Enter" || event.key === " ")) event.preventDefault();
  });
}

/**
 * @param {MouseEvent} first
 * @param {MouseEvent} second
 */
function isDoubleTap(first, second) {
  const { target } = second;
  if (target === first.target && target instanceof Element && target.matches("nav button")) return false; // leafing
  const distance = Math.hypot(second.clientX - first.clientX, second.clientY - first.clientY);
  return second.timeStamp - first.timeStamp < DOUBLE_TAP_MILLISECONDS && distance < DOUBLE_TAP_PIXELS;
}

/**
 * The capital that a key types. In another script, it is the Latin one that shares the key.
 * @param {KeyboardEvent} event
 */
export function typedLetter({ key, code }) {
  return /^\p{ASCII}$/u.test(key) ? key.toUpperCase() : /^Key([A-Z])$/.exec(code)?.[1];
}
