// Finding a point at which a real press would reach an element.

import { filter, first, members } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { centreOf, contains, gridOver, overlap, pointsOn, viewportEdges } from "../dom/geometry.js";
import { requireUsable } from "../dom/state.js";
import { onOne } from "../find/select.js";
import { edgesOf, shownBy } from "../act/image_maps.js";
import { scrollToElement } from "../act/scroll.js";
import { whyUnreachable } from "./blame.js";
import { pressReaches } from "./reach.js";
import { pointsOnParts, scatteredOver } from "./shapes.js";
import { openingFor, saveScrollPositions, scrollToPoint } from "./view.js";

/** @import { Edges, Point } from "../dom/geometry.js" */

/**
 * The point at an offset from the element's top left corner.
 * @param {Element} element
 * @param {Point} at
 */
export function pointAt(element, at) {
  const { left, top } = edgesOf(element);
  return { x: left + at.x, y: top + at.y };
}

/**
 * The first wanted point among those in view that may be on the element, the likeliest first.
 * @param {Element} element
 * @param {(point: Point) => unknown} wanted
 * @param {Edges} [within]
 */
function search(element, wanted, within = viewportEdges()) {
  const box = edgesOf(element);
  /** @type {(points: Point[]) => Point | undefined} */
  const among = (points) => first(points, (point) => contains(within, point) && wanted(point));
  return among(members(element).getClientRects().length > 1 ? [] : [centreOf(box)])
    ?? among(shownBy(element) === element ? pointsOn(element) : [])
    ?? among(gridOver(overlap(overlap(box, within), openingFor(element))))
    ?? among(pointsOnParts(element))
    ?? among(scatteredOver(element, overlap(box, within)));
}

/**
 * A point at which a press reaches the element as the page is scrolled now, if there is one. Chrome
 * takes a press to the corner of its pixel, which matters on a thin shape.
 * @param {Element} element
 * @param {{at?: Point, within?: Edges, also?: (point: Point) => unknown}} [limits]
 */
export function pointInView(element, { at, within, also } = {}) {
  if (at) return first([pointAt(element, at)], (point) => pressReaches(element, point));
  return search(element, (p) => pressReaches(element, p) && pressReaches(element, { x: Math.floor(p.x), y: Math.floor(p.y) }) && (!also || also(p)), within);
}

/**
 * Finds a point at which a press reaches the element, and scrolls as far as that takes.
 * @param {Element} element
 * @param {Point} [at]
 * @returns {Point}
 */
export function findPoint(element, at) {
  for (const where of /** @type {const} */ ([null, "center", "end", "start"])) {
    if (where && !scrolls(element, () => scrollToElement(shownBy(element), where))) continue;
    const point = pointInView(element, { at });
    if (point) return point;
  }
  // An element that is larger than the view may have its only points far from its centre and its ends.
  scrollToPoint(element, () => (at ? pointAt(element, at) : (pointsOnParts(element)[0] ?? centreOf(edgesOf(element)))));
  const point = pointInView(element, { at });
  if (point) return point;
  if (!at) scrollToElement(shownBy(element), "center");
  const inView = gridOver(overlap(edgesOf(element), viewportEdges()));
  throw whyUnreachable(element, at ? [pointAt(element, at)] : [...inView, ...filter(pointsOnParts(element), (_, i) => i < 16)], at);
}

/**
 * Scrolls, and tells whether that has moved the element or, if it is fixed, anything behind it.
 * @param {Element} element
 * @param {() => void} scroll
 */
function scrolls(element, scroll) {
  const before = edgesOf(element), x = scrollX, y = scrollY;
  scroll();
  const after = edgesOf(element);
  return after.left !== before.left || after.top !== before.top || scrollX !== x || scrollY !== y;
}

/**
 * findPoint, with the scrolling undone.
 * @param {Element} element
 * @param {Point} [at]
 */
export function tryPoint(element, at) {
  const undo = saveScrollPositions(element);
  try {
    return findPoint(element, at);
  } finally {
    undo();
  }
}

reads.probe = onOne((element) => {
  requireUsable(shownBy(element));
  return tryPoint(element);
});
