// Boxes and points, in CSS pixels of the document's viewport.

import { filter, native, push } from "../core/builtins.js";

/** @typedef {{x: number, y: number}} Point */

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
  const box = element.getBoundingClientRect();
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
  const lines = element.getClientRects();
  for (const fractions of [[0.5], [0.5, 0.25, 0.75, 0.05, 0.95]]) {
    for (const line of lines.length ? filter(lines, (_, i) => i < 4) : [box]) {
      const left = Math.max(line.left, 0), right = Math.min(line.right, innerWidth);
      const top = Math.max(line.top, 0), bottom = Math.min(line.bottom, innerHeight);
      if (left > right || top > bottom) continue;
      for (const fy of fractions) for (const fx of fractions) push(points, { x: left + (right - left) * fx, y: top + (bottom - top) * fy });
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
  for (let inner; (inner = element?.shadowRoot?.elementFromPoint(x, y)) && inner !== element; ) element = inner;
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
