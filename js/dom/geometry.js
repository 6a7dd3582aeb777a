// Boxes and points, in CSS pixels of the document's viewport.

import { filter, members, native, push } from "../core/builtins.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Edges */

/** @returns {Edges} */
export function viewportEdges() {
  return { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
}

/**
 * What two boxes have in common. If that is nothing, its edges are the wrong way round.
 * @param {Edges} a
 * @param {Edges} b
 * @returns {Edges}
 */
export function overlap(a, b) {
  return { left: Math.max(a.left, b.left), top: Math.max(a.top, b.top), right: Math.min(a.right, b.right), bottom: Math.min(a.bottom, b.bottom) };
}

/**
 * @param {Edges} box
 * @param {Point} point
 */
export function contains({ left, top, right, bottom }, { x, y }) {
  return x >= left && x <= right && y >= top && y <= bottom;
}

/** @param {Edges} box */
export function centreOf({ left, top, right, bottom }) {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

/**
 * Points spread over a box, its centre first.
 * @param {Edges} box
 * @param {number[]} [fractions] where they lie along each side
 */
export function gridOver({ left, top, right, bottom }, fractions = [0.5, 0.25, 0.75, 0.05, 0.95]) {
  /** @type {Point[]} */
  const points = [];
  if (left > right || top > bottom) return points;
  for (const fy of fractions) for (const fx of fractions) push(points, { x: left + (right - left) * fx, y: top + (bottom - top) * fy });
  return points;
}

/** @param {{width: number, height: number}} box */
export function hasExtent(box) {
  return box.width > 0 || box.height > 0;
}

/**
 * The box of an element's or a text's content.
 * @param {Node} node
 */
export function contentBox(node) {
  const range = document.createRange();
  range.selectNodeContents(node);
  return range.getBoundingClientRect();
}

/**
 * An element's bounding box, or that of its content if it has none, as with display: contents.
 * @param {Element} element
 */
export function boxOf(element) {
  const box = members(element).getBoundingClientRect();
  return hasExtent(box) ? box : contentBox(element);
}

/**
 * Points of the element inside the viewport: the centres of its boxes first, then a grid over them.
 * @param {Element} element
 * @param {Point} [at] an offset from the top left corner, which is then the only point
 */
export function pointsOn(element, at) {
  const box = boxOf(element);
  if (at) return [{ x: box.left + at.x, y: box.top + at.y }];
  /** @type {Point[]} */
  const points = [];
  const lines = members(element).getClientRects();
  for (const fractions of [[0.5], undefined]) {
    for (const line of lines.length ? filter(lines, (_, i) => i < 4) : [box]) {
      for (const point of gridOver(overlap(line, viewportEdges()), fractions)) push(points, point);
    }
  }
  return points;
}

/**
 * The innermost element at a point of the viewport.
 * @param {number} x
 * @param {number} y
 */
export function elementAt(x, y) {
  let element = document.elementFromPoint(x, y);
  for (let inner; (inner = members(element)?.shadowRoot?.elementFromPoint(x, y)) && inner !== element; ) element = inner;
  return element;
}

/**
 * Where a point of a frame's viewport lies, from the frame element's top left corner.
 * @param {HTMLElement} frame
 * @param {Point} inner
 */
export function offsetInFrame(frame, inner) {
  const { paddingLeft, paddingTop } = native.style(frame);
  const box = boxOf(frame);
  return {
    x: ((inner.x + frame.clientLeft + parseFloat(paddingLeft)) * box.width) / frame.offsetWidth,
    y: ((inner.y + frame.clientTop + parseFloat(paddingTop)) * box.height) / frame.offsetHeight,
  };
}
