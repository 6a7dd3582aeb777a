// The methods of a Locator, which narrow or widen a list of matches.

import { filter, map, native } from "../core/builtins.js";
import { isInSight } from "../dom/state.js";
import { closest, inDocumentOrder, renderedParent } from "../dom/tree.js";
import { ariaState } from "../aria/states.js";
import { compile, evaluateXPath } from "./query.js";
import { findAll } from "./select.js";
import { hasName, hasText } from "./wording.js";

/** @import { Selector } from "./select.js" */

/**
 * @typedef {object} Refinement
 * @property {string} kind
 * @property {string} value
 * @property {number} number
 * @property {Selector} selector
 * @property {boolean} [anyCase]
 */

/** @typedef {(found: ArrayLike<Element>, refinement: Refinement) => ArrayLike<Element>} Refiner */

/**
 * @param {(element: Element, refinement: Refinement) => unknown} wanted
 * @returns {Refiner}
 */
const filterBy = (wanted) => (found, refinement) => filter(found, (element) => wanted(element, refinement));

/**
 * Keeps what another refiner would drop.
 * @param {string} kind
 * @returns {Refiner}
 */
const opposite = (kind) => (found, refinement) => {
  const dropped = setOf(refiners[kind](found, refinement));
  return filter(found, (element) => !dropped.has(element));
};

/** @type {Record<string, Refiner>} */
export const refiners = {
  name: filterBy((element, { value, anyCase }) => hasName(element, value, true, anyCase)),
  nameContains: filterBy((element, { value, anyCase }) => hasName(element, value, false, anyCase)),
  level: filterBy((element, { number }) => ariaState(element, "level") === number),
  state: filterBy((element, { value }) => ariaState(element, /** @type {"checked"} */ (value)) === true),
  containingText: filterBy((element, { value, anyCase }) => hasText(element, value, false, anyCase)),
  notContainingText: opposite("containingText"),
  not: opposite("and"),
  notwithin: opposite("within"),
  notcontaining: opposite("containing"),
  visible: filterBy(isInSight),
  nth: (found, { number }) => filter(found, (_, i) => i === number),
  last: (found) => filter(found, (_, i) => i === found.length - 1),

  nameMatching(found, refinement) {
    const pattern = compile(refinement); // Also when nothing is left to match, so that a mistake in it is reported.
    return filter(found, (element) => hasName(element, pattern, false));
  },

  and(found, { selector }) {
    const others = setOf(findAll(selector));
    return filter(found, (element) => others.has(element));
  },

  or(found, { selector }) {
    const union = setOf(found);
    map(findAll(selector), (element) => union.add(element));
    return inDocumentOrder(union);
  },

  within(found, { selector }) {
    const scopes = setOf(findAll(selector));
    return filter(found, (element) => closest(renderedParent(element), (ancestor) => scopes.has(ancestor)));
  },

  containing(found, { selector }) {
    if (selector.kind === "xpath" && selector.value[0] === ".") return filter(found, (element) => evaluateXPath(selector.value, element).length);
    const ancestors = new native.Set();
    map(findAll(selector), (inner) => {
      for (let e = renderedParent(inner); e && !ancestors.has(e); e = renderedParent(e)) ancestors.add(e);
    });
    return filter(found, (element) => ancestors.has(element));
  },
};

/** @param {ArrayLike<Element>} elements */
function setOf(elements) {
  /** @type {Set<Element>} */
  const set = new native.Set();
  for (let i = 0; i < elements.length; i++) set.add(elements[i]);
  return set;
}
