// How much of an element is in view, and scrolling a point of it into view.

import { map, members, native } from "../core/builtins.js";
import { overlap, viewportEdges } from "../dom/geometry.js";
import { renderedParent, selfAndAncestors } from "../dom/tree.js";
import { edgesOf, shownBy } from "../act/image_maps.js";

/** @import { Edges, Point } from "../dom/geometry.js" */

/**
 * Whether an element cuts off what overflows its box. The overflow of the root, and mostly that of
 * the body, belongs to the viewport.
 * @param {Element} element
 */
export function clipsOverflow(element) {
  const root = document.documentElement;
  if (element === root || (element === document.body && native.style(root).overflow === "visible")) return false;
  const { overflow, display, contain } = native.style(element);
  return (overflow !== "visible" || /paint|content|strict/.test(contain)) && display !== "contents" && (display !== "inline" || element.localName === "svg");
}

/**
 * The part of the viewport that the element's ancestors leave open. A positioned element may show outside it.
 * @param {Element} element
 */
export function openingFor(element) {
  let opening = viewportEdges();
  for (const e of selfAndAncestors(renderedParent(shownBy(element)))) if (clipsOverflow(e)) opening = overlap(opening, members(e).getBoundingClientRect());
  return opening;
}

/**
 * Whether all of the element's box lies within the viewport.
 * @param {Element} element
 */
export function fitsViewport(element) {
  const box = edgesOf(element);
  return box.top >= 0 && box.left >= 0 && box.bottom <= innerHeight && box.right <= innerWidth;
}

/**
 * Whether a person would point at the element without scrolling first: its centre is in view, or it
 * is too large to fit and fills half of the view.
 * @param {Element} element
 */
export function showsEnough(element) {
  const box = edgesOf(element), opening = openingFor(element);
  /** @type {(start: number, end: number, min: number, max: number) => boolean} */
  const along = (start, end, min, max) =>
    ((start + end) / 2 > min && (start + end) / 2 < max) || (end - start > max - min && Math.min(end, max) - Math.max(start, min) > Math.abs(max - min) / 2);
  return along(box.left, box.right, opening.left, opening.right) && along(box.top, box.bottom, opening.top, opening.bottom);
}

/**
 * Scrolls each scroller around the element, from the inside out, to have a point in its middle.
 * @param {Element} element
 * @param {() => Point} locate gives the point, which moves with each scroll
 */
export function scrollToPoint(element, locate) {
  /** @type {(scroller: Element | null, view: Edges) => void} */
  const centre = (scroller, { left, top, right, bottom }) => {
    const { x, y } = locate();
    members(scroller)?.scrollBy({ left: x - (left + right) / 2, top: y - (top + bottom) / 2, behavior: "instant" });
  };
  for (const e of selfAndAncestors(renderedParent(shownBy(element)))) if (clipsOverflow(e)) centre(e, members(e).getBoundingClientRect());
  centre(document.scrollingElement, viewportEdges());
}

/**
 * Gives the function that scrolls the element's ancestors back to where they are now.
 * @param {Element} element
 */
export function saveScrollPositions(element) {
  const scrolls = map(selfAndAncestors(shownBy(element)), (e) => ({ e, left: members(e).scrollLeft, top: members(e).scrollTop }));
  return () => {
    for (const { e, left, top } of scrolls) if (members(e).scrollLeft !== left || members(e).scrollTop !== top) members(e).scrollTo({ left, top, behavior: "instant" });
  };
}
