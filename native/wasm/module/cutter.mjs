// A file to one with shorter packets.
import { asBytes } from "./bytes.mjs";
import { sharedInstance } from "./loading.mjs";
import { asInt, checkIsOptions } from "./options.mjs";

/**
 * A file with only the start of each packet, and the same tags and length. Packets that damage took become empty ones.
 * @param {ArrayBuffer | ArrayBufferView} source The bytes of a .rlt file.
 * @param {{maxBytes: number}} options The longest packet to leave.
 * @returns {Promise<Uint8Array<ArrayBuffer>>} Rejected if the file must be refused.
 */
export async function cut(source, options) {
  const file = asBytes(source, "a file");
  checkIsOptions(options);
  const maxBytes = asInt(options.maxBytes, "maxBytes");
  if (maxBytes < 1) throw new RangeError(`maxBytes must be 1 or more, not ${maxBytes}`);
  const instance = await sharedInstance();
  const cutter = instance.heap.allocate(instance.call.cutter_size());
  const copy = instance.store(file);
  try {
    instance.check(instance.call.cut_file(cutter.address, copy.address, file.length, maxBytes));
    return instance.takeOutput();
  } finally {
    instance.takeOutput(); // or the start of a file that was refused would lead the next
    copy.free();
    cutter.free();
  }
}
