// The page's part in a drag with real input.

import { first, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { contains, pointsOn } from "../dom/geometry.js";
import { requireReachable } from "../dom/state.js";
import { findBest, onOne } from "../find/select.js";
import { afterTimers, dragRestTime } from "../act/drag.js";
import { shownBy } from "../act/image_maps.js";
import { scrollToElement } from "../act/scroll.js";
import { findPoint, pointAt, tryPoint } from "./hit.js";
import { hitAt, reaches } from "./reach.js";
import { openingFor, saveScrollPositions, scrollToPoint, showsEnough } from "./view.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * Checks that nothing but the source covers a drag's target. This is done before the drag, which
 * may itself put a preview or an overlay on top.
 * @param {Element} target
 * @param {Element} source
 */
function requireUncovered(target, source) {
  try {
    tryPoint(target);
  } catch (error) {
    const covered = error instanceof Problem && error.outcome.problem === "covered";
    if (covered && !first(pointsOn(target), (point) => reaches(hitAt(point), source))) throw error;
  }
}

reads.requireDroppable = onOne((target, source) => {
  requireReachable(shownBy(target));
  requireUncovered(target, findBest(source)[0]);
});

/**
 * A point at which a drop reaches the element or, if the drag has covered all of it, its centre.
 * @param {Element} element
 * @param {Point} [at] the point to take, whatever is on top there
 */
export function dropPoint(element, at) {
  if (at) {
    const point = () => pointAt(element, at);
    if (!contains(openingFor(element), point())) scrollToPoint(element, point);
    return hitAt(point()) ? point() : undefined;
  }
  if (!showsEnough(element)) scrollToElement(shownBy(element), "nearest");
  const undo = saveScrollPositions(element);
  try {
    return findPoint(element);
  } catch {
    undo();
    return pointsOn(element)[0];
  }
}

/** @type {Event | undefined} */
let dragStart;

/** Records whether the coming press starts an HTML drag, which Chrome leaves to Go to carry out. */
function watchDrag() {
  dragStart = undefined;
  native.listen("dragstart", noteDragStart, { capture: true, once: true });
}

/** @param {Event} event */
function noteDragStart(event) {
  dragStart = event;
}

reads.watchDrag = watchDrag;
reads.dragStarted = async () => {
  await afterTimers(0);
  const started = !!dragStart && !dragStart.defaultPrevented;
  watchDrag();
  return started;
};
reads.dwell = () => afterTimers(dragRestTime);
