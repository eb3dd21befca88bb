/** @import { Chapter } from "../engine/chapters.mjs" */
import { find } from "../dom/find.mjs";
import { clockTime } from "../engine/clock.mjs";

/** A button for each chapter, with the current one marked. */
export class ChapterList {
  #box;
  #list;
  #onChoice;
  /** @type {readonly Chapter[]} */
  #chapters = [];
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  /** @type {HTMLButtonElement | undefined} */
  #current;

  /**
   * @param {HTMLElement} box It holds an empty list, and is hidden while there are no chapters.
   * @param {(start: number) => void} onChoice
   */
  constructor(box, onChoice) {
    this.#box = box;
    this.#list = find("ol", HTMLOListElement, box);
    this.#onChoice = onChoice;
  }

  /**
   * @param {readonly Chapter[]} chapters
   * @param {number} time
   * @param {number} duration
   */
  show(chapters, time, duration) {
    if (chapters !== this.#chapters) {
      this.#chapters = chapters;
      this.#box.hidden = chapters.length === 0;
      this.#list.replaceChildren();
      this.#buttons = chapters.map(({ start, title }, index) =>
        this.#add(start, clockTime(start, duration), title || `Chapter ${index + 1}`),
      );
    }
    const current = this.#buttons[chapters.findLastIndex(({ start }) => start <= time)];
    if (current === this.#current) return;
    this.#current?.removeAttribute("aria-current");
    current?.setAttribute("aria-current", "true");
    this.#current = current;
  }

  /**
   * @param {number} start
   * @param {string} time
   * @param {string} title
   */
  #add(start, time, title) {
    const button = this.#list.appendChild(document.createElement("li")).appendChild(document.createElement("button"));
    button.appendChild(document.createElement("bdi")).textContent = title;
    button.append(" ");
    button.appendChild(document.createElement("span")).textContent = time;
    button.addEventListener("click", () => this.#onChoice(start));
    return button;
  }
}
