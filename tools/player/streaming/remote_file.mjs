const RETRY_SECONDS = [0.25, 0.5, 1, 2, 4, 8];
const FIRST_CONTACT_RETRIES = 2; // a refusal by CORS looks just like a network that is down
const STALL_SECONDS = 20;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;
const FILE_CHANGED = "the file has changed on the server";

/** The bytes could not be had. */
export class FetchError extends Error {
  /**
   * @param {string} message
   * @param {boolean} mayPass Whether it is worth asking again.
   */
  constructor(message, mayPass) {
    super(message);
    this.mayPass = mayPass;
  }
}

/** A file on a server, read by HTTP ranges if the server has them. */
export class RemoteFile {
  /** Infinity while it is unknown. */
  size = Infinity;
  /** What a server with no ranges announces. If it compresses the file, that is too little. */
  roughSize = Infinity;
  /** @type {boolean | undefined} Unknown until the server has answered. */
  hasRanges;
  /** Whether a listener waits, so that it should pass other requests in the browser's queue. */
  isUrgent = false;
  #url;
  #closing = new AbortController();

  /** @param {string} url */
  constructor(url) {
    this.#url = url;
  }

  get isClosed() {
    return this.#closing.signal.aborted;
  }

  close() {
    this.#closing.abort();
  }

  /**
   * The bytes from `start` to `end` as they come, or with no ranges to the end of the file. A dropped connection is
   * taken up where it broke off.
   * @param {number} start
   * @param {number} end
   */
  async *read(start, end) {
    for (let failures = 0; start < this.#stopFor(end);) {
      const before = start;
      try {
        for await (const bytes of this.#request(start, end)) {
          start += bytes.length;
          yield bytes;
        }
        if (start === before && start < this.size) throw new FetchError("the server sent nothing", true);
      } catch (error) {
        if (start > before) failures = 0;
        const retries = this.hasRanges === undefined ? FIRST_CONTACT_RETRIES : RETRY_SECONDS.length;
        const failure = error instanceof FetchError ? error : this.#connectionFailure();
        if (this.isClosed || !failure.mayPass || failures === retries) throw failure;
        await new Promise((resolve) => setTimeout(resolve, 1000 * RETRY_SECONDS[failures++]));
      }
    }
  }

  /** @param {number} end */
  #stopFor(end) {
    return this.hasRanges === false ? this.size : Math.min(end, this.size);
  }

  #connectionFailure() {
    const isFirst = this.hasRanges === undefined;
    const reason = isFirst
      ? "the server cannot be reached, or does not allow this page (CORS)"
      : "the connection is lost";
    return new FetchError(reason, true);
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  async *#request(start, end) {
    this.#closing.signal.throwIfAborted();
    const request = new AbortController();
    const abort = () => {
      clearTimeout(watchdog);
      request.abort();
    };
    let watchdog = setTimeout(abort, 1000 * STALL_SECONDS);
    this.#closing.signal.addEventListener("abort", abort);
    try {
      const { response, offset } = await this.#respond(start, end, request.signal);
      const reader = response.body?.getReader();
      let position = offset;
      while (reader && position < this.#stopFor(end)) {
        clearTimeout(watchdog);
        watchdog = setTimeout(abort, 1000 * STALL_SECONDS);
        const { value: bytes } = await reader.read();
        if (!bytes) break;
        const wanted = bytes.subarray(Math.max(start - position, 0), this.#stopFor(end) - position);
        position += bytes.length;
        if (wanted.length > 0) yield wanted;
      }
      if (this.hasRanges === false && position >= start) this.size = position;
      // Aborting a response that has all but ended would cost its connection.
      if (response.status === PARTIAL_CONTENT && position <= end) await reader?.read();
    } finally {
      this.#closing.signal.removeEventListener("abort", abort);
      abort();
    }
  }

  /**
   * A response, and the offset in the file at which its body begins.
   * @param {number} start
   * @param {number} end
   * @param {AbortSignal} signal
   * @returns {Promise<{response: Response, offset: number}>}
   */
  async #respond(start, end, signal) {
    const priority = this.isUrgent ? "high" : "low";
    const headers = new Headers(this.hasRanges === false ? {} : { Range: `bytes=${start}-${this.#stopFor(end) - 1}` });
    const response = await fetch(this.#url, { headers, signal, priority });
    const { ok, status } = response;
    if (status === RANGE_NOT_SATISFIABLE) throw new FetchError(start > 0 ? FILE_CHANGED : "the file is empty", false);
    if (!ok) throw new FetchError(`the server answered with status ${status}`, PASSING_STATUSES.includes(status));
    if (status !== PARTIAL_CONTENT) {
      this.hasRanges ??= false;
      this.roughSize = contentLength(response);
      return { response, offset: 0 };
    }

    const [, first = start, size] = /^bytes (\d+)-\d+\/(\d+)?/i.exec(response.headers.get("Content-Range") ?? "") ?? [];
    if (this.size === Infinity) this.size = size ? Number(size) : await this.#askSize(signal);
    if (size && Number(size) !== this.size) throw new FetchError(FILE_CHANGED, false);
    this.hasRanges = this.size < Infinity;
    if (Number(first) > start) throw new FetchError("the server sent the wrong range", false);
    if (this.hasRanges) return { response, offset: Number(first) };
    if (!headers.has("Range")) throw new FetchError("the server sends only a part of the file", false);
    void response.body?.cancel();
    return this.#respond(start, end, signal);
  }

  /**
   * Another origin hides Content-Range unless it is told not to, but never Content-Length.
   * @param {AbortSignal} signal
   */
  async #askSize(signal) {
    // With a range, the browser asks for no compression.
    const options = { method: "HEAD", headers: { Range: "bytes=0-" }, signal };
    const response = await fetch(this.#url, options).catch(() => undefined);
    return response?.ok ? contentLength(response) : Infinity;
  }
}

/** @param {Response} response */
function contentLength({ headers }) {
  return Number(headers.get("Content-Length")) || Infinity;
}
