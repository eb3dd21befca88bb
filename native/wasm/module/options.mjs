// From a caller's options to the C's. Their types are checked here, and their ranges there.
/** @import { Instance } from "./instance.mjs" */
import { classOf } from "./bytes.mjs";

/**
 * @typedef {object} EncoderOptions
 * @property {number} [kbps] The mean rate of the packets, for all channels together.
 * @property {"narrow" | "wide" | "full"} [band] Coded at 8, 16 or 48 kHz. By default wide, or narrow for 8000 Hz.
 * @property {number} [effort] How hard to search, from 1 (fastest) to 4.
 * @property {number} [maxBytes] The largest packet to make.
 * @property {boolean} [constant] Hold the rate in every packet (CBR), and not just on average.
 * @property {boolean} [dtx] Send next to nothing in pauses.
 * @property {number} [redundancy] The part of `kbps`, up to half, that repeats the start of earlier packets (FEC).
 * @property {number} [reach] How far back the redundancy may go, up to 1 s. At 0, only to the packet before.
 * @property {number} [channels] 1 or 2. The samples of two lie side by side, left first.
 * @property {number} [packetMs] 20, 40, 60, 80, 100 or 120.
 * @property {number} [version] Of the format. By default the oldest that will do: the full band and those three need 2.
 */

const LARGEST_INT = 2 ** 31 - 1;
const BAND_NUMBERS = new Map([
  ["narrow", 1],
  ["wide", 2],
  ["full", 3],
]);

/** @type {Map<string, (value: unknown, name: string) => number>} */
const CONVERSIONS = new Map([
  ["kbps", asNumber],
  ["band", asBand],
  ["effort", asInt],
  ["maxBytes", asInt],
  ["constant", asFlag],
  ["dtx", asFlag],
  ["redundancy", asNumber],
  ["reach", asNumber],
  ["channels", asInt],
  ["packetMs", asInt],
  ["version", asInt],
]);

/**
 * Set the options for the C's next call.
 * @param {Instance} instance
 * @param {number} rate
 * @param {EncoderOptions} options
 */
export function chooseOptions({ call }, rate, options) {
  call.choose_defaults(asInt(rate, "the sample rate"));
  for (const [name, value] of Object.entries(options)) {
    const convert = CONVERSIONS.get(name);
    if (!convert) throw new TypeError(`the options are ${[...CONVERSIONS.keys()].join(", ")}; there is no "${name}"`);
    if (value !== undefined) call[`set_${name}`](convert(value, name));
  }
}

/** @param {unknown} options */
export function checkIsOptions(options) {
  if (classOf(options) !== "Object") throw wrongValue("the options", "an object, such as { kbps: 12 }", options);
}

/**
 * @param {string} subject
 * @param {string} wanted
 * @param {unknown} value
 */
export function wrongValue(subject, wanted, value) {
  const plain = typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : value;
  const isObject = Object(value) === value;
  return new TypeError(`${subject} must be ${wanted}, not ${isObject ? `of type ${classOf(value)}` : String(plain)}`);
}

/**
 * One that is too large for the C is clamped, since it would wrap round.
 * @param {unknown} value
 * @param {string} name
 */
export function asInt(value, name) {
  if (!Number.isInteger(value)) throw wrongValue(name, "a whole number", value);
  return Math.min(Math.max(Number(value), -LARGEST_INT), LARGEST_INT);
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asNumber(value, name) {
  if (typeof value !== "number") throw wrongValue(name, "a number", value);
  return value;
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asFlag(value, name) {
  if (value !== true && value !== false && value !== 0 && value !== 1) throw wrongValue(name, "true or false", value);
  return Number(value);
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function asBand(value, name) {
  const number = typeof value === "string" && BAND_NUMBERS.get(value);
  if (!number) throw wrongValue(name, '"narrow", "wide" or "full"', value);
  return number;
}
