// What a press at a point arrives at, and whether that counts as a press on a given element.

import { first, members, native } from "../core/builtins.js";
import { contentBox, elementAt } from "../dom/geometry.js";
import { closest, renderedParent } from "../dom/tree.js";
import { shownBy } from "../act/image_maps.js";

/** @import { Point } from "../dom/geometry.js" */

const controlTags = /^(a|button|label|summary|input|select|textarea|option)$/;
const controlRoles = /^(button|link|checkbox|radio|switch|tab|option|combobox|treeitem|menuitem(checkbox|radio)?)$/;

/**
 * The button, link, label or other control that the element is, or is a part of.
 * @param {Element | null} element
 */
export function controlAround(element) {
  return closest(element, (e) => controlTags.test(e.localName) || controlRoles.test(members(e).getAttribute("role") ?? ""));
}

/** @param {Element} element */
export function ignoresPointer(element) {
  return native.style(element).pointerEvents === "none";
}

/**
 * Whether the element has been shrunk and clipped so that only a screen reader shows it.
 * @param {Element} element
 */
function isForScreenReaders(element) {
  const { clip, clipPath } = native.style(element), { width, height } = members(element).getBoundingClientRect();
  return width <= 1 && height <= 1 && (clip !== "auto" || clipPath !== "none");
}

/**
 * Whether a press on hit counts as one on the element: it is inside it, or is its label or an area of its map.
 * @param {Element | null} hit
 * @param {Element} element
 */
export function reaches(hit, element) {
  return !!closest(hit, (e) => e === element || shownBy(e) === element || (e.localName === "label" && members(/** @type {HTMLLabelElement} */ (e)).control === element));
}

/**
 * The topmost element at a point. Text in a slot belongs to that slot, not to the shadow host.
 * @param {Point} point
 */
export function hitAt({ x, y }) {
  const hit = elementAt(x, y);
  const text = hit && members(hit).shadowRoot && first(members(hit).childNodes, (node) => {
    const box = node.nodeType === 3 && contentBox(node);
    return box && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  });
  return text ? renderedParent(text) : hit;
}

/**
 * Whether the element would be hit at a point if nothing lay over it.
 * @param {Element} element
 * @param {Point} point
 */
export function liesAt(element, { x, y }) {
  return !!first(/** @type {Document} */ (members(element).getRootNode()).elementsFromPoint(x, y), (e) => reaches(e, element));
}

/**
 * Whether hit takes a press on the element's behalf. A control does so for its text or icon, when that
 * lets the pointer through, is for screen readers only, or lies under the control's own pseudo-element.
 * A field does so for a label that floats over it.
 * @param {Element | null} hit
 * @param {Element} element
 * @param {Point} point
 */
export function takesPressFor(hit, element, point) {
  const control = controlAround(element);
  if (!hit || !control) return false;
  if (!ignoresPointer(element) && !isForScreenReaders(element)) return hit === control && liesAt(element, point);
  if (control.localName === "label" && /** @type {HTMLLabelElement} */ (control).control === hit) return true;
  return control !== element && controlAround(hit) === control;
}

/**
 * Whether a press at a point is one on the element.
 * @param {Element} element
 * @param {Point} point
 */
export function pressReaches(element, point) {
  const hit = hitAt(point);
  return reaches(hit, element) || takesPressFor(hit, element, point);
}
