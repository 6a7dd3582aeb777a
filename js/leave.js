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

/**
 * Makes the document's last act the removal of what the tab would carry over. The page's own
 * farewell handlers are cut off, so that they write nothing afterwards.
 * @param {boolean} keepState
 */
function leave(keepState) {
  /** @param {Event} event */
  const wipe = (event) => {
    if (setWindowName) native.apply(setWindowName, window, [""]);
    if (keepState) return;
    event.stopImmediatePropagation();
    for (const area of storageAreas) {
      try {
        if (area) native.apply(clearStorage, native.apply(area, window, []), []);
      } catch {
        // An opaque origin has no storage.
      }
    }
  };
  for (const type of ["pagehide", "visibilitychange", "unload"]) native.listen(type, wipe, true);
}
