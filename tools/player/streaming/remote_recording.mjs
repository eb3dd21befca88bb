/** @import { Hole } from "./page_index.mjs" */
/** @import { PagedStream } from "./paged_stream.mjs" */
import { packetsNeeded } from "../engine/renderer.mjs";
import { FULL_RATE, Timeline } from "../engine/timeline.mjs";
import { PageIndex } from "./page_index.mjs";
import { RemoteFile } from "./remote_file.mjs";

const PROBE_BYTES = 8192; // until the size of the pages is known
const PROBE_PAGES = 2.25; // a whole page lies within any two
const FEWEST_BYTES = 2048; // that are worth a request
const WARY_ROUNDS = 8;
const REQUEST_SECONDS = 12;
const MARGIN_SECONDS = 2; // before a place that is reckoned from the mean bit rate
const RECKONINGS = 3; // then every other guess is by halves, since the rate must be uneven
const PATIENCE_MILLISECONDS = 1000; // for a whole file and so its exact length, from a server with no ranges

/** A file on a server, of which only what is wanted is fetched. All play at one rate, and so share an AudioContext. */
export class RemoteRecording extends Timeline {
  #file;
  #index = new PageIndex();
  #onUpdate;
  #onError;
  #wanted = { first: 0, end: 0 };
  #isFetching = false;
  #isInDoubt = false;
  #isPatient = true;
  #patience;
  #surveyRounds = 0;
  #guesses = 0;

