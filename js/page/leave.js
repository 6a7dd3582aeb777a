// The page's part in cleaning a tab for the next spec. What cannot be cleaned in place is reported
// to Go with the signal "notReusable", and Go then replaces the whole browser context.

import { globals, map, native, scriptsAreOff } from "../core/builtins.js";
import { signal } from "../core/signals.js";

/**
 * Set once Go has said that the tab is about to be cleaned.
 * @type {{keepState: boolean} | undefined}
 */
let leaving;

/**
 * Wraps a method, if it exists here, so that each of its results passes through a function. It refuses
 * calls once cleaning has begun: a Chrome that makes a new frame for each document drops the old one's last signals.
 * @param {any} owner
 * @param {string} name
 * @param {(result: any) => unknown} after
 */
function interceptResults(owner, name, after) {
  if (!owner?.[name]) return;
  owner[name] = new Proxy(owner[name], {
    apply(target, self, args) {
      if (leaving && !leaving.keepState) throw new Error("the spec is over");
      return after(native.apply(target, self, args));
    },
  });
}

/**
 * Makes a function for interceptResults that tells Go not to reuse the browser context.
 * @param {string} reason why only a new one is certain to be clean
 */
const reportsNotReusable = (reason) => (/** @type {unknown} */ result) => {
  signal("notReusable", reason);
  return result;
};

// A deferred fetch is sent after its document is gone, and no event announces it.
interceptResults(window, "fetchLater", reportsNotReusable("the page called fetchLater"));

interceptResults(globals.Worker?.prototype, "terminate", () => signal("worker", "terminated"));

// Chrome carries on with a file operation that it has queued, even after the origin has been cleared.
const usesFiles = reportsNotReusable("the page used the origin's file system");
interceptResults(globals.StorageManager?.prototype, "getDirectory", usesFiles);
interceptResults(globals.StorageBucket?.prototype, "getDirectory", usesFiles);
interceptResults(window, "webkitRequestFileSystem", usesFiles);

/** How many calls that create a store or a cookie are under way. One could finish after the clearing. */
let pendingWrites = 0;
const promiseFinally = Promise.prototype.finally;
const listenTo = EventTarget.prototype.addEventListener;
const writeFinished = () => void pendingWrites--;
for (const [owner, name] of [["CacheStorage", "open"], ["StorageBucketManager", "open"], ["CookieStore", "set"]]) {
  interceptResults(globals[owner]?.prototype, name, (promise) => {
    pendingWrites++;
    return native.apply(promiseFinally, promise, [writeFinished]);
  });
}
interceptResults(globals.IDBFactory?.prototype, "open", (request) => {
  pendingWrites++;
  map(["success", "error"], (type) => native.apply(listenTo, request, [type, writeFinished]));
  return request;
});

const storageAreas = map(["localStorage", "sessionStorage"], (name) => native.descriptor(window, name)?.get);
const { clear: clearStorage, key: storageKey, removeItem: removeStorageItem, setItem: setStorageItem } = Storage.prototype;
const setWindowName = native.descriptor(window, "name")?.set;
const readCookies = native.descriptor(Document.prototype, "cookie")?.get;

/**
 * Removes the keys one by one. When the browser process clears an origin, the renderer restores each
 * value whose write has not been confirmed yet. removeItem cancels such a write, but clear does not.
 * @param {Storage} storage
 */
function emptyStorage(storage) {
  for (let key; (key = native.apply(storageKey, storage, [0])) !== null; ) native.apply(removeStorageItem, storage, [key]);
  native.apply(clearStorage, storage, []);
}

/**
 * The keys, as JSON, that localStorage.clear has removed. emptyStorage cannot list them, yet their
 * writes must be cancelled too. Go keeps them as well, for the documents that follow this one.
 * @type {Record<string, true>}
 */
const clearedKeys = Object.create(null);
const [localArea] = storageAreas;

Storage.prototype.clear = new Proxy(clearStorage, {
  apply(target, self, args) {
    if (localArea && native.apply(storageKey, self, [0]) !== null && self === native.apply(localArea, window, [])) {
      let lines = "";
      for (let i = 0, key; (key = native.apply(storageKey, self, [i])) !== null; i++) {
        const line = native.quote(key);
        if (!clearedKeys[line]) lines += line + "\n";
        clearedKeys[line] = true;
      }
      if (lines) signal("clearedKeys", lines);
    }
    return native.apply(target, self, args);
  },
});

/** Cancels the writes of clearedKeys. removeItem does that only for a key that is there. */
function cancelClearedWrites() {
  for (const line in clearedKeys) {
    const storage = localArea && native.apply(localArea, window, []);
    native.apply(setStorageItem, storage, [native.parse(line), ""]);
    native.apply(removeStorageItem, storage, [native.parse(line)]);
  }
}

/**
 * Runs as the document unloads. It removes what the tab would carry into the next spec, and stops
 * the page's own unload handlers, so that they write nothing afterwards.
 * @param {Event} event
 */
function cleanOnUnload(event) {
  if (!leaving) return;
  if (setWindowName) native.apply(setWindowName, window, [""]);
  if (leaving.keepState) return;
  event.stopImmediatePropagation();
  try {
    for (const area of storageAreas) if (area) emptyStorage(native.apply(area, window, []));
    cancelClearedWrites();
    // Cookies are written in the background, and a read waits for those writes.
    if (readCookies) native.apply(readCookies, document, []);
  } catch {
    // An opaque origin has neither storage nor cookies.
  }
  if (event.isTrusted && event.type === "pagehide") signal("unloaded");
}

// Added at the start to come before the page's: the window's listeners run in the order in which
// they were added, capturing or not.
native.listen("pagehide", cleanOnUnload, true);

/**
 * Go calls this just before it navigates away to clean the tab.
 * @param {boolean} keepState whether storage stays, and the page's unload handlers run
 * @param {string[]} [cleared] the clearedKeys of all the spec's documents
 */
export function leave(keepState, cleared = []) {
  leaving = { keepState };
  if (pendingWrites && !keepState) signal("notReusable", "the page was still opening a database, cache or bucket, or setting a cookie");
  map(cleared, (line) => (clearedKeys[line] = true));
  if (scriptsAreOff()) cleanOnUnload(new native.Event("pagehide")); // No listener would run, and no script can write later.
  // pagehide again, because document.open removes listeners.
  for (const type of ["pagehide", "visibilitychange", "unload"]) native.listen(type, cleanOnUnload, true);
}
