// Reading the attributes from which roles, names and states are computed.

import { filter, map, members, split, trim } from "../core/builtins.js";
import { defaultAttribute, internalsOf } from "./internals.js";

/** @type {(element: Element, name: string) => string | null} */
const getAttribute = Function.prototype.call.bind(Element.prototype.getAttribute);

/**
 * An attribute, or else what the element's ElementInternals give for it.
 * @param {Element} element
 * @param {string} name
 */
export function attributeOf(element, name) {
  return getAttribute(element, name) ?? defaultAttribute(element, name);
}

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
  if (!ids) return (name === "aria-labelledby" && (ids === null ? internalsOf(element) : members(element))?.ariaLabelledByElements) || [];
  const root = members(/** @type {Document} */ (members(element).getRootNode()));
  return /** @type {Element[]} */ (filter(map(split(ids, /\s+/), (id) => root.getElementById?.(id)), (found) => found));
}
