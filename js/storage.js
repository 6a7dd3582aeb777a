// localStorage and sessionStorage.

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
