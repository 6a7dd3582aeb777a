// Values computed from the DOM are kept only while the page cannot change, which is at most one command.

import { native, push } from "./builtins.js";

/** @type {(() => void)[]} */
const resets = [];

/**
 * Registers the function that empties a module's own cache.
 * @param {() => void} reset
 */
export function onResetCaches(reset) {
  push(resets, reset);
}

/** @type {Map<Function, Map<any, any>> | null} */
let results = null;

/** Empties every cache. Call it whenever the page may have changed. */
export function resetCaches() {
  results = null;
  for (let i = 0; i < resets.length; i++) resets[i]();
}

/**
 * Calls compute(key), unless its result has been cached since the last resetCaches.
 * @template K, V
 * @param {(key: K) => V} compute
 * @param {K} key
 * @returns {V}
 */
export function cached(compute, key) {
  results ??= new native.Map();
  let cache = results.get(compute);
  if (!cache) results.set(compute, (cache = new native.Map()));
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = compute(key)));
  return value;
}
