// Choosing where to turn the real wheel, and waiting for the scrolling that follows.

import { first, join, map, members, native, nextFrame } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { contains, gridOver, overlap, viewportEdges } from "../dom/geometry.js";
import { closest, selfAndAncestors } from "../dom/tree.js";
import { findBest } from "../find/select.js";
import { edgesOf } from "../act/image_maps.js";
import { pointInView } from "./hit.js";
import { mayMove } from "./movers.js";
import { hitAt, ignoresPointer } from "./reach.js";
import { scrollsEnded } from "./scrolling.js";
import { clipsOverflow, openingFor } from "./view.js";

/** @import { Edges, Point } from "../dom/geometry.js" */

/**
 * Whether the element scrolls along an axis on which the wheel turns.
 * @param {Element} element
 * @param {Point} delta
 */
function takesWheel(element, delta) {
  const { overflowX, overflowY } = native.style(element), scrolls = /auto|scroll/;
  return (delta.x !== 0 && scrolls.test(overflowX) && members(element).scrollWidth > members(element).clientWidth)
    || (delta.y !== 0 && scrolls.test(overflowY) && members(element).scrollHeight > members(element).clientHeight);
}

/**
 * A point at which the wheel reaches the element with no scrolling first, which would add to the
 * wheel's own. On a scroller, or on the long content of one, it keeps off the scrollers and frames
 * inside, which would take the wheel. On any other element those are what the wheel is meant for.
 * @param {Element} element
 * @param {Point} delta
 * @param {Edges} [shown] the part of this frame's viewport that is on the screen
 */
export function wheelPoint(element, delta, shown) {
  const within = overlap(viewportEdges(), shown ?? viewportEdges());
  const box = edgesOf(element), opening = openingFor(element);
  const isLong = (delta.x !== 0 && box.right - box.left > opening.right - opening.left + 1) || (delta.y !== 0 && box.bottom - box.top > opening.bottom - opening.top + 1);
  /** @param {Point} point */
  const isClear = (point) => closest(hitAt(point), (e) => e === element || e.localName === "iframe" || takesWheel(e, delta)) === element;
  const point = ((isLong || takesWheel(element, delta)) && pointInView(element, { within, also: isClear })) || pointInView(element, { within });
  if (point || clipsOverflow(element) || ignoresPointer(element)) return point;
  // The box may have scrolled away while what overflows it is in view, as with a body of height: 100%.
  return first(gridOver(within), (p) => !contains(box, p) && hitAt(p) && isClear(p));
}

/**
 * A point for the wheel, with what Go needs to make the page move by the delta in CSS pixels.
 * @typedef {object} WheelSpot
 * @property {number} x
 * @property {number} y
 * @property {number} [stretch] what to multiply the delta by. It is unset until a document has something to scroll.
 * @property {boolean} [isolated] whether that document is in another process than this one
 */

/** The value of scrollsEnded just before the wheel turned. */
let endedBefore = 0;

/**
 * Chrome divides the delta by the zoom of the page and of each frame around the scroller, and by
 * the scale of those frames that lie outside the scroller's process. This undoes this document's share.
 * @param {Point} point
 * @param {Point} delta
 * @param {{stretch?: number, isolated?: boolean}} [inner] what the frame under the point has found
 * @returns {WheelSpot}
 */
export function wheelSpot(point, delta, { stretch, isolated } = {}) {
  endedBefore = scrollsEnded;
  const root = document.scrollingElement ?? document.documentElement;
  const pageScrolls = (delta.x !== 0 && members(root).scrollWidth > members(root).clientWidth) || (delta.y !== 0 && members(root).scrollHeight > members(root).clientHeight);
  if (pageScrolls || closest(hitAt(point), (e) => takesWheel(e, delta))) stretch ??= 1;
  return { ...point, stretch: stretch && stretch * (visualViewport?.scale ?? 1), isolated };
}

/**
 * Waits until everything around the element and under the pointer has stopped scrolling, for at most 120 frames.
 * @param {Element} element
 * @param {Point} pointer
 */
async function scrollingEnds(element, pointer) {
  const scrollers = [...selfAndAncestors(element), ...selfAndAncestors(hitAt(pointer))];
  const offsets = () => join(map(scrollers, (e) => members(e).scrollLeft + "," + members(e).scrollTop), " ");
  for (let before = "", stillFrames = 0, frames = 0; stillFrames < 2 && frames < 120; frames++) {
    await nextFrame();
    if (scrollsEnded > endedBefore && !mayMove(hitAt(pointer) ?? element)) return;
    stillFrames = offsets() === before ? stillFrames + 1 : 0;
    before = offsets();
  }
}

reads.scrollingEnds = ({ selector }, pointer) => scrollingEnds(findBest(selector)[0] ?? document.documentElement, pointer);
