// Chapters are tags, as in Vorbis comments: CHAPTER001=00:01:02.500 and CHAPTER001NAME=text.
/** @import { Timeline } from "./timeline.mjs" */

/** @typedef {{start: number, title: string}} Chapter Its start is in seconds. With no name, its title is empty. */

const CHAPTER_TAG = /^chapter(\d{3,})(name)?$/i;
const CHAPTER_TIME = /^(\d+):([0-5]?\d):([0-5]?\d(?:\.\d+)?)$/;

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
  /** @type {Map<string, {time?: string, title?: string}>} */
  const byNumber = new Map();
  for (const [name, value] of tags) {
    const [, number, isName] = CHAPTER_TAG.exec(name) ?? [];
    if (number) byNumber.set(number, { [isName ? "title" : "time"]: value, ...byNumber.get(number) });
  }
  return [...byNumber.values()]
    .map(({ time = "", title = "" }) => ({ start: chapterSeconds(time), title }))
    .filter(({ start }) => start >= 0)
    .sort((one, other) => one.start - other.start);
}

/** @param {string} time */
function chapterSeconds(time) {
  const [, hours, minutes, seconds] = CHAPTER_TIME.exec(time.trim()) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}
