// Which elements handle a press themselves. A script cannot list an element's listeners, so they are
// noted as they are added. The listeners are not wrapped.

import { native } from "../core/builtins.js";

const pressTypes = ["click", "dblclick", "auxclick", "contextmenu", "mousedown", "mouseup", "pointerdown", "pointerup"];
const isPressType = Set.prototype.has.bind(new native.Set(pressTypes));

const listening = new WeakSet();
const note = listening.add.bind(listening);
const isNoted = listening.has.bind(listening);

EventTarget.prototype.addEventListener = new Proxy(EventTarget.prototype.addEventListener, {
  apply(target, self, args) {
    const result = native.apply(target, self, args);
    if (self && isPressType(args[0])) note(self);
    return result;
  },
});

const { matches } = Element.prototype;

/**
 * Element.matches, even on a form with a field of that name.
 * @param {Element} element
 * @param {string} css
 * @returns {boolean}
 */
export const is = (element, css) => native.apply(matches, element, [css]);

/**
 * Whether the element has, or has had, a handler for a press. React, which listens at its root,
 * gives each element with an onClick an empty onclick.
 * @param {Element} element
 */
export function handlesPresses(element) {
  for (let i = 0; i < pressTypes.length; i++) if (/** @type {any} */ (element)["on" + pressTypes[i]]) return true;
  return isNoted(element);
}
