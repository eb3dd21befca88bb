// The element's enhancer. This file lies beside the weights, so that a bundle looks for them beside itself.
import { WIDE_RATE } from "./engine/timeline.mjs";
import { Ringlet } from "./ringlet.mjs";

/** @type {Promise<boolean> | undefined} */
let loading;

/** Whether the enhancer can be used. Unless the page has given it weights, those beside the element are fetched. */
export function loadEnhancer() {
  return (loading ??= tryEnhancer()
    .catch(fetchWeights)
    .catch((error) => {
      console.warn(`<ringlet-audio> plays without the enhancer: ${error.message}`);
      loading = undefined;
      return false;
    }));
}

async function tryEnhancer() {
  (await Ringlet.createDecoder(WIDE_RATE, { enhance: true, lookAhead: true })).close();
  return true;
}

async function fetchWeights() {
  const url = new URL("weights.f16", import.meta.url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  Ringlet.use({ weights: await response.arrayBuffer() });
  return tryEnhancer();
}
