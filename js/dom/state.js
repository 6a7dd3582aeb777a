// Whether a person could see and use an element.

import { filter, first, members, native } from "../core/builtins.js";
import { describe, isElement, Problem } from "../core/problem.js";
import { clippingOf } from "./clipping.js";
import { contentBox, hasExtent } from "./geometry.js";
import { inertness, isInert } from "./inert.js";
import { isInHiddenGroup } from "./svg.js";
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
  if (!members(node).checkVisibility({ visibilityProperty: true })) {
    return native.style(node).display === "contents" && !!first(renderedChildren(node), isRendered);
  }
  const { offsetWidth: width, offsetHeight: height } = members(/** @type {HTMLElement} */ (node));
  if (width !== undefined) return hasExtent({ width, height });
  return hasExtent(members(node).getBoundingClientRect()) && !isInHiddenGroup(node);
}

/**
 * Whether a node is visible enough to act on: it is in sight, or is hidden only from the eye, as a
 * styled checkbox or a skip link is.
 * @param {Node} node
 */
export function isVisible(node) {
  return isRendered(node) && !clippedAway(node, true);
}

/**
 * Whether a person could see some of a node, perhaps after scrolling. Opacity and being covered are ignored.
 * @param {Node} node
 */
export function isInSight(node) {
  return isRendered(node) && !clippedAway(node, false);
}

/**
 * What clips all that a rendered node shows, or null. A descendant can show where its ancestor does not.
 * @param {Node} node
 * @param {boolean} forInput see clippingOf
 * @returns {import("./clipping.js").Clipping | null}
 */
export function clippedAway(node, forInput) {
  const own = clippingOf(node, forInput);
  if (!isElement(node)) return own;
  if (own && native.style(node).display !== "contents") return hasEscapingDescendant(node) ? null : own;
  // A box without area shows only what its children do.
  const { width, height } = members(node).getBoundingClientRect();
  if (width && height) return null;
  const children = filter(renderedChildren(node), isRendered);
  return !children.length ? own : first(children, (child) => !clippedAway(child, forInput)) ? null : clippedAway(children[0], forInput);
}

/**
 * Whether something positioned inside a clipped element is not clipped.
 * @param {Element} element
 * @returns {boolean}
 */
function hasEscapingDescendant(element) {
  return !!first(renderedChildren(element), (child) => {
    if (!isElement(child)) return false;
    const { display, position } = native.style(child);
    if (display === "none") return false;
    return (/absolute|fixed/.test(position) && isRendered(child) && !clippingOf(child, false)) || hasEscapingDescendant(child);
  });
}

/**
 * Whether content-visibility, as in a closed details, keeps the element's text from being shown.
 * @param {Element} element
 */
function skipsContent(element) {
  const boxed = closest(element, (e) => native.style(e).display !== "contents");
  return !boxed || !members(boxed).checkVisibility() || isInHiddenGroup(boxed) || members(boxed).matches("details:not([open])");
}

/**
 * The element itself if it is disabled, or else the disabled button around it, or null.
 * @param {Element} element
 */
export function disabledBy(element) {
  if (!isElement(element)) return null;
  if (members(element).matches(":disabled") || /** @type {HTMLInputElement} */ (element).disabled === true) return element;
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
