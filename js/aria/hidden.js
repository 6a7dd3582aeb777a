// Whether an element is in the accessibility tree.

import { first, members, native, queryIn } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { topModalDialog } from "../dom/inert.js";
import { isInHiddenGroup } from "../dom/svg.js";
import { renderedParent } from "../dom/tree.js";
import { attributeOf, keywordOf } from "./attributes.js";

/**
 * Whether the element is left out of the accessibility tree. Its size and position do not count.
 * @param {Element} element
 * @returns {boolean}
 */
export function hiddenFromAccessibility(element) {
  return !isShownByCSS(element) || !!hidingReason(element);
}

/**
 * Whether CSS shows the element. An area of an image map is shown if its image is.
 * @param {Element} element
 * @returns {boolean}
 */
export function isShownByCSS(element) {
  if (members(element).checkVisibility({ visibilityProperty: true })) return !isInHiddenGroup(element);
  if (element.localName === "area") {
    const name = "#" + (element.closest("map")?.name ?? "");
    return !!first(queryIn(members(element).getRootNode(), "img[usemap]"), (image) => attributeOf(image, "usemap") === name && isShownByCSS(image));
  }
  return native.style(element).visibility === "visible" && isDisplayed(element);
}

/**
 * Whether the element has a box, or is shown without one of its own.
 * @param {Element} element
 * @returns {boolean}
 */
export function isDisplayed(element) {
  if (members(element).checkVisibility()) return !isInHiddenGroup(element);
  const { display } = native.style(element); // "" outside the flat tree
  const parent = renderedParent(element);
  if (!parent || !display || display === "none") return false;
  if (display !== "contents" && !members(element).matches("select option, select optgroup, canvas *")) return false;
  return !isCollapsedBy(element, parent) && isDisplayed(parent);
}

/**
 * Whether a shown parent hides this child, as a closed details and content-visibility: hidden do.
 * @param {Node} child
 * @param {Element} parent
 */
export function isCollapsedBy(child, parent) {
  if (parent.localName !== "details") return native.style(parent).contentVisibility === "hidden";
  return attributeOf(parent, "open") === null && child !== members(parent).querySelector(":scope > summary");
}

/**
 * Why the element is hidden from assistive technology even if it is rendered, or "".
 * @param {Element} element
 * @returns {"aria-hidden" | "inert" | ""} what lies behind a modal dialog is inert
 */
export function hidingReason(element) {
  // Chrome does not let a page hide all of itself.
  if (keywordOf(element, "aria-hidden") === "true" && element.localName !== "body" && element.localName !== "html") return "aria-hidden";
  const parent = renderedParent(element);
  const inherited = parent ? cached(hidingReason, parent) : topModalDialog() ? "inert" : "";
  if (inherited === "aria-hidden") return inherited;
  if (attributeOf(element, "inert") !== null) return "inert";
  return inherited && element === topModalDialog() ? "" : inherited;
}
