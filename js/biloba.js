// The entry of the core script, which defines window._biloba in every document.
//
// A module imports only from its own folder and from those above it in this list:
//
//   core/        the page's original built-ins, running a command, and replying to Go
//   dom/         the rendered tree, geometry, visibility and text
//   aria/        roles, accessible names and states
//   find/        from a selector to elements
//   page/        the document as a whole: storage, timers, events that Go is told of, cleaning
//   read/        operations that read elements
//   act/         operations that change elements, with synthetic events
//   trusted/     preparing and checking the real input that Go sends through Chrome
//   locate/      the generator of locators, which only ondemand/ imports
//   record/      "biloba record", which runs in an isolated world and is not in the core
//   ondemand/    seldom needed, so not in the core: Go sends each with the command that needs it
//
// The scripts in standalone/ import from no other folder, because they also run in workers.
//
// A module adds its operations to the tables in core/operations.js when it is imported, so a new
// module with operations or listeners needs an import here. Run `go generate ./...` after any change.

import { coreExports } from "biloba:core-exports";
import { renewListeners } from "./core/builtins.js";
import { resetCaches } from "./core/cache.js";
import { run } from "./core/operations.js";
import { report, settle } from "./core/outcome.js";
import { hiddenFromAccessibility } from "./aria/hidden.js";
import { accessibleName } from "./aria/names.js";
import { roleOf } from "./aria/roles.js";
import { leave } from "./page/leave.js";
import "./page/beacons.js";
import "./page/connectivity.js";
import "./page/document.js";
import "./page/events.js";
import "./page/ondemand_state.js";
import "./page/settled.js";
import "./page/storage.js";
import "./page/timers.js";
import "./read/element.js";
import "./read/properties.js";
import "./act/drag.js";
import "./act/focus.js";
import "./act/forms.js";
import "./act/pointer.js";
import "./act/properties.js";
import "./act/scroll.js";
import "./trusted/aim.js";
import "./trusted/drag.js";
import "./trusted/guard.js";
import "./trusted/hit.js";
import "./trusted/motion.js";

/**
 * An element's role, name and hidden state as locators compute them, for use in a script or in DevTools.
 * @param {Element} element
 */
function accessibility(element) {
  resetCaches();
  const seen = { role: roleOf(element), name: accessibleName(element), hidden: hiddenFromAccessibility(element) };
  resetCaches();
  return seen;
}

/**
 * Runs a bundled module of ondemand/, which adds its operations. Go sends it with every command
 * that needs it, so its top-level variables start afresh each time.
 * @param {(coreExports: object) => void} module
 */
function load(module) {
  module(coreExports());
}

renewListeners();

Object.defineProperty(window, "_biloba", { configurable: false, value: Object.freeze({ run, load, report, settle, leave, accessibility }) });
