// Bytes and text. An AudioWorklet has no TextDecoder or TextEncoder, so UTF-8 goes by way of percent escapes.

export const NO_BYTES = new Uint8Array();

/**
 * The name of a value's class. Unlike `instanceof`, it holds for a value from another frame.
 * @param {unknown} value
 */
export function classOf(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/**
 * @param {ArrayBuffer | ArrayBufferView} source
 * @param {string} subject
 */
export function asBytes(source, subject) {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (classOf(source) === "ArrayBuffer") return new Uint8Array(source);
  throw new TypeError(`${subject} must be an ArrayBuffer or a Uint8Array`);
}

/** @param {Uint8Array[]} parts */
export function joinBytes(parts) {
  const whole = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

/** @param {Uint8Array} bytes */
export function fromUtf8(bytes) {
  return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""));
}

/** @param {string} text Half of a surrogate pair becomes "?", as in Python. */
export function toUtf8(text) {
  const escapes = encodeURIComponent(text.replace(/\p{Surrogate}/gu, "?")).match(/%..|./g) ?? [];
  return Uint8Array.from(escapes, (each) => (each.length > 1 ? parseInt(each.slice(1), 16) : each.charCodeAt(0)));
}
