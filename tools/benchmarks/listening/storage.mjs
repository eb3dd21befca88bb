/** @import { Session } from "./session.mjs" */

/** The session as the browser keeps it, for a reload and for every tab that shows the same test. */
export class StoredSession {
  #name;
  /** @type {string | null} What this tab last read or wrote. */
  #known = null;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
  }

  /** @returns {Session | null} The session, if another tab or an earlier visit has stored one that is new to this tab. */
  newer() {
    try {
      const stored = localStorage.getItem(this.#name);
      return stored === this.#known ? null : JSON.parse((this.#known = stored) ?? "null");
    } catch {
      return null;
    }
  }

  /**
   * @param {Session} session
   * @returns {boolean} False where the browser allows no storage.
   */
  write(session) {
    try {
      const text = JSON.stringify(session);
      localStorage.setItem(this.#name, text);
      this.#known = text;
      return true;
    } catch {
      return false;
    }
  }
}
