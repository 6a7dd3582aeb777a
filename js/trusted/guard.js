// The guard checks that a real press arrives at the intended element, since the page can change
// between choosing the point and pressing it.

import { first, members, native, scriptsAreOff } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { signal } from "../core/signals.js";
import { reaches, takesPressFor } from "./reach.js";

const pressEvents = ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "auxclick", "dblclick", "contextmenu", "touchstart", "touchend"];

/**
 * Removes the guard. It gives true if one was still in place, which means that no press reached the element.
 * @type {() => boolean}
 */
let unguard = () => false;

/**
 * Watches for the next trusted press. One that reaches the element is reported to Go. One that
 * misses is hidden from the page, so that Go can safely press again.
 * @param {Element | null} element null in a parent frame, where any press is a miss
 * @param {string} token
 */
export function guard(element, token) {
  unguard();
  if (scriptsAreOff()) return;
  let missed = false;
  /** @param {Event} event */
  const watch = (event) => {
    if (!event.isTrusted) return;
    const hit = /** @type {Element} */ (first(event.composedPath(), (node) => members(/** @type {Node} */ (node)).nodeType === 1));
    if (event.type === "pointerdown") {
      const { clientX: x, clientY: y } = /** @type {PointerEvent} */ (event);
      if (!missed && element && (reaches(hit, element) || takesPressFor(hit, element, { x, y }))) {
        signal("act", token);
        unguard();
        return;
      }
      missed = true;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of pressEvents) native.listen(type, watch, { capture: true, passive: false });
  unguard = () => {
    for (const type of pressEvents) native.unlisten(type, watch, true);
    unguard = () => false;
    return true;
  };
}

reads.unguard = () => unguard();
