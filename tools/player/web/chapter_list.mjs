/** @import { Recording } from "../engine/recording.mjs" */
import { chaptersOf } from "../engine/chapters.mjs";
import { clockTime } from "../engine/clock.mjs";
import { ui } from "./elements.mjs";

/** A recording's chapters, as buttons that go to them and as marks over the seek bar. */
export class ChapterList {
  #chapters;
  /** @type {HTMLElement | undefined} */
  #currentButton;

  /**
   * @param {Recording} recording
   * @param {(frame: number) => void} onChosen
   */
  constructor(recording, onChosen) {
    const duration = recording.secondsBefore(recording.frames);
    ui.chapterList.replaceChildren();
    ui.chapterMarks.replaceChildren();
    this.#chapters = chaptersOf(recording).map(({ start, title }, index) => {
      const frame = recording.frameAt(start);
      const name = title || `Chapter ${index + 1}`;
      const item = ui.chapterList.appendChild(document.createElement("li"));
      const button = item.appendChild(document.createElement("button"));
      button.appendChild(document.createElement("span")).textContent = name;
      button.appendChild(document.createElement("time")).textContent = clockTime(start, duration);
      button.addEventListener("click", () => onChosen(frame));
      ui.chapterMarks.appendChild(document.createElement("span")).style.left = `${(100 * frame) / recording.frames}%`;
      return { frame, name, button };
    });
    ui.chapters.hidden = this.#chapters.length === 0;
    ui.chapter.textContent = "";
  }

  /** @param {number} position In frames. */
  follow(position) {
    const { name = "", button } = this.#chapters.findLast(({ frame }) => frame <= position) ?? {};
    if (button === this.#currentButton) return;
    this.#currentButton?.removeAttribute("aria-current");
    this.#currentButton = button;
    ui.chapter.textContent = name;
    if (!button) return;
    button.setAttribute("aria-current", "true");
    // The list alone scrolls, and only as far as it must.
    const list = ui.chapterList;
    const least = button.offsetTop + button.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, least), button.offsetTop);
  }
}
