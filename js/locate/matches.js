// findAll for the thousands of selectors that the generator tries on one page. The finders and refiners of find/
// still decide what matches. They are only spared the elements that cannot, and are not asked twice.

import { filter, first, map, native, push } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { caseless } from "../dom/spelling.js";
import { normalise, rawText } from "../dom/text.js";
import { allElements, selfAndAncestors } from "../dom/tree.js";
import { hiddenFromAccessibility } from "../aria/hidden.js";
import { accessibleName, labelTexts } from "../aria/names.js";
import { refiners } from "../find/refine.js";
import { finders, withRole } from "../find/select.js";
import { hasLabel } from "../find/wording.js";

/** @import { Selector } from "../find/select.js" */
/** @import { Refinement } from "../find/refine.js" */

/** @param {Element} element */
const readText = (element) => normalise(rawText(element));
/** @param {Element} element */
const readName = (element) => normalise(accessibleName(element));

/** @param {Element} element */
export const textOf = (element) => cached(readText, element);
/** @param {Element} element */
export const nameOf = (element) => cached(readName, element);

/** @typedef {(element: Element) => string} Letters */

/** @type {Letters} */
const textLetters = (element) => caseless(textOf(element));
/** @type {Letters} */
const nameLetters = (element) => caseless(nameOf(element));
/** @type {Letters} */
const labelLetters = (element) => caseless(normalise("" + labelTexts(element)));

const labelled = () => filter(allElements(), (element) => cached(labelLetters, element));

/**
 * The elements that could be read as the wanted text. Any reading has only letters that are written, in their order.
 * @param {ArrayLike<Element>} elements
 * @param {Letters} lettersOf
 * @param {string} text
 */
function withLetters(elements, lettersOf, text) {
  const wanted = caseless(text).replace(/ /g, "");
  return filter(elements, (element) => {
    const letters = cached(lettersOf, element);
    for (let i = 0, at = 0; i < wanted.length; i++) if (!(at = letters.indexOf(wanted[i], at) + 1)) return false;
    return true;
  });
}

/**
 * For each element, those of a list that are inside it.
 * @param {ArrayLike<Element>} elements
 */
function byAncestor(elements) {
  /** @type {Map<Element, Element[]>} */
  const inside = new native.Map();
  map(elements, (element) => map(selfAndAncestors(element), (ancestor, depth) => {
    if (depth) push(inside.get(ancestor) ?? /** @type {Element[]} */ (inside.set(ancestor, []).get(ancestor)), element);
  }));
  return inside;
}

// A selector whose matches are known, for the refiners that look one up.
finders.known = (selector) => /** @type {Selector & {elements: ArrayLike<Element>}} */ (selector).elements;

/**
 * @param {ArrayLike<Element>} found
 * @param {Refinement} refinement
 */
function refine(found, refinement) {
  const { kind, value, selector } = refinement;
  if (kind === "name" || kind === "nameContains") found = withLetters(found, nameLetters, value);
  if (kind === "containingText") {
    const letters = caseless(value);
    found = filter(found, (element) => cached(textLetters, element).includes(letters) || textOf(element).includes(value));
  }
  if (!selector) return refiners[kind](found, refinement);
  const elements = matches(selector);
  if (kind === "within" && elements.length === 1) return cached(byAncestor, found).get(elements[0]) ?? [];
  return refiners[kind](found, { ...refinement, selector: /** @type {Selector} */ ({ kind: "known", value: "", elements }) });
}

/**
 * @param {string} json a Selector
 * @returns {ArrayLike<Element>}
 */
function find(json) {
  /** @type {Selector} */
  const selector = native.parse(json);
  const { kind, value, refine: steps = [] } = selector;
  if (steps.length) return refine(matches({ ...selector, refine: steps.slice(0, -1) }), steps[steps.length - 1]);
  if (kind === "role") return filter(withRole(value), (element) => !hiddenFromAccessibility(element));
  if (kind === "label" || kind === "labelContains") return filter(withLetters(cached(labelled, document), labelLetters, value), (e) => hasLabel(e, value, kind === "label"));
  return finders[kind](selector);
}

/**
 * JSON that a page's toJSON methods have no part in.
 * @param {Selector} selector
 * @returns {string}
 */
function keyOf({ kind, value, attribute = "", refine: steps = [] }) {
  const quote = native.quote;
  const list = map(steps, (r) => `{"kind":"${r.kind}","value":${quote(r.value ?? "")},"number":${r.number ?? 0}${r.selector ? `,"selector":${keyOf(r.selector)}` : ""}}`);
  return `{"kind":"${kind}","value":${quote(value)},"attribute":${quote(attribute)},"refine":[${list}]}`;
}

/**
 * What findAll gives.
 * @param {Selector} selector
 */
export function matches(selector) {
  return cached(find, keyOf(selector));
}

/**
 * @param {Selector} selector
 * @param {Element} element
 */
export function finds(selector, element) {
  return !!first(matches(selector), (match) => match === element);
}
