// The page's part in cleaning a tab for the next spec.

/**
 * Passes each result of a method, where the document has it, through a function.
 * @param {any} owner
 * @param {string} name
 * @param {(result: any) => unknown} after
 */
function afterCalls(owner, name, after) {
  if (owner?.[name]) owner[name] = new Proxy(owner[name], { apply: (target, self, args) => after(native.apply(target, self, args)) });
}

/** @param {string} reason why only a new browser context is certain to be clean */
const tainting = (reason) => (/** @type {unknown} */ result) => {
  signal("taint", reason);
  return result;
};

// A deferred fetch is sent after its document is gone, and no event announces it.
afterCalls(window, "fetchLater", tainting("a call of fetchLater"));

// Chrome carries on with a file operation that it has queued, even after the origin has been cleared.
const usesFiles = tainting("the origin's file system");
afterCalls(globals.StorageManager?.prototype, "getDirectory", usesFiles);
afterCalls(globals.StorageBucket?.prototype, "getDirectory", usesFiles);
afterCalls(window, "webkitRequestFileSystem", usesFiles);

/** How many calls that create a store or a cookie are under way. One could finish after the clearing. */
let creating = 0;
const promiseFinally = Promise.prototype.finally;
const listenTo = EventTarget.prototype.addEventListener;
const created = () => void creating--;
for (const [owner, name] of [["CacheStorage", "open"], ["StorageBucketManager", "open"], ["CookieStore", "set"]]) {
  afterCalls(globals[owner]?.prototype, name, (promise) => {
    creating++;
    return native.apply(promiseFinally, promise, [created]);
  });
}
afterCalls(globals.IDBFactory?.prototype, "open", (request) => {
  creating++;
  map(["success", "error"], (type) => native.apply(listenTo, request, [type, created]));
  return request;
});

const storageAreas = map(["localStorage", "sessionStorage"], (name) => native.descriptor(window, name)?.get);
const { clear: clearStorage, key: storageKey, removeItem: removeStorageItem } = Storage.prototype;
const setWindowName = native.descriptor(window, "name")?.set;
const readCookies = native.descriptor(Document.prototype, "cookie")?.get;

/**
 * When the browser clears the origin, the renderer's copy gets back each value whose write has not
 * been confirmed. Only the removal of its key overrules such a write: clear does not.
 * @param {Storage} storage
 */
function emptyStorage(storage) {
  for (let key; (key = native.apply(storageKey, storage, [0])) !== null; ) native.apply(removeStorageItem, storage, [key]);
  native.apply(clearStorage, storage, []);
}

// The keys that the page has cleared can no longer be removed.
Storage.prototype.clear = new Proxy(clearStorage, {
  apply(target, self, args) {
    const [local] = storageAreas;
    if (local && self?.length && self === native.apply(local, window, [])) signal("taint", "a call of localStorage.clear");
    return native.apply(target, self, args);
  },
});

/** @type {{keepState: boolean} | undefined} */
let leaving;

/**
 * The document's last act: it removes what the tab would carry over, and cuts off the page's own
 * farewell handlers, so that they write nothing afterwards.
 * @param {Event} event
 */
function wipe(event) {
  if (!leaving) return;
  if (setWindowName) native.apply(setWindowName, window, [""]);
  if (leaving.keepState) return;
  event.stopImmediatePropagation();
  if (creating) signal("taint", "a write to storage that was under way");
  try {
    for (const area of storageAreas) if (area) emptyStorage(native.apply(area, window, []));
    // Cookies are written in the background, and a read waits for those writes.
    if (readCookies) native.apply(readCookies, document, []);
  } catch {
    // An opaque origin has neither.
  }
}

// The window's listeners run in the order in which they were added, capturing or not.
native.listen("pagehide", wipe, true);

/** @param {boolean} keepState */
function leave(keepState) {
  leaving = { keepState };
  if (scriptsAreOff()) wipe(new native.Event("pagehide")); // No listener would run, and no script can write later.
  // pagehide again, because document.open removes listeners.
  for (const type of ["pagehide", "visibilitychange", "unload"]) native.listen(type, wipe, true);
}
