// Messages to Go that cannot wait for a command's reply. internal/engine/signals.go reads them.

/** @type {Record<string, any>} */
const globals = window;

/** @type {((message: string) => void) | undefined} */
const binding = globals._bilobaSignal;
delete globals._bilobaSignal;

/**
 * @param {string} kind
 * @param {string} [detail]
 */
function signal(kind, detail = "") {
  binding?.(kind + ":" + detail);
}

/** The ids of the watchers that js/watch.js has started in this document. */
const watchers = new native.Set();

/** How many downloads this document has asked for. Chrome's own event comes too late to pace by. */
let downloadsRequested = 0;

globals.navigation?.addEventListener("navigate", (/** @type {{downloadRequest: string | null}} */ event) => {
  if (event.downloadRequest === null) return;
  downloadsRequested++;
  signal("download");
});

// Artifacts leave out whatever has been in a password field.
native.listen("input", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.composedPath()[0]);
  if (field.type === "password") signal("secret", field.value);
}, true);

// The browser refuses to submit a form with such a field, and says so only in a bubble.
native.listen("invalid", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  signal("invalid", describe(field) + ": " + field.validationMessage);
}, true);
