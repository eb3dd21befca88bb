/** @import { Channel } from "../engine/channel.mjs" */

/**
 * One bar for each packet in view, as tall as it is long: the part that is kept, the part that is cut, or lost.
 * One that damage took has no length, and is drawn as tall as can be.
 * @param {HTMLCanvasElement} canvas
 * @param {Channel} channel
 * @param {number} first
 * @param {number} frames How many fit across.
 */
export function drawPacketBars(canvas, channel, first, frames) {
  const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
  const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const style = getComputedStyle(canvas);
  const [kept, cut, lost] = ["--kept", "--cut", "--lost"].map((name) => style.getPropertyValue(name));
  const { recording } = channel;
  const inView = Math.min(frames, recording.frames - first);
  const numbers = Array.from({ length: inView }, (_, index) => recording.packetAt(first + index));
  const scale = height / Math.max(1, ...numbers.map((packet) => recording.packets[packet].length));
  numbers.forEach((packet, index) => {
    const { length } = recording.packets[packet];
    const left = Math.round((index * width) / frames);
    const across = Math.round(((index + 1) * width) / frames) - left;
    context.fillStyle = cut;
    context.fillRect(left, height, across, -scale * length);
    context.fillStyle = channel.isLost(packet) ? lost : kept;
    context.fillRect(left, height, across, -scale * Math.min(length, channel.mostBytes));
    context.fillStyle = lost;
    if (recording.missing.has(packet)) context.fillRect(left, 0, across, height);
  });
}
