// The instance and the enhancer's models, which are loaded once and shared.
/** @import { Block } from "./heap.mjs" */
import { asBytes } from "./bytes.mjs";
import { Instance } from "./instance.mjs";

/**
 * @typedef {object} Files
 * @property {BufferSource | WebAssembly.Module | Promise<BufferSource | WebAssembly.Module>} [wasm] ringlet.wasm.
 * @property {BufferSource} [weights] The enhancer's weights.f16.
 */

// Memory never shrinks. So an instance that has passed this size takes no more work, and goes with its last object.
const FULL_INSTANCE_BYTES = 64 * 2 ** 20;

/** @type {Files} */
const supplied = {};
/** @type {WebAssembly.Module | undefined} */
let compiled;
/** @type {Promise<Instance> | undefined} */
let shared;
/** @type {WeakMap<Instance, Map<boolean, Block>>} Those of the latest weights, by whether they look ahead. */
let models = new WeakMap();

/**
 * Supply the enhancer's weights, or the module where it cannot be loaded from beside this file.
 * @param {Files} files
 */
export function use(files) {
  if (files.wasm && files.wasm !== supplied.wasm) compiled = shared = undefined;
  if ("weights" in files && files.weights !== supplied.weights) models = new WeakMap();
  Object.assign(supplied, files);
}

/** @returns {Promise<Instance>} */
export async function sharedInstance() {
  const loading = (shared ??= loadInstance());
  try {
    const instance = await loading;
    if (instance.memory.buffer.byteLength < FULL_INSTANCE_BYTES) return instance;
  } catch (error) {
    if (shared === loading) shared = undefined; // so that the next call tries again
    throw error;
  }
  if (shared === loading) shared = undefined;
  return sharedInstance();
}

/**
 * @param {Instance} instance
 * @param {boolean} lookAhead
 * @returns {Block}
 */
export function sharedModel(instance, lookAhead) {
  const loaded = models.get(instance) ?? new Map();
  if (!loaded.has(lookAhead)) models.set(instance, loaded.set(lookAhead, loadModel(instance, lookAhead)));
  return loaded.get(lookAhead);
}

async function loadInstance() {
  if (compiled) return Instance.create(compiled);
  const { wasm } = supplied;
  const source = await (wasm ?? loadFromBeside());
  const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source);
  if (wasm === supplied.wasm) compiled = module;
  return Instance.create(module);
}

/** @returns {Promise<BufferSource>} */
async function loadFromBeside() {
  if (!globalThis.URL) throw new Error("ringlet.wasm cannot be fetched from here: give it to Ringlet.use");
  const url = new URL("ringlet.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that bundlers leave it alone
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/**
 * @param {Instance} instance
 * @param {boolean} lookAhead
 */
function loadModel(instance, lookAhead) {
  if (!supplied.weights) throw new Error("the enhancer needs its weights: give them to Ringlet.use");
  const { call } = instance;
  const weights = asBytes(supplied.weights, "the weights");
  const copy = instance.store(weights);
  try {
    return instance.construct(call.model_size(), (model) =>
      call.load_model(model, copy.address, weights.length, Number(lookAhead)),
    );
  } finally {
    copy.free();
  }
}
