// The other end of nolace.py. Each line in is a stream: its packets in hexadecimal, with spaces between them.
// Each line out is that stream's samples in hexadecimal, as floats. An empty first line says that all is ready.
import { createRequire } from "node:module";
import { join } from "node:path";
import { argv, cwd, stdin, stdout } from "node:process";
import { createInterface } from "node:readline";
import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";

// A plain import would look beside this file, and not in the user's folder or NODE_PATH.
const entry = createRequire(join(cwd(), "any.js")).resolve(argv[2]);
const { OpusMLDecoder } = await import(pathToFileURL(entry).href);

const options = { sampleRate: Number(argv[3]), channels: 1, speechQualityEnhancement: "nolace" };
stdout.write("\n");
for await (const line of createInterface({ input: stdin })) {
  const decoder = new OpusMLDecoder(options);
  await decoder.ready;
  const decoded = decoder.decodeFrames(line.split(" ").map((packet) => Buffer.from(packet, "hex")));
  if (decoded.errors.length) throw new Error(decoded.errors[0].message);
  const [samples] = decoded.channelData;
  stdout.write(`${Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength).toString("hex")}\n`);
  decoder.free();
}
