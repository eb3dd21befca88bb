// "Pages" in docs/container.md. The C reader takes only whole files, and would have to be fetched to tell a duration.

export const LONGEST_PAGE = 65307;
const CAPTURE = "OggS\0";
const FLAGS_AT = 5;
const GRANULE_AT = 6;
const SERIAL_AT = 14;
const SEQUENCE_AT = 18;
const CHECKSUM_AT = 22;
const SEGMENTS_AT = 26;
const LACING_AT = 27;
const FULL_SEGMENT = 255;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/**
 * @param {Uint8Array} bytes
 * @param {string} text In ASCII.
 */
export function beginsWith(bytes, text) {
  return [...text].every((letter, index) => bytes[index] === letter.charCodeAt(0));
}

/** @param {Uint8Array} bytes */
export function fieldsOf({ buffer, byteOffset, length }) {
  return new DataView(buffer, byteOffset, length);
}

export class Page {
  #bytes;
  #lacing;

  /**
   * The page that these bytes begin with, unchecked, if its capture, fields and lacing are among them.
   * @param {Uint8Array} bytes
   * @param {number} offset Theirs in the file.
   */
  static at(bytes, offset) {
    if (beginsWith(bytes, CAPTURE) && bytes.length >= LACING_AT + bytes[SEGMENTS_AT]) return new Page(bytes, offset);
  }

  /**
   * @param {Uint8Array} bytes
   * @param {number} offset
   */
  constructor(bytes, offset) {
    const fields = fieldsOf(bytes);
    this.#lacing = bytes.subarray(LACING_AT, LACING_AT + bytes[SEGMENTS_AT]);
    this.offset = offset;
    this.size = this.#lacing.reduce((size, segment) => size + 1 + segment, LACING_AT);
    this.end = offset + this.size;
    this.#bytes = bytes.subarray(0, this.size);
    this.isCutShort = bytes.length < this.size;
    this.isContinued = Boolean(bytes[FLAGS_AT] & 1);
    this.isFirst = Boolean(bytes[FLAGS_AT] & 2);
    this.isLast = Boolean(bytes[FLAGS_AT] & 4);
    this.spans = this.isContinued || this.#lacing.at(-1) === FULL_SEGMENT;
    this.granule = Number(fields.getBigUint64(GRANULE_AT, true));
    this.serial = fields.getUint32(SERIAL_AT, true);
    this.sequence = fields.getUint32(SEQUENCE_AT, true);
  }

  isGood() {
    if (this.isCutShort) return false;
    let crc = 0;
    for (let at = 0; at < this.size; at++) {
      const byte = at >= CHECKSUM_AT && at < SEGMENTS_AT ? 0 : this.#bytes[at];
      crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
    }
    return crc === fieldsOf(this.#bytes).getInt32(CHECKSUM_AT, true);
  }

  /** Those that are wholly there. */
  packets() {
    const packets = [];
    let start = LACING_AT + this.#lacing.length;
    let end = start;
    for (const segment of this.#lacing) {
      end += segment;
      if (segment === FULL_SEGMENT || end > this.#bytes.length) continue;
      packets.push(this.#bytes.subarray(start, end));
      start = end;
    }
    return packets;
  }
}

/**
 * The good pages in a piece of a file.
 * @param {Uint8Array} bytes
 * @param {number} offset Theirs in the file.
 */
export function goodPages(bytes, offset) {
  const pages = [];
  let badPages = 0;
  for (let at = 0; (at = bytes.indexOf(CAPTURE.charCodeAt(0), at)) >= 0;) {
    const page = Page.at(bytes.subarray(at), offset + at);
    if (page?.isGood()) {
      pages.push(page);
      at += page.size;
    } else if (page && ++badPages > 1000 + at / 1000) {
      throw new Error("the stream is too damaged to read");
    } else {
      at++;
    }
  }
  return pages;
}

/**
 * Whether the first bytes of a file, however few, could be those of a page.
 * @param {Uint8Array} bytes
 */
export function mayBeOgg(bytes) {
  return beginsWith(bytes, CAPTURE.slice(0, bytes.length));
}