  /**
   * It begins by finding the streams, their tags and their lengths.
   * @param {string} url
   * @param {() => void} onUpdate Called when there is more, once it is open.
   * @param {(error: unknown) => void} onError Called when it gives up. `want` starts it again.
   */
  constructor(url, onUpdate, onError) {
    super(FULL_RATE);
    this.#file = new RemoteFile(url);
    this.#onUpdate = onUpdate;
    this.#onError = onError;
    this.#patience = setTimeout(() => {
      this.#isPatient = false;
      if (this.isGrowing) this.#announce();
    }, PATIENCE_MILLISECONDS);
    queueMicrotask(() => void this.#fetchAll());
  }

  get isOpen() {
    return this.frames > 0 && !(this.isGrowing && this.#isPatient);
  }

  /** In what has been fetched so far. */
  get isDamaged() {
    return this.#index.isDamaged;
  }

  /** In seconds. While it grows, this is an estimate, or Infinity. */
  get duration() {
    const known = this.secondsBefore(this.frames);
    return this.isGrowing ? known * Math.max(this.#file.roughSize / this.#index.holes[0].start, 1) : known;
  }

  /** Put its requests before those of recordings that nobody waits for. */
  hurry() {
    this.#file.isUrgent = true;
  }

  close() {
    clearTimeout(this.#patience);
    this.#file.close();
  }

  /**
   * Fetch what these frames need, in place of those that were wanted before.
   * @param {number} first
   * @param {number} end
   */
  want(first, end) {
    if (first < this.#wanted.first || first >= this.#wanted.end) this.#guesses = 0;
    this.#wanted = { first, end };
    if (!this.#isFetching) queueMicrotask(() => void this.#fetchAll());
  }

  /**
   * @param {number} first
   * @param {number} end
   */
  has(first, end) {
    if (this.#isInDoubt || !super.has(first, end) || this.#lack(first, end)) return false;
    if (!this.isGrowing) return true;
    const part = this.partAt(end - 1);
    return part !== this.parts.at(-1) || packetsNeeded(this, end - 1, end - 1).end <= part.packets.length;
  }

  async #fetchAll() {
    if (this.#isFetching) return;
    this.#isFetching = true;
    try {
      for (let requests; !this.#file.isClosed && (requests = this.#nextRequests()).length > 0;) {
        const failure = (await Promise.allSettled(requests)).find((result) => result.status === "rejected");
        if (failure) throw failure.reason;
      }
    } catch (error) {
      if (!this.#file.isClosed) this.#onError(error);
    } finally {
      this.#isFetching = false;
    }
  }

  #nextRequests() {
    const doubts = this.#doubts();
    if (doubts.length > 0) {
      this.#surveyRounds++;
      return doubts.map(({ hole, share, pageSize }) => {
        const length = pageSize ? Math.max(PROBE_PAGES * pageSize, FEWEST_BYTES) : PROBE_BYTES;
        const place = hole.start + share * (hole.end - hole.start - length);
        return this.#fetch(hole, share > 0 && this.#file.hasRanges ? place : hole.start, length);
      });
    }
    if (this.#isInDoubt) this.#update(); // wariness has run out
    const lack = this.#lack(this.#wanted.first, this.#wanted.end);
    if (!lack) return [];
    const { hole, share, bytesPerSecond } = lack;
    const size = hole.end - hole.start;
    const reckoned = share * size - MARGIN_SECONDS * bytesPerSecond;
    const length = Math.max(REQUEST_SECONDS * bytesPerSecond, PROBE_BYTES);
    this.#guesses = share > 0 ? this.#guesses + 1 : 0;
    const isByHalves = this.#guesses > RECKONINGS && this.#guesses % 2 === 0;
    return [this.#fetch(hole, hole.start + (isByHalves ? size / 2 : reckoned), length)];
  }

  #doubts() {
    return this.#index.doubts(this.frames === 0 && this.#surveyRounds < WARY_ROUNDS);
  }

  /**
   * The first hole that these frames need, and how far through it their first packet should be.
   * @param {number} first
   * @param {number} end
   */
  #lack(first, end) {
    for (const part of this.parts.filter((part) => part.end > first && part.first < end)) {
      const needed = packetsNeeded(this, Math.max(first, part.first), Math.min(end, part.end) - 1);
      for (const stretch of /** @type {PagedStream} */ (part.packets).absent(needed.first, needed.end)) {
        const hole = this.#index.holes.find(({ start }) => start >= stretch.firstByte && start < stretch.endByte);
        if (!hole) continue;
        const packets = stretch.end - stretch.first;
        const share = Math.max(needed.first - stretch.first, 0) / packets;
        return { hole, share, bytesPerSecond: (1000 * (hole.end - hole.start)) / (packets * part.packetMs) };
      }
    }
  }

  /**
   * Fetch about this piece of a hole. If that holds no page, go on to the hole's end, and then back to its start.
   * @param {Hole | undefined} hole
   * @param {number} place
   * @param {number} length
   */
  async #fetch(hole, place, length) {
    for (length = Math.ceil(length); hole; length *= 2) {
      const start = Math.floor(Math.min(place, hole.end - length));
      if (await this.#scan(start < hole.start + FEWEST_BYTES ? hole.start : start, length, hole.end)) return;
      hole = this.#index.holes.find(({ start }) => start === hole?.start);
      place = Infinity;
    }
  }

  /**
   * Read on from `offset`, in growing steps, until a page is found.
   * @param {number} offset
   * @param {number} step
   * @param {number} limit
   * @returns {Promise<boolean>} Whether one was.
   */
  async #scan(offset, step, limit) {
    let pending = new Uint8Array();
    let hasFound = false;
    /** @param {Uint8Array} bytes */
    const take = (bytes) => {
      const joined = new Uint8Array(pending.length + bytes.length);
      joined.set(pending);
      joined.set(bytes, pending.length);
      const { taken, pages } = this.#index.take(joined, offset, this.#file.size);
      pending = joined.subarray(taken);
      offset += taken;
      hasFound ||= pages > 0;
      if (taken > 0) this.#update();
    };
    for (; !hasFound && offset + pending.length < Math.min(limit, this.#file.size); step *= 2) {
      const next = offset + pending.length;
      for await (const bytes of this.#file.read(next, Math.min(next + step, limit))) take(bytes);
    }
    if (!this.#file.hasRanges) {
      take(new Uint8Array()); // only now is the size known
      this.#update();
    }
    return hasFound;
  }

  #update() {
    this.isGrowing = !this.#file.hasRanges && this.#index.holes.length > 0;
    this.#isInDoubt = !this.isGrowing && this.#doubts().length > 0;
    if (this.#isInDoubt) return;
    this.layOut(this.#index.streams().map(({ playable }) => playable));
    if (this.frames === 0 && !this.isGrowing) throw new Error("it holds no audio");
    this.#announce();
  }

  #announce() {
    if (this.isOpen && !this.#file.isClosed) this.#onUpdate();
  }
}
