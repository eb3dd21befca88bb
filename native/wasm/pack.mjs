// npm packs only what lies in tools/player, so these are put there while it does: node pack.mjs add|remove
import { copyFile, rm } from "node:fs/promises";
import process from "node:process";

const ROOT = new URL("../../", import.meta.url);
const BORROWED = { "weights.f16": "codec/enhancer/weights.f16", LICENSE: "LICENSE", "README.md": "docs/web.md" };

for (const [name, source] of Object.entries(BORROWED)) {
  const copy = new URL(`tools/player/${name}`, ROOT);
  await (process.argv[2] === "add" ? copyFile(new URL(source, ROOT), copy) : rm(copy, { force: true }));
}
