// Points on elements that do not fill their box: SVG shapes, clipped elements and the areas of image maps.

import { first, map, members, native, push, queryIn } from "../core/builtins.js";
import { closest } from "../dom/tree.js";

/** @import { Edges, Point } from "../dom/geometry.js" */

/** Bounds on the search, which runs in every attempt at an element that cannot be hit. */
const maxParts = 12, pointsPerOutline = 48, scatteredPoints = 1200;

/**
 * Whether the element is a part of an SVG drawing.
 * @param {Element} element
 */
function isShape(element) {
  return !!(/** @type {SVGElement} */ (element).ownerSVGElement);
}

/**
 * Points along the outline of an SVG shape, from its middle on. They are unevenly spaced, so that
 * they cannot all fall into the gaps of a dashed stroke.
 * @param {Element} element
 */
function alongOutline(element) {
  const shape = /** @type {SVGGeometryElement} */ (element);
  /** @type {Point[]} */
  const points = [];
  const matrix = "getTotalLength" in shape && shape.getClientRects().length && shape.getScreenCTM();
  const length = matrix ? shape.getTotalLength() : 0;
  for (let i = 0; matrix && length && i < pointsPerOutline; i++) {
    const { x, y } = shape.getPointAtLength(length * ((0.5 + i * 0.618034) % 1)).matrixTransform(matrix);
    push(points, { x, y });
    push(points, { x: Math.round(x), y: Math.round(y) });
  }
  return points;
}

/**
 * Points on the outlines and in the middles of an element and its first descendants, in view or not. The
 * descendants stand in only for an SVG group or an element with no area: elsewhere they are other things to press.
 * @param {Element} element
 */
export function pointsOnParts(element) {
  const points = alongOutline(element);
  const box = members(element).getBoundingClientRect();
  if ((!isShape(element) && box.width && box.height) || native.style(element).pointerEvents === "none") return points;
  let parts = 0;
  first(queryIn(members(element).shadowRoot ?? element, "*"), (part) => {
    const { left, top, width, height } = members(part).getBoundingClientRect();
    if (!width && !height) return false;
    push(points, { x: left + width / 2, y: top + height / 2 });
    map(alongOutline(part), (point) => push(points, point));
    return ++parts === maxParts;
  });
  return points;
}

/**
 * Points spread evenly over an area, if the element may have a shape that its box does not tell.
 * @param {Element} element
 * @param {Edges} area
 */
export function scatteredOver(element, { left, top, right, bottom }) {
  /** @type {Point[]} */
  const points = [];
  const shaped = isShape(element) || element.localName === "area" || closest(element, (e) => native.style(e).clipPath !== "none");
  const count = shaped && right > left && bottom > top ? Math.min(scatteredPoints, (right - left) * (bottom - top)) : 0;
  for (let i = 0; i < count; i++) {
    push(points, { x: Math.round(left + (right - left) * ((i * 0.754878) % 1)), y: Math.round(top + (bottom - top) * ((i * 0.56984) % 1)) });
  }
  return points;
}
