// Finding a point at which a real press would reach an element.

import { first, map, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { contentBox, elementAt, offsetInFrame, pointsOn } from "../dom/geometry.js";
import { requireUsable, requireVisible } from "../dom/state.js";
import { describeWithText } from "../dom/text.js";
import { closest, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { onOne } from "../find/select.js";
import { scrollToElement } from "../act/scroll.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * Whether a press on hit counts as one on the element: it is inside it, or is its label.
 * @param {Element | null} hit
 * @param {Element} element
 */
export function reaches(hit, element) {
  return !!closest(hit, (e) => e === element || (e.localName === "label" && /** @type {HTMLLabelElement} */ (e).control === element));
}

/**
 * The topmost element at a point. Text in a slot belongs to that slot, not to the shadow host.
 * @param {Point} point
 */
export function hitAt({ x, y }) {
  const hit = elementAt(x, y);
  const text = hit?.shadowRoot && first(hit.childNodes, (node) => {
    const box = node.nodeType === 3 && contentBox(node);
    return box && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  });
  return text ? renderedParent(text) : hit;
}

/**
 * Finds a point at which a press reaches the element, and scrolls as far as that takes.
 * @param {Element} element
 * @param {Point} [at]
 * @returns {Point}
 */
export function findPoint(element, at) {
  /** @type {Element | null} */
  let cover = null;
  for (const where of /** @type {const} */ ([null, "center", "end", "start"])) {
    if (where) scrollToElement(element, where);
    for (const point of pointsOn(element, at)) {
      const hit = hitAt(point);
      if (reaches(hit, element)) return point;
      if (where) cover ??= hit;
    }
  }
  if (!cover) throw new Problem("outOfView", element);
  const ignoresPointer = native.style(element).pointerEvents === "none" || closest(element, (e) => e.hasAttribute("inert"));
  throw new Problem(ignoresPointer ? "noPointer" : "covered", element, describeWithText(cover));
}

/**
 * Gives the function that scrolls the element's ancestors back to where they are now.
 * @param {Element} element
 */
export function saveScrollPositions(element) {
  const scrolls = map(selfAndAncestors(element), (e) => ({ e, left: e.scrollLeft, top: e.scrollTop }));
  return () => {
    for (const { e, left, top } of scrolls) if (e.scrollLeft !== left || e.scrollTop !== top) e.scrollTo({ left, top, behavior: "instant" });
  };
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

reads.probe = onOne((element) => tryPoint(requireUsable(element)));
reads.probeThrough = onOne((frame, point) => tryPoint(requireVisible(frame), offsetInFrame(frame, point)));
