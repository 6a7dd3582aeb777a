// Events of the page that Go is told of as they happen.

import { globals, native } from "../core/builtins.js";
import { describe } from "../core/problem.js";
import { signal } from "../core/signals.js";
import "./astray.js";
import "./clipboard.js";
import "./edits.js";
import "./secrets.js";

/**
 * How many downloads this document has asked for. Biloba has to stay under Chrome's limit on
 * downloads in quick succession, and Chrome's own event comes too late for that.
 */
export let downloadsRequested = 0;

globals.navigation?.addEventListener("navigate", (/** @type {{downloadRequest: string | null}} */ event) => {
  if (event.downloadRequest === null) return;
  downloadsRequested++;
  signal("download");
});

// The browser refuses to submit a form with an invalid field, and says so only in a tooltip.
native.listen("invalid", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  signal("invalid", describe(field) + ": " + field.validationMessage);
}, true);
