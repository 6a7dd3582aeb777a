// From a selector to elements. A refinement can hold another selector, so this file and refine.js import each other.

import { filter, first, map, members } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { describeWithText } from "../dom/text.js";
import { allElements } from "../dom/tree.js";
import { hiddenFromAccessibility } from "../aria/hidden.js";
import { roleOf } from "../aria/roles.js";
import { compile, evaluateXPath, innermostWithText, queryPiercing, stepsBackward, withSyntaxCheck } from "./query.js";
import { refiners } from "./refine.js";
import { fits, hasLabel, matchedByReading } from "./wording.js";

/** @import { Command, Operation } from "../core/operations.js" */
/** @import { Refinement } from "./refine.js" */

/**
 * A selector or a locator, as Go sends it.
 * @typedef {object} Selector
 * @property {string} kind
 * @property {string} value
 * @property {string} [attribute]
 * @property {boolean} [anyCase]
 * @property {Refinement[]} [refine] applied in order
 * @property {boolean} [strict] whether several matches are a problem where one is wanted
 */

/**
 * For each kind of selector, the function that finds all of its matches in document order.
 * @type {Record<string, (selector: Selector) => ArrayLike<Element>>}
 */
export const finders = {
  css: ({ value }) => withSyntaxCheck(() => queryPiercing(value)),
  xpath: ({ value }) => evaluateXPath(value, document),
  role: ({ value }) => withoutHidden(withRole(value)),
  text: ({ value, anyCase }) => innermostWithText(value, true, anyCase),
  textContains: ({ value, anyCase }) => innermostWithText(value, false, anyCase),
  textMatching: (pattern) => innermostWithText(compile(pattern), false),
  label: ({ value, anyCase }) => filter(allElements(), (element) => hasLabel(element, value, true, anyCase)),
  labelContains: ({ value, anyCase }) => filter(allElements(), (element) => hasLabel(element, value, false, anyCase)),
  attribute: ({ value, anyCase, attribute = "" }) => filter(allElements(), (element) => {
    const text = members(element).getAttribute(attribute);
    return text !== null && fits(text, value, true, anyCase);
  }),
  testID: ({ value, attribute = "" }) => filter(allElements(), (element) => members(element).getAttribute(attribute) === value),
  pinned: ({ value }) => filter([pinned[+value]], (element) => element?.isConnected),
};

/**
 * The elements that a ClickEach has yet to click, when it takes more than one command. A selector
 * of the kind "pinned" is an index into this list.
 * @type {Element[]}
 */
export let pinned = [];

/**
 * Keeps elements for later commands, in place of those that were kept before.
 * @param {Element[]} elements
 * @returns {number} how many there are
 */
export function pin(elements) {
  pinned = elements;
  return pinned.length;
}

reads.pinAll = ({ selector }) => pin(filter(findAll(selector), () => true));

/** @param {string} role */
export function withRole(role) {
  return filter(allElements(), (element) => roleOf(element) === role);
}

/** @param {ArrayLike<Element>} elements */
function withoutHidden(elements) {
  return filter(elements, (element) => !hiddenFromAccessibility(element));
}

/**
 * Every match of a selector.
 * @param {Selector} selector
 */
export function findAll(selector) {
  const refine = selector.refine ?? [];
  // Filtering by name first leaves few elements for the costly check of whether they are hidden.
  const named = selector.kind === "role" && refine[0]?.kind === "name";
  let found = named ? withoutHidden(refiners.name(withRole(selector.value), refine[0])) : finders[selector.kind](selector);
  for (let i = named ? 1 : 0; i < refine.length; i++) found = refiners[refine[i].kind](found, refine[i]);
  return found;
}

/**
 * The matches among which a call on one element chooses, the best first. Along a backward axis of
 * XPath that is the nearest. A text or name that matches as it is written beats one that only reads the same.
 * @param {Selector} selector
 */
export function findBest(selector) {
  if (selector.kind === "xpath" && stepsBackward(selector.value)) return evaluateXPath(selector.value, document, true);
  const found = findAll(selector);
  if (!first(found, matchedByReading)) return found;
  const asWritten = filter(found, (element) => !matchedByReading(element));
  return asWritten.length ? asWritten : found;
}

/**
 * Functions that hear of each element that findOne gives.
 * @type {((element: Element, selector: Selector) => void)[]}
 */
export const whenFound = [];

/**
 * The first match. It throws a Problem if there is none, or if a strict selector has several.
 * @param {Selector} selector
 * @param {(found: ArrayLike<Element>) => boolean} [areOne] whether several matches count as one
 */
export function findOne(selector, areOne) {
  const found = findBest(selector);
  if (!found.length) throw new Problem("missing");
  if (selector.strict && found.length > 1 && !areOne?.(found)) {
    throw new Problem("ambiguous", null, "" + found.length, map(filter(found, (_, i) => i < 10), describeWithText));
  }
  map(whenFound, (hear) => hear(found[0], selector));
  return found[0];
}

/**
 * The first match, looked up afresh because the page may have changed during the command.
 * @param {Selector} selector
 * @returns {Element | undefined}
 */
export function findAgain(selector) {
  resetCaches();
  return findBest(selector)[0];
}

/**
 * Calls find, and marks any Problem as one with the command's second selector, such as a drag's target.
 * @param {() => Element} find
 */
export function asTarget(find) {
  try {
    return find();
  } catch (error) {
    if (error instanceof Problem) error.outcome.ofTarget = true;
    throw error;
  }
}

/**
 * Makes an operation out of a function of the selector's first match.
 * @template Result
 * @param {(element: any, ...args: any[]) => Result} operation
 * @returns {(command: Command, ...args: any[]) => Result}
 */
export function onOne(operation) {
  return (command, ...args) => operation(findOne(command.selector), ...args);
}

/**
 * Makes a read that calls a function with each match, and gives the list of its results.
 * @param {(element: any, ...args: any[]) => any} read
 * @returns {Operation}
 */
export function onEach(read) {
  return (command, ...args) => map(findAll(command.selector), (element) => read(element, ...args));
}
