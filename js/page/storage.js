// localStorage and sessionStorage.

import { map, native } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";

/** @param {"localStorage" | "sessionStorage"} name */
function storageArea(name) {
  try {
    return window[name];
  } catch {
    throw new Problem("noStorage", null, name, [location.href]);
  }
}

/**
 * Pairs rather than an object, so that any key survives, "__proto__" too.
 * @param {Storage} area
 */
function storageItems(area) {
  const keys = map({ length: Object.getOwnPropertyDescriptor(Storage.prototype, "length")?.get?.call(area) }, (_, i) => Storage.prototype.key.call(area, i) ?? "");
  return map(keys.sort(), (key) => [key, Storage.prototype.getItem.call(area, key)]);
}

/**
 * @param {Storage} area
 * @param {[string, string][]} items
 */
function replaceStorage(area, items) {
  Storage.prototype.clear.call(area);
  for (const [key, value] of items) Storage.prototype.setItem.call(area, key, value);
}

reads.storageItem = (_, name, key) => storageArea(name).getItem(key);
reads.storageItems = () => storageItems(storageArea("localStorage"));

actions.storageCall = (_, name, method, ...args) => {
  const area = storageArea(name);
  return () => native.apply(Storage.prototype[method], area, args);
};
actions.replaceStorage = (_, items) => () => replaceStorage(storageArea("localStorage"), items);
