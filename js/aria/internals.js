// The role, name and states that a custom element gives itself through ElementInternals. Only the
// caller of attachInternals can read them, so that method is wrapped before the page's scripts run.

import { first, native } from "../core/builtins.js";
import { cached } from "../core/cache.js";

/** @type {WeakMap<Element, Record<string, any>>} */
const internalsByElement = new WeakMap();

HTMLElement.prototype.attachInternals = new Proxy(HTMLElement.prototype.attachInternals, {
  apply(target, element, args) {
    const internals = native.apply(target, element, args);
    internalsByElement.set(element, internals);
    return internals;
  },
});

/** @param {Element} element */
export function internalsOf(element) {
  return internalsByElement.get(element);
}

/**
 * What a custom element has in place of an absent role or aria-* attribute, or null.
 * @param {Element} element
 * @param {string} attribute
 * @returns {string | null}
 */
export function defaultAttribute(element, attribute) {
  const internals = internalsByElement.get(element);
  return internals ? (internals[cached(propertyFor, attribute)] ?? null) : null;
}

/**
 * "ariaValueNow" for "aria-valuenow", or "" if ElementInternals has no such ARIA property.
 * @param {string} attribute
 */
function propertyFor(attribute) {
  if (attribute === "role") return attribute;
  return first(native.keys(ElementInternals.prototype), (key) => "aria-" + key.slice(4).toLowerCase() === attribute) ?? "";
}
