/** @import { Timeline } from "../engine/timeline.mjs" */
import { Channel } from "../engine/channel.mjs";
import { Renderer } from "../engine/renderer.mjs";
import { WIDE_RATE } from "../engine/timeline.mjs";
import { STEADY_PACE, Transport } from "../engine/transport.mjs";
import { Ringlet } from "../ringlet.mjs";
import { loadEnhancer } from "../enhancer.mjs";

/** @typedef {Awaited<ReturnType<typeof openSound>>} Sound */

/**
 * The engine, set up for a recording. An element holds one only while it plays.
 * @param {Timeline} recording
 * @param {boolean} enhance
 */
export async function openSound(recording, enhance) {
  const decoder = await Ringlet.createDecoder(WIDE_RATE);
  const renderer = new Renderer(decoder, new Channel(recording));
  renderer.isEnhanced = enhance && (await loadEnhancer());
  const transport = new Transport(renderer, recording);
  transport.pace = STEADY_PACE;
  return {
    transport,
    close() {
      transport.pause();
      decoder.close();
    },
  };
}
