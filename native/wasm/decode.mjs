// A decoder for `ringlet verify`: node decode.mjs IN.rlt OUT.raw [MODULE.wasm]
import { readFile, writeFile } from "node:fs/promises";
import process from "node:process";

import { Ringlet } from "../../tools/player/ringlet.mjs";

const [source, target, wasm] = process.argv.slice(2);
if (!source || !target) throw new Error("usage: node decode.mjs IN.rlt OUT.raw [MODULE.wasm]");
if (wasm) Ringlet.use({ wasm: await readFile(wasm) });
const { samples } = await Ringlet.decode(await readFile(source));
await writeFile(target, samples);
