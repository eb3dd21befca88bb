// A browser's own slider jumps to a finger that only meant to scroll. So the input keeps the keyboard, and its parent
// takes the pointer: a tap or a sideways drag sets the value, and a swipe up or down scrolls.

/** @typedef {"dragging" | "set" | "cancelled"} SliderPhase A cancelled drag has put the old value back. */

const SLOP_PIXELS = 10;

/**
 * @param {HTMLInputElement} slider Alone in its parent, and with its thumb's width in rem as `--thumb`.
 * @param {(phase: SliderPhase) => void} onChange
 */
export function connectSlider(slider, onChange) {
  const track = /** @type {HTMLElement} */ (slider.parentElement);
  /** @type {{down: PointerEvent, before: string, valueAt: (x: number) => number, isDragging: boolean} | undefined} */
  let press;

  /**
   * @param {MouseEvent} event
   * @param {SliderPhase} phase
   */
  function moveTo({ clientX }, phase) {
    if (!press) return;
    slider.valueAsNumber = press.valueAt(clientX);
    press.isDragging = true;
    if (phase === "set") press = undefined;
    onChange(phase);
  }

  slider.style.pointerEvents = "none";
  track.style.cssText = "touch-action: pan-y pinch-zoom; -webkit-user-select: none; user-select: none; cursor: pointer";
  slider.addEventListener("input", () => onChange("set"));
  track.addEventListener("pointerdown", (down) => {
    if (slider.disabled || down.button !== 0 || !down.isPrimary) return;
    press = { down, before: slider.value, valueAt: scaleOf(slider, down.clientX), isDragging: false };
    track.setPointerCapture(down.pointerId);
    if (down.pointerType === "mouse") moveTo(down, "dragging");
  });
  track.addEventListener("pointermove", (event) => {
    if (event.pointerId !== press?.down.pointerId) return;
    const across = Math.abs(event.clientX - press.down.clientX);
    const along = Math.abs(event.clientY - press.down.clientY);
    if (press.isDragging || across > Math.max(along, SLOP_PIXELS)) moveTo(event, "dragging");
    else if (along > SLOP_PIXELS) press = undefined;
  });
  track.addEventListener("pointerup", (event) => {
    if (event.pointerId === press?.down.pointerId && press.isDragging) moveTo(event, "set");
  });
  // A touch that only stops the page from gliding brings no click.
  track.addEventListener("click", () => press && moveTo(press.down, "set"));
  track.addEventListener("pointercancel", ({ pointerId }) => {
    if (pointerId !== press?.down.pointerId) return;
    const { before, isDragging } = press;
    press = undefined;
    if (!isDragging) return;
    slider.value = before;
    onChange("cancelled");
  });
}

/**
 * The value for each place of the pointer. A thumb that is taken off its centre does not jump.
 * @param {HTMLInputElement} slider Its values start at 0.
 * @param {number} pressedAt
 */
function scaleOf(slider, pressedAt) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const thumb = rem * parseFloat(getComputedStyle(slider).getPropertyValue("--thumb"));
  const { left, width } = slider.getBoundingClientRect();
  const perPixel = Number(slider.max) / (width - thumb);
  const start = left + thumb / 2;
  const offCentre = pressedAt - start - slider.valueAsNumber / perPixel;
  const origin = Math.abs(offCentre) <= thumb / 2 ? start + offCentre : start;
  return (/** @type {number} */ x) => Math.round((x - origin) * perPixel);
}
