// Aiming: scrolling an element into view, waiting until it is still, and choosing the point at
// which Go sends real input. These operations scroll and add listeners, but are safe to repeat.

import { native } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf, offsetInFrame, pointsOn } from "../dom/geometry.js";
import { requireUsable, requireVisible } from "../dom/state.js";
import { findOne } from "../find/select.js";
import { elementToPress } from "../act/forms.js";
import { scrollToElement } from "../act/scroll.js";
import { dropPoint } from "./drag.js";
import { guard } from "./guard.js";
import { findPoint, hitAt } from "./hit.js";
import { waitUntilStill } from "./motion.js";

/** @import { Point } from "../dom/geometry.js" */
/** @import { Selector } from "../find/select.js" */

/**
 * @typedef {object} Aim
 * @property {Point} [at]
 * @property {number} timeout how many ms to wait for the element to stop moving
 * @property {boolean} [evenDisabled]
 * @property {boolean} [evenCovered] for the end of a drag, where the dragged element is on top
 * @property {string} [guard] the token to send when the press arrives
 * @property {[unknown]} [value] aim at the control that SetValue would change for this value
 */

/**
 * @param {Selector} selector
 * @param {Aim} options
 * @returns {Promise<Point>}
 */
async function aim(selector, options) {
  const deadline = native.now() + options.timeout;
  const find = () => {
    resetCaches();
    const element = options.value ? elementToPress(selector, options.value[0]) : findOne(selector);
    return options.evenDisabled ? requireVisible(element) : requireUsable(element);
  };
  for (let element = find(); ; ) {
    const box = boxOf(element);
    const inView = box.top >= 0 && box.left >= 0 && box.bottom <= innerHeight && box.right <= innerWidth;
    if (!inView || window !== top) scrollToElement(element, inView ? "nearest" : "center");
    await waitUntilStill(element, deadline);
    const now = find();
    if (now === element) {
      const point = options.evenCovered ? dropPoint(element) : findPoint(element, options.at);
      if (!point) throw new Problem("outOfView", element);
      if (options.guard) guard(element, options.guard);
      return point;
    }
    if (native.now() > deadline) throw new Problem("moving", now);
    element = now;
  }
}

/**
 * Converts a point in a child frame's viewport to this document's, and checks that a press there reaches the frame.
 * @param {Selector} selector finds the frame's element
 * @param {Point} inner
 * @param {Aim} options
 */
async function aimThrough(selector, inner, options) {
  const frame = /** @type {HTMLElement} */ (requireVisible(findOne(selector)));
  const at = offsetInFrame(frame, inner);
  await waitUntilStill(frame, native.now() + options.timeout);
  if (options.evenCovered) return pointsOn(frame, at)[0];
  const [{ x, y }] = pointsOn(frame, at);
  if (hitAt({ x, y }) !== frame) scrollBy({ left: x - innerWidth / 2, top: y - innerHeight / 2, behavior: "instant" });
  const point = findPoint(frame, at);
  if (options.guard) guard(null, options.guard);
  return point;
}

reads.aim = ({ selector }, options) => aim(selector, options);
reads.aimThrough = ({ selector }, point, options) => aimThrough(selector, point, options);
