// Telling and showing what a damaged file has lost.
/** @import { Recording } from "../engine/recording.mjs" */
import { clock } from "../engine/clock.mjs";

const MOST_GAPS_NAMED = 3;

/**
 * @param {string} name
 * @param {string[]} damage
 * @param {Recording} recording
 */
export function damageWarning(name, damage, recording) {
  if (damage.length === 0) return "";
  const places = recording.gaps
    .slice(0, MOST_GAPS_NAMED)
    .map(({ first, end }) => `from ${clock(recording, first)} to ${clock(recording, end)}`);
  if (recording.gaps.length > places.length) places.push(`${recording.gaps.length - places.length} more`);
  const loss = places.length > 0 ? ` Speech is lost ${new Intl.ListFormat("en-GB").format(places)}.` : "";
  return `${name} is damaged: ${damage.join("; ")}.${loss} The rest plays.`;
}

/**
 * @param {HTMLElement} line It stands for the whole recording.
 * @param {Recording} recording
 */
export function markGaps(line, { gaps, frames }) {
  line.replaceChildren();
  for (const { first, end } of gaps) {
    const { style } = line.appendChild(document.createElement("span"));
    style.left = `${(100 * first) / frames}%`;
    style.width = `${(100 * (end - first)) / frames}%`;
  }
}
