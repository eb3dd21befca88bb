// "Header" and "Tags" in docs/container.md.
/** @import { Page } from "./ogg.mjs" */
import { beginsWith, fieldsOf } from "./ogg.mjs";

export const NOT_RINGLET = "this is not a Ringlet stream";
export const BAD_HEADER = "the stream's header is damaged, cut short or invalid";
const HEADER_SIZES = [NaN, 17, 24]; // by version
const BAND_RATES = [8000, 16000, 48000];
const TAGS_MAGIC = "RingTags";
const TAG_ENTRY = /^(_*[a-z\d]\w*)=(.*)$/is;

/** @param {Page} page One with the flag "first". */
export function readHeader(page) {
  const [packet, ...others] = page.packets();
  if (!packet || !beginsWith(packet, "Ringlet\0")) throw new Error(NOT_RINGLET);
  const [version = 1, band, channels] = packet.subarray(8);
  if (version < 1 || version > 2)
    throw new Error(`the stream's format version, ${version}, is not one that this reads`);
  const isAlone = others.length === 0 && !page.spans && !page.isLast && page.granule === 0 && page.sequence === 0;
  if (!isAlone || packet.length < HEADER_SIZES[version]) throw new Error(BAD_HEADER);

  const fields = fieldsOf(packet);
  const sourceChannels = fields.getUint16(11, true);
  const sourceRate = fields.getUint32(13, true);
  const [frames, skip, firstFrame] =
    version === 1 ? [1, 0, 0] : [packet[17], fields.getUint32(18, true), fields.getUint16(22, true)];
  const isCodable = band <= version && channels >= 1 && channels <= version && frames >= 1 && frames <= 6;
  if (!isCodable || sourceChannels === 0 || sourceRate < 1000 || sourceRate > 768000) throw new Error(BAD_HEADER);
  return { version, rate: BAND_RATES[band], channels, packetMs: 20 * frames, sourceRate, skip, firstFrame };
}

/**
 * @param {Uint8Array} packet
 * @returns {Map<string, string> | undefined} Nothing, if it breaks the rules.
 */
export function readTags(packet) {
  if (!beginsWith(packet, TAGS_MAGIC)) return;
  const tags = new Map();
  for (let end = TAGS_MAGIC.length; end < packet.length;) {
    const start = end + 2;
    end = start + packet[end] + 256 * packet[end + 1];
    const [, name, value] = TAG_ENTRY.exec(strictText(packet.subarray(start, end))) ?? [];
    if (!name || end > packet.length) return;
    if (!tags.has(name)) tags.set(name, value);
  }
  return tags;
}

/** @param {Uint8Array} bytes If they are not UTF-8, the text is empty. */
function strictText(bytes) {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return "";
  }
}
