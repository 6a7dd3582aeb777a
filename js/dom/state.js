// Whether a person could see and use an element.

import { first, native } from "../core/builtins.js";
import { isElement, Problem } from "../core/problem.js";
import { contentBox, hasExtent } from "./geometry.js";
import { closest, renderedChildren, renderedParent } from "./tree.js";

/**
 * Whether a node is rendered and has a width or a height. Opacity and being covered are ignored.
 * @param {Node} node
 * @returns {boolean}
 */
export function isVisible(node) {
  if (!isElement(node)) {
    const parent = renderedParent(node);
    return node.nodeType === 3 && !!parent && native.style(parent).visibility === "visible" && !skipsContent(parent) && hasExtent(contentBox(node));
  }
  if (!node.checkVisibility({ visibilityProperty: true })) {
    return native.style(node).display === "contents" && !!first(renderedChildren(node), isVisible);
  }
  const { offsetWidth: width, offsetHeight: height } = /** @type {HTMLElement} */ (node);
  return hasExtent(width === undefined ? node.getBoundingClientRect() : { width, height });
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
  return isVisible(element) && !disabledBy(element);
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
  return requireVisible(element);
}

/** @param {Element} element */
export function requireUsable(element) {
  if (disabledBy(requireReachable(element))) throw new Problem("disabled", element);
  return element;
}
