// Carrying a point from a frame's viewport to its parent's, however the frame is transformed.

import { fire, map, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf, centreOf, overlap, viewportEdges } from "../dom/geometry.js";
import { requireReachable, requireVisible } from "../dom/state.js";
import { findOne, onOne } from "../find/select.js";
import { whyUnreachable } from "./blame.js";
import { guard } from "./guard.js";
import { findPoint, pointAt } from "./hit.js";
import { waitUntilStill } from "./motion.js";
import { hitAt } from "./reach.js";
import { openingFor, saveScrollPositions, scrollToPoint } from "./view.js";
import { wheelSpot } from "./wheel.js";

/** @import { Edges, Point } from "../dom/geometry.js" */
/** @import { Selector } from "../find/select.js" */
/** @import { Aim } from "./aim.js" */
/** @import { WheelSpot } from "./wheel.js" */

/** @param {Element} element */
function zoomOf(element) {
  return element.currentCSSZoom ?? 1;
}

/**
 * Where a point of this viewport lies in a frame's. Only an event's offset tells that for every kind
 * of transform, so this dispatches one, of a type that no page listens for.
 * @param {Element} frame
 * @param {Point} point
 * @returns {Point}
 */
export function intoFrame(frame, { x, y }) {
  const event = new native.PointerEvent("biloba-measure", { clientX: x, clientY: y, view: window });
  /** @type {Point | undefined} */
  let offset;
  // In a shadow root the event forgets its target afterwards, and where scripts are off no listener runs.
  const read = () => (offset ??= { x: event.offsetX, y: event.offsetY });
  frame.addEventListener(event.type, read, { once: true });
  fire(frame, event);
  const { paddingLeft, paddingTop } = native.style(frame), zoom = zoomOf(frame);
  return { x: read().x / zoom - parseFloat(paddingLeft), y: read().y / zoom - parseFloat(paddingTop) };
}

/**
 * Where a point of a frame's viewport lies, from the top left corner of the frame's box. It inverts
 * intoFrame by Newton's method, which takes one step unless there is a perspective.
 * @param {Element} frame
 * @param {Point} inner
 * @returns {Point}
 */
export function offsetOf(frame, inner) {
  const box = boxOf(frame), span = 16;
  let { x, y } = centreOf(box);
  for (let steps = 0; steps < 10; steps++) {
    const here = intoFrame(frame, { x, y }), dx = inner.x - here.x, dy = inner.y - here.y;
    if (Math.abs(dx) + Math.abs(dy) < 0.05) break;
    const right = intoFrame(frame, { x: x + span, y }), below = intoFrame(frame, { x, y: y + span });
    const a = right.x - here.x, b = right.y - here.y, c = below.x - here.x, d = below.y - here.y;
    x += (span * (d * dx - c * dy)) / (a * d - b * c);
    y += (span * (a * dy - b * dx)) / (a * d - b * c);
    if (!isFinite(x + y)) throw new Problem("noSurface", frame);
  }
  // Without the rounding, an error in the last digit could put a whole number into the pixel before it.
  return { x: Math.round(x * 32) / 32 - box.left, y: Math.round(y * 32) / 32 - box.top };
}

/**
 * How many times larger a frame is drawn than its document takes it to be, along the axis where that is most.
 * @param {Element} frame
 * @param {Point} point
 */
function enlargementAt(frame, point) {
  const { x, y } = intoFrame(frame, point), span = 128, origin = offsetOf(frame, { x, y });
  /** @param {Point} inner */
  const distanceTo = (inner) => {
    const end = offsetOf(frame, inner);
    return Math.hypot(end.x - origin.x, end.y - origin.y);
  };
  return Math.round((1000 * Math.max(distanceTo({ x: x + span, y }), distanceTo({ x, y: y + span }))) / span) / 1000;
}

/**
 * Scrolls until a press at an offset in the frame's box reaches the frame, and gives that point.
 * @param {Element} frame
 * @param {Point} at
 */
function reveal(frame, at) {
  if (hitAt(pointAt(frame, at)) !== frame) scrollToPoint(frame, () => pointAt(frame, at));
  try {
    return findPoint(frame, at);
  } catch {
    throw whyUnreachable(frame, [pointAt(frame, at)]); // The offset is not one that the spec gave.
  }
}

/**
 * Converts a point in a child frame's viewport to this document's, and checks that a press there reaches the frame.
 * @param {Selector} selector finds the frame's element
 * @param {WheelSpot} inner
 * @param {Aim} options
 */
async function aimThrough(selector, inner, options) {
  const frame = (options.evenCovered ? requireVisible : requireReachable)(findOne(selector));
  const deadline = native.now() + options.timeout;
  await waitUntilStill(frame, deadline, options.drawn);
  const at = offsetOf(frame, inner), before = pointAt(frame, at);
  if (options.evenCovered && hitAt(before)) return before;
  if (options.evenCovered) scrollToPoint(frame, () => pointAt(frame, at));
  const point = options.evenCovered ? pointAt(frame, at) : reveal(frame, at);
  // Chrome routes input to a frame of another site by what it has last drawn.
  if (point.x !== before.x || point.y !== before.y) await waitUntilStill(frame, deadline, options.drawn);
  if (options.guard) guard(null, options.guard);
  if (!options.wheel) return point;
  const isolated = !!inner.stretch && (inner.isolated || options.isolated);
  return wheelSpot(point, options.wheel, { isolated, stretch: inner.stretch && inner.stretch * (isolated ? enlargementAt(frame, point) : zoomOf(frame)) });
}

reads.aimThrough = ({ selector }, point, options) => aimThrough(selector, point, options);

reads.probeThrough = onOne((frame, point) => {
  const undo = saveScrollPositions(requireReachable(frame));
  try {
    return reveal(frame, offsetOf(frame, point));
  } finally {
    undo();
  }
});

// The box around the part of a frame's viewport that is on the screen, given that part of this one.
reads.shownOfFrame = onOne((frame, /** @type {Edges | null} */ within) => {
  const { left, top, right, bottom } = overlap(overlap(boxOf(frame), openingFor(frame)), within ?? viewportEdges());
  if (left >= right || top >= bottom) return { left: 0, top: 0, right: -1, bottom: -1 };
  const corners = map([{ x: left, y: top }, { x: right, y: top }, { x: left, y: bottom }, { x: right, y: bottom }], (corner) => intoFrame(frame, corner));
  const xs = map(corners, ({ x }) => x), ys = map(corners, ({ y }) => y);
  // The margin keeps a point off the very edge, where the parent's hit test would miss the frame.
  return { left: Math.min(...xs) + 1, top: Math.min(...ys) + 1, right: Math.max(...xs) - 1, bottom: Math.max(...ys) - 1 };
});
