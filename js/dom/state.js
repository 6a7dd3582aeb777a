// Whether a person could see and use an element.

import { first, native } from "../core/builtins.js";
import { describe, isElement, Problem } from "../core/problem.js";
import { contentBox, hasExtent } from "./geometry.js";
import { inertness, isInert } from "./inert.js";
import { closest, renderedChildren, renderedParent } from "./tree.js";

export { isInert };

/**
 * Whether a node is rendered and has a width or a height. Clipping, opacity and being covered are ignored.
 * @param {Node} node
 * @returns {boolean}
 */
export function isRendered(node) {
  if (!isElement(node)) {
    const parent = renderedParent(node);
    return node.nodeType === 3 && !!parent && native.style(parent).visibility === "visible" && !skipsContent(parent) && hasExtent(contentBox(node));
  }
  if (!node.checkVisibility({ visibilityProperty: true })) {
    return native.style(node).display === "contents" && !!first(renderedChildren(node), isRendered);
  }
  const { offsetWidth: width, offsetHeight: height } = /** @type {HTMLElement} */ (node);
  return hasExtent(width === undefined ? node.getBoundingClientRect() : { width, height });
}

/**
 * Whether a person could see a node. Opacity and being covered are ignored.
 * @param {Node} node
 */
export function isVisible(node) {
  return isRendered(node);
}

/**
 * Whether content-visibility, as in a closed details, keeps the element's text from being shown.
 * @param {Element} element
 */
function skipsContent(element) {
  const boxed = closest(element, (e) => native.style(e).display !== "contents");
  return !boxed?.checkVisibility() || boxed.matches("details:not([open])");
}

/**
 * The element itself if it is disabled, or else the disabled button around it, or null.
 * @param {Element} element
 */
export function disabledBy(element) {
  if (!isElement(element)) return null;
  if (element.matches(":disabled") || /** @type {HTMLInputElement} */ (element).disabled === true) return element;
  return closest(element, (e) => e.localName === "button" && e.matches(":disabled"));
}

/** @param {Element} element */
export function isUsable(element) {
  return isVisible(element) && !isInert(element) && !disabledBy(element);
}

/** @param {Element} element */
export function requireVisible(element) {
  if (!isVisible(element)) throw new Problem("hidden", element);
  return element;
}

/**
 * Checks that a person's pointer could reach the element, even if it is disabled.
 * @param {Element} element
 */
export function requireReachable(element) {
  requireVisible(element);
  return requireNotInert(element);
}

/** @param {Element} element */
export function requireNotInert(element) {
  const inert = isInert(element) && inertness(isElement(element) ? element : /** @type {Element} */ (renderedParent(element)));
  if (inert) throw new Problem("inert", element, inert.cause, [inert.culprit === element ? "" : describe(inert.culprit)]);
  return element;
}

/** @param {Element} element */
export function requireUsable(element) {
  if (disabledBy(requireReachable(element))) throw new Problem("disabled", element);
  return element;
}
