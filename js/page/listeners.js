// Which events the page listens for, and where. A script cannot ask the browser, so each call of
// addEventListener is noted. A listener that has been removed still counts.

import { first, map, members, native, scriptsAreOff } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { closest, renderedChildren, selfAndAncestors } from "../dom/tree.js";

const { hasAttribute, matches } = Element.prototype;

/**
 * Events that serve one purpose.
 * @typedef {object} EventGroup
 * @property {string[]} handlers such as "onclick"
 * @property {WeakMap<WeakKey, number>} since when each target was first given a listener for one of them
 */

/** @type {Map<unknown, EventGroup>} by the event's type */
const groups = new native.Map();

/**
 * @param {string[]} types
 * @returns {EventGroup}
 */
function eventGroup(...types) {
  const group = { handlers: map(types, (type) => "on" + type), since: new WeakMap() };
  map(types, (type) => groups.set(type, group));
  return group;
}

export const clickEvents = eventGroup("click", "pointerdown", "mousedown", "pointerup", "mouseup", "dblclick", "auxclick", "contextmenu", "touchstart", "touchend");
export const textEvents = eventGroup("input", "change", "beforeinput", "keydown", "keyup", "keypress");
export const dropEvents = eventGroup("drop");
export const endEvents = eventGroup("transitionend", "animationend");
/** So rare that whatever listens for it listens for everything, as a framework's root does. */
export const everyEvent = eventGroup("encrypted");

// A parent may listen to a frame in which scripts are off. Chrome would not call a listener that
// was added from this frame's code, as it is through the wrapper.
if (window === top || !scriptsAreOff()) {
  EventTarget.prototype.addEventListener = new Proxy(EventTarget.prototype.addEventListener, {
    apply(target, self, args) {
      native.apply(target, self, args);
      const since = groups.get(args[0])?.since;
      if (since && !since.has(self ?? window)) since.set(self ?? window, native.now());
    },
  });
}

/**
 * Whether the target has a listener or a handler, such as onclick, for an event of the group.
 * @param {any} target
 * @param {EventGroup} group
 */
export function listensFor(target, { handlers, since }) {
  // The attribute comes first, since reading the property would compile it.
  return since.has(target) ||
    !!first(handlers, (name) => (target.nodeType === 1 && native.apply(hasAttribute, target, [name])) || typeof target[name] === "function");
}

/**
 * Element.matches, even on a form with a field of that name.
 * @param {Element} element
 * @param {string} css
 * @returns {boolean}
 */
export const is = (element, css) => native.apply(matches, element, [css]);

/**
 * The button or link that an element is part of, or else the element.
 * @param {Element} element
 */
export const controlAround = (element) => closest(element, (e) => is(e, "a,button,summary,[role=button]")) ?? element;

/**
 * Whether anything around an element, up to the window, listens for an event of the group.
 * @param {Element} element
 * @param {EventGroup} group
 */
export function isHeard(element, group) {
  return listensFor(window, group) || listensFor(document, group) ||
    !!first(selfAndAncestors(element), (e) => listensFor(e, group) || (members(e).shadowRoot && listensFor(members(e).shadowRoot, group)));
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
