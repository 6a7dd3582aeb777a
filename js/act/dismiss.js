// Light dismiss: a click outside a popover, or outside a dialog with closedby="any", closes it.

import { filter, first, includes, map, native, push, queryIn } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { closest } from "../dom/tree.js";
import { is } from "./listeners.js";
import { liesAt } from "./target.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * The open popovers and dialogs, in the order in which they opened. The event does not leave a
 * shadow root, so those in one are missing.
 * @type {EventTarget[]}
 */
let opened = [];
native.listen("beforetoggle", (event) => {
  opened = filter(opened, (e) => e !== event.target && /** @type {Node} */ (e).isConnected);
  if (event.target && /** @type {ToggleEvent} */ (event).newState === "open") push(opened, event.target);
}, true);

/**
 * The popovers that a click can dismiss and the dialogs that are open, the topmost last.
 * @returns {HTMLElement[]}
 */
function openLayers() {
  /** @type {HTMLElement[]} */
  const found = [];
  /** @param {Node} root */
  const search = (root) => {
    map(queryIn(root, "dialog[open],[popover]:popover-open"), (e) => push(found, /** @type {HTMLElement} */ (e)));
    const all = queryIn(root, "*");
    for (let i = 0, count = all.length; i < count; i++) if (all[i].shadowRoot) search(/** @type {ShadowRoot} */ (all[i].shadowRoot));
  };
  search(document);
  const layers = /** @type {HTMLElement[]} */ (filter(opened, (e) => includes(found, e)));
  map(found, (e) => includes(layers, e) || push(layers, e));
  return filter(layers, (e) => e.popover !== "manual");
}

/**
 * Closes what a click was outside of.
 * @param {Element} pressed
 * @param {Element} released
 * @param {Point} point
 * @returns {Promise<Element | undefined>} the dialog that has closed, if any
 */
export async function lightDismiss(pressed, released, point) {
  const layers = openLayers();
  if (!layers.length) return undefined;
  const popovers = filter(layers, (e) => e.popover && is(e, ":popover-open"));
  /** How many of the popovers stay: those up to the last that holds the element, or is opened by it. */
  const kept = (/** @type {Element} */ element) => {
    let count = popovers.length;
    const belongs = (/** @type {any} */ e) => includes([e, e.popoverTargetElement, e.commandForElement], popovers[count - 1]);
    while (count && !closest(element, belongs)) count--;
    return count;
  };
  const stay = kept(pressed);
  if (stay === kept(released)) for (let i = popovers.length; i-- > stay; ) if (is(popovers[i], ":popover-open")) popovers[i].hidePopover();

  const dialog = /** @type {any} */ (filter(layers, (e) => is(e, "dialog[open]")).pop());
  const isInside = (/** @type {Element} */ element) => (element === dialog ? liesAt(dialog, point) : closest(element, (e) => e === dialog));
  if (dialog?.closedBy === "any" && !first([pressed, released], isInside)) dialog.requestClose();
  await runMicrotasks();
  return dialog?.open ? undefined : dialog;
}
