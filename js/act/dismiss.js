// Light dismiss: a click outside a popover, or outside a dialog with closedby="any", closes it.

import { filter, first, includes, map, members, native, push } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { closest } from "../dom/tree.js";
import { is } from "../page/listeners.js";
import { liesAt } from "./target.js";

/** @import { Point } from "../dom/geometry.js" */

const { addEventListener } = EventTarget.prototype;
const { getElementsByTagName } = Document.prototype;

/**
 * The popovers and dialogs that have opened, in that order. Searching for them would slow every click on a large page.
 * @type {HTMLElement[]}
 */
let opened = [];

/** @param {Event} event */
function noteToggle(event) {
  const element = /** @type {HTMLElement} */ (event.target);
  if (/** @type {ToggleEvent} */ (event).newState !== "open") return;
  opened = filter(opened, (e) => e !== element && members(e).isConnected);
  push(opened, element);
}

/** @param {EventTarget} root */
const watch = (root) => native.apply(addEventListener, root, ["beforetoggle", noteToggle, true]);

// The event does not leave a shadow root, so one is watched once a click or a call may open something in it.
native.listen("beforetoggle", noteToggle, true);
native.listen("click", (event) => map(event.composedPath(), (node) => /** @type {Node} */ (node).nodeType === 11 && watch(node)), true);
for (const [prototype, name] of /** @type {[Record<string, any>, string][]} */ ([
  [HTMLElement.prototype, "showPopover"], [HTMLElement.prototype, "togglePopover"], [HTMLDialogElement.prototype, "show"], [HTMLDialogElement.prototype, "showModal"],
])) {
  prototype[name] &&= new Proxy(prototype[name], {
    apply(target, self, args) {
      if (self?.isConnected) watch(self.getRootNode());
      return native.apply(target, self, args);
    },
  });
}

/** The popovers that a click can dismiss and the dialogs that are open, the topmost last. */
function openLayers() {
  // A dialog can also be open from the start.
  const layers = filter(/** @type {HTMLCollectionOf<HTMLElement>} */ (native.apply(getElementsByTagName, document, ["dialog"])), (e) => !includes(opened, e));
  map(opened, (e) => push(layers, e));
  return filter(layers, (e) => members(e).isConnected && members(e).popover !== "manual" && is(e, "dialog[open],:popover-open"));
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
  const popovers = filter(layers, (e) => members(e).popover && is(e, ":popover-open"));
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
