// Which events the page listens for, and where. A script cannot ask the browser, so each call of
// addEventListener is noted. A listener that has been removed still counts.

import { first, native } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { closest, renderedChildren, selfAndAncestors } from "../dom/tree.js";

const { hasAttribute, matches } = Element.prototype;

/** @type {WeakMap<object, Map<unknown, number>>} for each target and type, when its first listener was added */
const added = new WeakMap();

EventTarget.prototype.addEventListener = new Proxy(EventTarget.prototype.addEventListener, {
  apply(target, self, args) {
    native.apply(target, self, args);
    let types = added.get(self ?? window);
    if (!types) added.set(self ?? window, (types = new native.Map()));
    if (!types.has(args[0])) types.set(args[0], native.now());
  },
});

export const clickEvents = ["click", "pointerdown", "mousedown", "pointerup", "mouseup", "dblclick", "auxclick", "contextmenu", "touchstart", "touchend"];
export const textEvents = ["input", "change", "beforeinput", "keydown", "keyup", "keypress"];

/**
 * Whether the target has a listener or a handler, such as onclick, for one of the types.
 * @param {any} target
 * @param {string[]} types
 */
export function listensFor(target, types) {
  const known = added.get(target);
  // The attribute comes first, since reading the property would compile it.
  return !!first(types, (type) => known?.has(type) || (target.nodeType === 1 && native.apply(hasAttribute, target, ["on" + type])) || typeof target["on" + type] === "function");
}

/**
 * Element.matches, even on a form with a field of that name.
 * @param {Element} element
 * @param {string} css
 * @returns {boolean}
 */
export const is = (element, css) => native.apply(matches, element, [css]);

/**
 * When addEventListener first gave the target a listener for one of the types, or Infinity.
 * @param {object} target
 * @param {string[]} types
 */
export function listeningSince(target, types) {
  let earliest = Infinity;
  for (let i = 0; i < types.length; i++) earliest = Math.min(earliest, added.get(target)?.get(types[i]) ?? Infinity);
  return earliest;
}

/**
 * Whether the target listens for nearly everything, as a framework's root does. That says nothing about any one event.
 * @param {object} target
 */
export const listensForAll = (target) => (added.get(target)?.size ?? 0) > 30;

/**
 * The button or link that an element is part of, or else the element.
 * @param {Element} element
 */
export const controlAround = (element) => closest(element, (e) => is(e, "a,button,summary,[role=button]")) ?? element;

/**
 * Whether anything around an element, up to the window, listens for one of the types.
 * @param {Element} element
 * @param {string[]} types
 */
export function isHeard(element, types) {
  return listensFor(window, types) || listensFor(document, types) ||
    !!first(selfAndAncestors(element), (e) => listensFor(e, types) || (e.shadowRoot && listensFor(e.shadowRoot, types)));
}

/**
 * Whether the browser itself does something with a click on the element.
 * @param {Element} element
 */
function hasDefaultAction(element) {
  if (element.localName === "button") return is(element, "[popovertarget],[commandfor]") || (!!(/** @type {HTMLButtonElement} */ (element).form) && !is(element, "[type=button]"));
  return is(element, ":any-link,input:not([type=button]),select,textarea,label,summary,video,audio,iframe,:read-write");
}

/**
 * Whether a click on the element cannot do anything: neither the page nor the browser would respond to it.
 * @param {Element} element
 */
export function isDeaf(element) {
  if (isHeard(element, clickEvents) || closest(element, hasDefaultAction)) return false;
  let budget = 50; // A click on a wrapper reaches what it holds. Of a large one, assume that something listens.
  /** @type {(e: Element) => boolean} */
  const holdsControl = (e) => !!first(renderedChildren(e), (child) => isElement(child) &&
    (--budget < 0 || listensFor(child, clickEvents) || hasDefaultAction(child) || holdsControl(child)));
  return !holdsControl(element);
}
