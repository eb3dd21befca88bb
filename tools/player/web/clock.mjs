/** @import { Recording } from "./recording.mjs" */

/**
 * A frame's time as 1:02:03, 2:03, or 0:03.4 in a recording of under a minute.
 * @param {Recording} recording
 * @param {number} frame
 */
export function clock(recording, frame) {
  const tenths = Math.floor((10 * recording.samplesBefore(frame)) / recording.rate);
  const seconds = Math.floor(tenths / 10);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  /** @param {number} number */
  const padded = (number) => String(number).padStart(2, "0");
  const fraction = recording.samplesBefore(recording.frames) < 60 * recording.rate ? `.${tenths % 10}` : "";
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}${fraction}`;
}
