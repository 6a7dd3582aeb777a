// Reading the attributes from which roles, names and states are computed.

import { filter, map, split, trim } from "../core/builtins.js";

/**
 * getAttribute, even on a form where a field with that name shadows the method.
 * @type {(element: Element, name: string) => string | null}
 */
export const attributeOf = Function.prototype.call.bind(Element.prototype.getAttribute);

/**
 * An attribute that holds a keyword, in lower case, or "".
 * @param {Element} element
 * @param {string} name
 */
export function keywordOf(element, name) {
  const value = attributeOf(element, name);
  return value ? trim(value).toLowerCase() : "";
}

/**
 * The elements that an attribute lists by id, or that a script assigned to ariaLabelledByElements.
 * @param {Element} element
 * @param {"aria-labelledby" | "aria-owns"} name
 * @returns {ArrayLike<Element>}
 */
export function referencedElements(element, name) {
  const ids = attributeOf(element, name);
  if (ids === null) return [];
  if (!ids) return (name === "aria-labelledby" && element.ariaLabelledByElements) || [];
  const root = /** @type {Document} */ (element.getRootNode());
  return /** @type {Element[]} */ (filter(map(split(ids, /\s+/), (id) => root.getElementById?.(id)), (found) => found));
}
