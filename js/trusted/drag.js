// The page's part in a drag with real input.

import { first, native, pause } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { pointsOn } from "../dom/geometry.js";
import { requireReachable } from "../dom/state.js";
import { findBest, onOne } from "../find/select.js";
import { dragRestTime } from "../act/drag.js";
import { shownBy } from "../act/image_maps.js";
import { scrollToElement } from "../act/scroll.js";
import { findPoint, tryPoint } from "./hit.js";
import { hitAt, reaches } from "./reach.js";
import { saveScrollPositions, showsEnough } from "./view.js";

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
 */
export function dropPoint(element) {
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
reads.dragStarted = () => pause(0).then(() => !!dragStart && !dragStart.defaultPrevented);
reads.dwell = () => pause(dragRestTime);
