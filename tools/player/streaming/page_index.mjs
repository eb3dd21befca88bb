import { BAD_HEADER, NOT_RINGLET } from "./headers.mjs";
import { LONGEST_PAGE, Page, goodPages, mayBeOgg } from "./ogg.mjs";
import { PagedStream } from "./paged_stream.mjs";

/** @typedef {{start: number, end: number}} Hole Bytes that have not been fetched. No good page lies across its ends. */

/**
 * A hole in which a stream may begin or end.
 * @typedef {object} Doubt
 * @property {Hole} hole
 * @property {number} share How far through it to look, from 0 to 1.
 * @property {number} [pageSize] Of the audio near it.
 */

const NEIGHBOURS = 4; // pages on each side of a hole
const SUSPECT_GROWTH = 1.4;

/** What is known of a file: the pages that have been fetched, the holes between them, and the streams that they make. */
export class PageIndex {
  /** @type {Hole[]} */
  holes = [{ start: 0, end: Infinity }];
  /** @type {Page[]} In order. */
  #pages = [];
  /** @type {Map<Page, PagedStream>} By their headers' pages. */
  #streams = new Map();
  #hasStrayBytes = false;

  get isDamaged() {
    const streams = [...this.#streams.values()];
    return this.#hasStrayBytes || streams.some((each) => each.isDamaged || !(each.isClosed || this.holes.length > 0));
  }

  /**
   * Find the pages in a piece of a hole.
   * @param {Uint8Array} bytes
   * @param {number} offset Theirs in the file.
   * @param {number} fileSize Infinity while it is unknown.
   * @returns {{taken: number, pages: number}} How many of the bytes are done with, and the pages among them.
   */
  take(bytes, offset, fileSize) {
    const end = offset + bytes.length;
    if (offset === 0 && (fileSize === 0 || !mayBeOgg(bytes))) throw new Error(NOT_RINGLET);
    this.holes = this.holes
      .map((hole) => ({ start: hole.start, end: Math.min(hole.end, fileSize) }))
      .filter((hole) => hole.start < hole.end);
    const hole = this.holes.find((each) => each.start <= offset && offset < each.end);
    if (!hole) return { taken: 0, pages: 0 };

    const pages = goodPages(bytes, offset);
    const pagesEnd = pages.at(-1)?.end ?? offset;
    const from = offset === hole.start ? offset : Math.min(pages[0]?.offset ?? Infinity, offset + LONGEST_PAGE);
    const to = end >= hole.end ? hole.end : Math.max(pagesEnd, end - LONGEST_PAGE);
    if (from >= to) return { taken: 0, pages: 0 };
    if (from === 0 && !(pages[0]?.offset === 0 && pages[0].isFirst)) throw new Error(BAD_HEADER);
    this.#hasStrayBytes ||= pages.reduce((total, { size }) => total + size, 0) < to - from;
    const cutShort = end === fileSize && Page.at(bytes.subarray(pagesEnd - offset), pagesEnd);
    if (cutShort && cutShort.isCutShort && !cutShort.isFirst) pages.push(cutShort);

    for (const page of pages) if (page.isFirst) this.#streams.set(page, new PagedStream(page));
    this.#pages = this.#pages.concat(pages).sort((one, other) => one.offset - other.offset);
    const remains = [
      { start: hole.start, end: from },
      { start: to, end: hole.end },
    ];
    this.holes.splice(this.holes.indexOf(hole), 1, ...remains.filter(({ start, end }) => start < end));
    return { taken: to - offset, pages: pages.length };
  }

  /**
   * Until these are settled, the file's streams and their lengths are unknown.
   * @param {boolean} isWary Also doubt a hole that is long for its pages, since joined streams may share a serial.
   * @returns {Doubt[]}
   */
  doubts(isWary) {
    let next = 0;
    return this.holes.flatMap((hole) => {
      while (this.#pages[next]?.offset < hole.start) next++;
      const [before, after] = [this.#pages[next - 1], this.#pages[next]];
      if (!before || before.isFirst || before.isLast) return { hole, share: 0 };
      if (!after || after.isFirst || after.isCutShort) return { hole, share: 1 };
      const pageSize = this.#pageSizeNear(next);
      const pagesBetween = after.sequence - before.sequence - 1;
      const isOneStream = before.serial === after.serial && pagesBetween > 0 && before.granule < after.granule;
      const isSuspect = isWary && hole.end - hole.start > SUSPECT_GROWTH * pagesBetween * pageSize;
      return isOneStream && !isSuspect ? [] : { hole, share: 0.5, pageSize };
    });
  }

  /** Each stays the same object as more of its pages arrive. */
  streams() {
    /** @type {Map<PagedStream, Page[]>} */
    const following = new Map();
    /** @type {Page[]} */
    let pages = [];
    for (const page of this.#pages) {
      const stream = this.#streams.get(page);
      if (stream) following.set(stream, (pages = []));
      else pages.push(page);
    }
    for (const [stream, pages] of following) stream.follow(pages);
    return [...following.keys()];
  }

  /** @param {number} index */
  #pageSizeNear(index) {
    const near = this.#pages.slice(Math.max(index - NEIGHBOURS, 0), index + NEIGHBOURS);
    const audio = near.filter(({ granule }) => granule > 0);
    return audio.reduce((total, { size }) => total + size, 0) / audio.length;
  }
}
