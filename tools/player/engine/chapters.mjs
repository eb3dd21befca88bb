// Chapters are tags, as in Vorbis comments: CHAPTER001=00:01:02.500 and CHAPTER001NAME=text.
/** @import { Timeline } from "./timeline.mjs" */

/** @typedef {{start: number, title: string}} Chapter Its start is in seconds. With no name, its title is empty. */

const CHAPTER_TAG = /^chapter(\d{3,9})([a-z_]\w*)?$/i;
const CHAPTER_TIME = /^\d{1,9}(:[0-5]?\d){0,2}(\.\d*)?$/;

/** @param {string} name */
export function isChapterTag(name) {
  return CHAPTER_TAG.test(name);
}

/**
 * A recording's chapters in order of time. One whose time cannot be read, or lies past its stream's end, is left out.
 * @param {Timeline} recording
 * @returns {Chapter[]}
 */
export function chaptersOf({ parts, rate }) {
  return parts.flatMap(({ tags, firstSample, endSample }) =>
    chaptersInTags(tags)
      .filter(({ start }) => start * rate < endSample - firstSample)
      .map(({ start, title }) => ({ start: firstSample / rate + start, title })),
  );
}

/** @param {Map<string, string>} tags */
function chaptersInTags(tags) {
  /** @type {Map<number, Record<string, string>>} */
  const byNumber = new Map();
  for (const [name, value] of tags) {
    const [, digits, field = ""] = CHAPTER_TAG.exec(name) ?? [];
    if (digits) byNumber.set(Number(digits), { [field.toUpperCase()]: value, ...byNumber.get(Number(digits)) });
  }
  return [...byNumber.values()]
    .map(({ "": time = "", NAME: title = "" }) => ({ start: chapterSeconds(time.trim()), title }))
    .filter(({ start }) => start >= 0)
    .sort((one, other) => one.start - other.start);
}

/** @param {string} time */
function chapterSeconds(time) {
  return CHAPTER_TIME.test(time) ? time.split(":").reduce((total, field) => 60 * total + Number(field), 0) : NaN;
}
