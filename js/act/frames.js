// The synthetic pointer across frames. Each document keeps its own pointer, and tells the documents
// of the same origin when that crosses into or out of them.

import { members, native } from "../core/builtins.js";
import { heldModifiers } from "../core/operations.js";
import { boxOf, offsetInFrame } from "../dom/geometry.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * Where a point of a frame's viewport lies in the viewport around it.
 * @param {Element} frame
 * @param {Point} point
 */
export function outOfFrame(frame, point) {
  const box = frame.getBoundingClientRect();
  const offset = offsetInFrame(/** @type {HTMLElement} */ (frame), point);
  return { x: box.left + offset.x, y: box.top + offset.y };
}

/**
 * The reverse of outOfFrame, for a frame that is at most scaled.
 * @param {Element} frame
 * @param {Point} point
 */
export function intoFrame(frame, point) {
  const origin = outOfFrame(frame, { x: 0, y: 0 });
  const scale = boxOf(frame).width / members(/** @type {HTMLElement} */ (frame)).offsetWidth || 1;
  return { x: (point.x - origin.x) / scale, y: (point.y - origin.y) / scale };
}

/** Where this document's viewport starts in that of its outermost ancestor of the same origin. */
export function frameOrigin() {
  let origin = { x: 0, y: 0 };
  for (let frame = window.frameElement; frame; frame = frame.ownerDocument.defaultView?.frameElement ?? null) origin = outOfFrame(frame, origin);
  return origin;
}

/** Far more microtasks than any gesture takes. */
const maxMicrotasks = 1e6;

/**
 * Runs an operation in another document of the same origin, within this task.
 * @param {Document | null | undefined} other
 * @param {string} op the name of a read
 * @param {unknown[]} args
 */
export async function tell(other, op, ...args) {
  const view = /** @type {Record<string, any> | null | undefined} */ (other?.defaultView);
  if (!view?._biloba) return;
  let done = false;
  (async () => {
    await view._biloba.run(native.quote({ op, awaits: true, held: heldModifiers }), () => args);
    done = true;
  })();
  // If a listener removes that document's frame, its operation never ends.
  for (let i = 0; i < maxMicrotasks && !done && other?.defaultView; i++) await undefined;
}
