/** @import { Recording } from "./recording.mjs" */

/**
 * A time as 1:02:03, 2:03, or 0:03.4 in a recording of under a minute.
 * @param {number} time In seconds.
 * @param {number} duration Of the recording.
 */
export function clockTime(time, duration) {
  const tenths = Math.floor(Math.round(1e6 * time) / 1e5);
  const seconds = Math.floor(tenths / 10);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  /** @param {number} number */
  const padded = (number) => String(number).padStart(2, "0");
  const fraction = duration < 60 ? `.${tenths % 10}` : "";
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}${fraction}`;
}

/**
 * The same for a frame.
 * @param {Recording} recording
 * @param {number} frame
 */
export function clock(recording, frame) {
  return clockTime(recording.secondsBefore(frame), recording.secondsBefore(recording.frames));
}
