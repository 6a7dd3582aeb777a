// The page's part in cleaning a tab for the next spec.

// A deferred fetch is sent after its document is gone, and no event announces it.
if (globals.fetchLater) {
  globals.fetchLater = new Proxy(globals.fetchLater, {
    apply(target, self, args) {
      signal("taint", "a call of fetchLater");
      return native.apply(target, self, args);
    },
  });
}

const storageAreas = map(["localStorage", "sessionStorage"], (name) => native.descriptor(window, name)?.get);
const clearStorage = Storage.prototype.clear;
const setWindowName = native.descriptor(window, "name")?.set;
const readCookies = native.descriptor(Document.prototype, "cookie")?.get;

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
  try {
    for (const area of storageAreas) if (area) native.apply(clearStorage, native.apply(area, window, []), []);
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
