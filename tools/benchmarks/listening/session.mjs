/** One listener's own order of rounds and sounds, and their ratings. */

/**
 * @typedef {object} Round As page.py writes it.
 * @property {string} clip
 * @property {number} rate
 * @property {string[]} sounds The reference comes first.
 * @property {string} key Which sound is which: JSON, in base64.
 *
 * @typedef {{ sound: number, rating: number | null }} Slot
 * @typedef {{ round: number, slots: Slot[] }} Sheet A round as this listener sees it.
 * @typedef {{ sheets: Sheet[], at: number }} Session `at` is past the last sheet once all are rated.
 */

/**
 * @param {Round[]} rounds
 * @returns {Session}
 */
export function newSession(rounds) {
  const sheets = rounds.map(({ sounds }, round) => ({
    round,
    slots: shuffled(sounds.map((_, sound) => ({ sound, rating: null }))),
  }));
  return { sheets: shuffled(sheets), at: 0 };
}

/** @param {number} place */
export function letter(place) {
  return String.fromCharCode("A".charCodeAt(0) + place);
}

/**
 * A record for each rating, with the key unsealed.
 * @param {Session} session
 * @param {Round[]} rounds
 * @returns {Record<string, string | number | null>[]}
 */
export function results(session, rounds) {
  return session.sheets.flatMap(({ round, slots }, number) => {
    const { clip, key } = rounds[round];
    const identities = JSON.parse(atob(key));
    return slots
      .map(({ sound, rating }, place) => ({
        clip,
        ...identities[sound],
        rating,
        round: number + 1,
        letter: letter(place),
      }))
      .filter(({ rating }) => rating !== null);
  });
}

/**
 * @template T
 * @param {T[]} items
 */
function shuffled(items) {
  return items
    .map((item) => ({ item, draw: Math.random() }))
    .sort((first, second) => first.draw - second.draw)
    .map(({ item }) => item);
}
