// Aiming: scrolling an element into view, waiting until it is still, and choosing the point at
// which Go sends real input. These operations scroll and add listeners, but are safe to repeat.

import { native, nextFrame } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { requireReachable, requireUsable, requireVisible } from "../dom/state.js";
import { findOne } from "../find/select.js";
import { elementToPress } from "../act/forms.js";
import { shownBy } from "../act/image_maps.js";
import { requireEnabledAt } from "../act/pointer.js";
import { scrollToElement } from "../act/scroll.js";
import { soleControl } from "../act/wrappers.js";
import { dropPoint } from "./drag.js";
import "./frames.js";
import { guard } from "./guard.js";
import { findPoint, pointInView } from "./hit.js";
import { waitUntilStill } from "./motion.js";
import { hitAt, pressReaches } from "./reach.js";
import { fitsViewport, showsEnough } from "./view.js";
import { wheelPoint, wheelSpot } from "./wheel.js";

/** @import { Edges, Point } from "../dom/geometry.js" */
/** @import { Selector } from "../find/select.js" */

/**
 * @typedef {object} Aim
 * @property {Point} [at]
 * @property {number} timeout how many ms to wait for the element to stop moving
 * @property {boolean} [clicks] for a click or a tap, which a wrapper passes to its control
 * @property {boolean} [drawn] whether a frame must come first: the input has no guard, or Chrome routes it by what it has last drawn
 * @property {boolean} [evenDisabled]
 * @property {boolean} [evenCovered] for the end of a drag, where the dragged element is on top
 * @property {string} [guard] the token to send when the press arrives
 * @property {[unknown]} [value] aim at the control that SetValue would change for this value
 * @property {Point} [wheel] how far the wheel is about to turn
 * @property {Edges} [shown] for the wheel in a frame, the part of its viewport that is on the screen
 * @property {boolean} [isolated] for aiming through a frame, whether its document is in another process
 * @property {Point} [place] a point of the viewport, in place of an element
 */

/** How many times input without a guard is aimed afresh because aiming has scrolled. */
const maxRescrolls = 3;

/**
 * Scrolls to the element, unless enough of it is in view.
 * @param {Element} element
 * @param {Aim} options
 */
function bringIntoView(element, { at, wheel, shown, evenCovered }) {
  if (at && evenCovered) return; // dropPoint scrolls for it.
  if (wheel && wheelPoint(element, wheel, shown)) return;
  if (fitsViewport(element)) {
    if (window !== top) scrollToElement(shownBy(element), "nearest"); // The frame may be out of view itself.
  } else if (!(at ? pointInView(element, { at }) : showsEnough(element))) scrollToElement(shownBy(element), "center");
}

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
    (options.evenCovered ? requireVisible : options.evenDisabled ? requireReachable : requireUsable)(shownBy(element));
    return element;
  };
  for (let element = find(), rescrolls = 0; ; ) {
    bringIntoView(element, options);
    await waitUntilStill(shownBy(element), deadline, options.drawn);
    const now = find();
    if (now === element) {
      const control = options.clicks && !options.at && soleControl(element);
      const place = native.quote(boxOf(shownBy(element)));
      let point = options.evenCovered ? dropPoint(element, options.at) : (options.wheel && wheelPoint(element, options.wheel, options.shown)) || findPoint(element, options.at);
      if (!point) throw new Problem("outOfView", element);
      // Finding the point has scrolled, and what that brought into view may push the element in the next frame.
      if (options.drawn && !options.guard && !options.wheel && place !== native.quote(boxOf(shownBy(element))) && rescrolls++ < maxRescrolls) continue;
      if (control && !pressReaches(control, point)) point = pointInView(control) ?? point;
      const hit = hitAt(point) ?? element;
      if (options.clicks) requireEnabledAt(element, hit);
      // A press on a frame goes to the document in it, where a guard in this one would never see it.
      if (options.guard && !/^i?frame$/.test(hit.localName)) guard(element, options.guard);
      return options.wheel ? wheelSpot(point, options.wheel) : point;
    }
    if (native.now() > deadline) throw new Problem("moving", now);
    element = now;
  }
}

/**
 * @param {Point} point
 * @param {Aim} options
 */
async function aimAtPlace(point, { drawn }) {
  if (point.x < 0 || point.y < 0 || point.x >= innerWidth || point.y >= innerHeight) {
    throw new Problem("offViewport", null, `(${point.x}, ${point.y})`, [`${innerWidth} by ${innerHeight}`]);
  }
  if (drawn) await nextFrame().then(nextFrame);
  return point;
}

reads.aim = ({ selector }, options) => (options.place ? aimAtPlace(options.place, options) : aim(selector, options));
