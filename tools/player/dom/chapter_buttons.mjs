/** @import { Chapter } from "../engine/chapters.mjs" */
import { clockTime } from "../engine/clock.mjs";

/** A button for each chapter, with the current one marked and in view. */
export class ChapterButtons {
  #list;
  #chapters;
  /** @type {HTMLElement | undefined} */
  #currentButton;

  /**
   * @param {HTMLElement} list It is emptied, and must be positioned.
   * @param {(Chapter & {place: number})[]} chapters Their places may be in any unit.
   * @param {number} duration In seconds.
   * @param {(place: number) => void} onChosen
   */
  constructor(list, chapters, duration, onChosen) {
    this.#list = list;
    list.replaceChildren();
    this.#chapters = chapters.map(({ start, title, place }, index) => {
      const name = title || `Chapter ${index + 1}`;
      const button = list.appendChild(document.createElement("li")).appendChild(document.createElement("button"));
      button.appendChild(document.createElement("span")).textContent = name;
      button.appendChild(document.createElement("time")).textContent = clockTime(start, duration);
      button.addEventListener("click", () => onChosen(place));
      return { place, name, button };
    });
  }

  /**
   * @param {number} position
   * @returns {string} The name of the chapter there.
   */
  follow(position) {
    const { name = "", button } = this.#chapters.findLast(({ place }) => place <= position) ?? {};
    if (button === this.#currentButton) return name;
    this.#currentButton?.removeAttribute("aria-current");
    this.#currentButton = button;
    if (!button) return name;
    button.setAttribute("aria-current", "true");
    // The list alone scrolls, and only as far as it must.
    const least = button.offsetTop + button.offsetHeight - this.#list.clientHeight;
    this.#list.scrollTop = Math.min(Math.max(this.#list.scrollTop, least), button.offsetTop);
    return name;
  }
}
