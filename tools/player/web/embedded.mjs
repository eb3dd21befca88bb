// The files that page.py puts into the page, in base64.
import { find } from "../dom/find.mjs";

/** @param {string} id */
export function embeddedBytes(id) {
  const text = atob(find(`#${id}`, HTMLScriptElement).text);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** @param {string} id */
export function embeddedGzip(id) {
  const packed = new Blob([embeddedBytes(id)]).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * Chromium loads no worklet from a blob: address in a page at a file: address.
 * @param {string} id
 */
export function embeddedScriptAddress(id) {
  return `data:text/javascript;base64,${find(`#${id}`, HTMLScriptElement).text}`;
}
