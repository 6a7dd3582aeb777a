// The gestures that few specs use: a drag by a distance, selecting text, and the pointer's single steps.

import { filter, first, map, members, native, nextFrame } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { requireUsable } from "../dom/state.js";
import { allElements, isFrame } from "../dom/tree.js";
import { onOne } from "../find/select.js";
import { requireEmulable } from "../act/builtin_controls.js";
import { afterTimers, dragRestTime, dragSteps, threshold } from "../act/drag.js";
import { startHTMLDrag } from "../act/drag_html.js";
import { stateAt } from "../act/events.js";
import { enter, movePointer } from "../act/hover.js";
import { Press } from "../act/mouse.js";
import { scrollToElement } from "../act/scroll.js";
import { isWithin, spotOn, topmostAt } from "../act/target.js";
import { intoFrame, offsetOf } from "../trusted/frames.js";
import { pointAt } from "../trusted/hit.js";
import { showsEnough } from "../trusted/view.js";
import "./select_text.js";

/** @import { Point } from "../dom/geometry.js" */
/** @import { Gesture } from "../act/mouse.js" */

/** How many pixels the pointer must move along one axis for Chrome to start an HTML drag. */
const htmlThreshold = 4;

const resizerSize = 15;

/**
 * The points that a drag passes: one that is just far enough to start it, and then even steps.
 * @param {Point} from
 * @param {Point} by
 */
function pathOf(from, by) {
  const length = Math.hypot(by.x, by.y), lift = length > threshold ? threshold / length : 0;
  const path = [];
  for (let step = lift ? 0 : 1; step <= dragSteps; step++) {
    const done = 1 - ((1 - lift) * (dragSteps - step)) / dragSteps;
    path[path.length] = { x: from.x + by.x * done, y: from.y + by.y * done };
  }
  return path;
}

/**
 * @param {Element} source
 * @param {Point} by
 * @param {Gesture} gesture
 */
async function dragBy(source, by, { at: offset, modifiers }) {
  if (!showsEnough(source)) scrollToElement(source, "nearest");
  const from = spotOn(source, offset, true), path = pathOf(from.point, by), end = path[path.length - 1];
  const uncovered = isWithin(topmostAt(from.point), source);
  let at = from.point;
  const state = (point = at) => stateAt(point, modifiers);
  const under = () => (uncovered ? (topmostAt(at) ?? document.documentElement) : from.now());
  await movePointer(from.target, state());
  const press = new Press(from.now(), 0, 1);
  try {
    await press.down(state());
    await afterTimers(0);
    for (let i = 0, mayStart = true; i < path.length; i++) {
      at = path[i];
      await press.move(under, state());
      if (mayStart && Math.max(Math.abs(at.x - from.point.x), Math.abs(at.y - from.point.y)) >= htmlThreshold) {
        mayStart = false;
        const drop = await startHTMLDrag(press, state(from.point));
        if (drop) {
          await afterTimers(0);
          return await drop(() => topmostAt(end) ?? document.documentElement, state(end), () => afterTimers(dragRestTime));
        }
      }
      await press.held?.dragTo?.(under(), at);
      await afterTimers(at === end ? dragRestTime : 0);
    }
    await press.up(under, state());
    await enter(under(), state());
  } finally {
    press.end();
  }
}

/**
 * Whether a point is on the corner by which Chrome lets a person resize an element.
 * @param {Element} element
 * @param {Point} point
 */
function isOnResizer(element, { x, y }) {
  const { resize, overflowX, direction } = native.style(element), { left, right, bottom } = boxOf(element);
  return resize !== "none" && !/visible|clip/.test(overflowX) && bottom - y < resizerSize && (direction === "rtl" ? x - left : right - x) < resizerSize;
}

actions.dragBy = onOne((source, by, gesture) => {
  const { target, point } = spotOn(requireUsable(source), gesture.at, true);
  requireEmulable(target, point);
  if (isOnResizer(target, point)) throw new Problem("needsTrusted", target, "has its resize handle there");
  return () => dragBy(source, by, gesture);
});

reads.isPressed = onOne((element) => members(element).matches(":active"));

/** @param {Point} point */
function frameAt(point) {
  const hit = topmostAt(point);
  return hit && isFrame(hit) ? hit : null;
}

reads.frameAt = (_, point) => frameAt(point);

reads.pointsInFrame = (_, /** @type {Point[]} */ points) => {
  const frame = frameAt(points[0]);
  return frame && map(points, (point) => intoFrame(frame, point));
};

// Tells whether this document holds the real pointer, and if so has its frames let that through until
// the button goes up. An animation does it, because that leaves the DOM as it is.
reads.keepCapture = async (_, /** @type {boolean} */ anyFrameDoes) => {
  if (!first(allElements(), (e) => members(e).hasPointerCapture(1) || members(e).matches("input[type=range]:active"))) return anyFrameDoes && window !== top;
  const shields = map(filter(allElements(), isFrame), (frame) => frame.animate({ pointerEvents: ["none", "none"] }, { fill: "both" }));
  for (const type of ["pointerup", "pointercancel"]) native.listen(type, () => map(shields, (shield) => shield.cancel()), { capture: true, once: true });
  if (shields.length) await nextFrame().then(nextFrame); // Chrome routes input by what it has last drawn.
  return true;
};

reads.pointOutOfFrame = onOne((frame, point) => pointAt(frame, offsetOf(frame, point)));
