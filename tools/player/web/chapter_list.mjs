/** @import { Recording } from "../engine/recording.mjs" */
import { ChapterButtons } from "../dom/chapter_buttons.mjs";
import { chaptersOf } from "../engine/chapters.mjs";
import { ui } from "./elements.mjs";

/** A recording's chapters, as buttons that go to them and as marks over the seek bar. */
export class ChapterList {
  #buttons;

  /**
   * @param {Recording} recording
   * @param {(frame: number) => void} onChosen
   */
  constructor(recording, onChosen) {
    const chapters = chaptersOf(recording).map((chapter) => ({ ...chapter, place: recording.frameAt(chapter.start) }));
    this.#buttons = new ChapterButtons(ui.chapterList, chapters, recording.secondsBefore(recording.frames), onChosen);
    ui.chapterMarks.replaceChildren();
    for (const { place } of chapters) {
      ui.chapterMarks.appendChild(document.createElement("span")).style.left = `${(100 * place) / recording.frames}%`;
    }
    ui.chapters.hidden = chapters.length === 0;
    ui.chapter.textContent = "";
  }

  /** @param {number} position In frames. */
  follow(position) {
    const name = this.#buttons.follow(position);
    if (name !== ui.chapter.textContent) ui.chapter.textContent = name;
  }
}
