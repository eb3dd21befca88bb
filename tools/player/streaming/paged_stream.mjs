// "Following streams" in docs/container.md, for a stream of which only some pages have been fetched.
/** @import { Playable } from "../engine/timeline.mjs" */
/** @import { Page } from "./ogg.mjs" */
import { readHeader, readTags } from "./headers.mjs";

/** @typedef {{page: Page, first: number, end: number}} Entry A page, and the numbers of its audio packets. */

/**
 * Packets that are not at hand, and the bytes where they would be. Either damage took them, or they are not fetched yet.
 * @typedef {{first: number, end: number, firstByte: number, endByte: number}} Stretch
 */

const BAD_PAGE = "a page of the stream is malformed, or contradicts the pages before it";
const TAGS_SEQUENCE = 1;
const MOST_PACKETS_IN_A_PAGE = 255;

export class PagedStream {
  isDamaged = false;
  #header;
  /** @type {Map<string, string>} */
  #tags = new Map();
  /** @type {Entry[]} In order, from the header's on. */
  #entries;
  /** @type {{page?: Page, packets: Uint8Array[]}} The last to be split. */
  #split = { packets: [] };

  /** @param {Page} page The header's. */
  constructor(page) {
    this.#header = readHeader(page);
    this.#entries = [{ page, first: 0, end: 0 }];
  }

  /** How many packets it has, up to its last known page. */
  get length() {
    return this.#last.end;
  }

  get isClosed() {
    return this.#last.page.isLast && !this.#last.page.isCutShort;
  }

  /** @returns {Playable} */
  get playable() {
    const { rate, sourceRate, packetMs, skip } = this.#header;
    const granule = this.isClosed ? this.#last.page.granule : Math.floor((this.length * packetMs * sourceRate) / 1000);
    const sourceLength = Math.max(granule - Math.ceil((skip * sourceRate) / rate), 0);
    return { ...this.#header, length: Math.ceil((sourceLength * rate) / sourceRate), tags: this.#tags, packets: this };
  }

  /**
   * Take anew all the known pages between its header and the next stream's.
   * @param {Page[]} pages
   */
  follow(pages) {
    const counts = new Map(this.#entries.map(({ page, first, end }) => [page, end - first]));
    this.#entries.length = 1;
    for (const page of pages) {
      const last = this.#last.page;
      const isStray = last.isLast || page.serial !== last.serial || page.sequence <= last.sequence;
      this.isDamaged ||= isStray || (page.offset === last.end && page.sequence > last.sequence + 1);
      if (isStray) continue;
      if (page.isCutShort) this.#addCutShort(page);
      else if (page.sequence === TAGS_SEQUENCE) this.#addTags(page, counts.has(page));
      else this.#addAudio(page, counts.get(page) ?? page.packets().length);
    }
  }

  /**
   * A packet, if it is at hand.
   * @param {number} number
   */
  at(number) {
    const { page, first } = this.#entries[this.#entryPast(number)] ?? {};
    if (!page || number < first) return;
    if (page !== this.#split.page) this.#split = { page, packets: page.packets() };
    return this.#split.packets[number - first];
  }

  /**
   * The stretches that hold any of some packets.
   * @param {number} first
   * @param {number} end
   * @returns {Generator<Stretch>}
   */
  *absent(first, end) {
    for (let index = this.#entryPast(first); index < this.#entries.length; index++) {
      const [before, after] = [this.#entries[index - 1], this.#entries[index]];
      if (before.end >= end) return;
      if (after.first <= Math.max(before.end, first)) continue;
      yield { first: before.end, end: after.first, firstByte: before.page.end, endByte: after.page.offset };
    }
  }

  get #last() {
    return this.#entries[this.#entries.length - 1];
  }

  /**
   * The index of the first entry that holds this packet or a later one.
   * @param {number} packet
   */
  #entryPast(packet) {
    let [low, high] = [1, this.#entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#entries[middle].end > packet) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /**
   * @param {Page} page
   * @param {boolean} isRead
   */
  #addTags(page, isRead) {
    this.#entries.push({ page, first: 0, end: 0 });
    if (isRead) return;
    const packets = page.packets();
    if (page.spans || packets.length !== 1 || page.granule !== 0) throw new Error(BAD_PAGE);
    const tags = readTags(packets[0]);
    if (tags) this.#tags = tags;
    else this.isDamaged = true;
  }

  /**
   * @param {Page} page
   * @param {number} count Of its packets.
   */
  #addAudio(page, count) {
    const end = Math.ceil((1000 * page.granule) / (this.#header.packetMs * this.#header.sourceRate));
    const gap = end - count - this.length;
    const missingPages = page.sequence - Math.max(this.#last.page.sequence, TAGS_SEQUENCE) - 1;
    if (page.spans || count === 0 || gap < 0 || gap > MOST_PACKETS_IN_A_PAGE * missingPages) throw new Error(BAD_PAGE);
    this.#entries.push({ page, first: end - count, end });
  }

  /**
   * Where the file ends inside the next page, its whole packets still count.
   * @param {Page} page
   */
  #addCutShort(page) {
    const { sequence } = this.#last.page;
    if (sequence < TAGS_SEQUENCE || page.sequence !== sequence + 1 || page.isContinued) return;
    this.#entries.push({ page, first: this.length, end: this.length + page.packets().length });
  }
}
