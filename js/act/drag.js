// Synthetic dragging, for pages that follow the pointer. drag_html.js takes over when an HTML drag starts.

import { members, native, pause } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { actions } from "../core/operations.js";
import { requireReachable, requireUsable } from "../dom/state.js";
import { closest } from "../dom/tree.js";
import { asTarget, findAgain, findOne } from "../find/select.js";
import { delayedTimers } from "../page/ondemand_state.js";
import { startHTMLDrag } from "./drag_html.js";
import { stateAt } from "./events.js";
import { enter, movePointer } from "./hover.js";
import { Press } from "./mouse.js";
import { scrollToElement } from "./scroll.js";
import { isWithin, spotOn, topmostAt } from "./target.js";

export const dragSteps = 5;

/** How many pixels the pointer first moves to the right, which is enough for a drag to start. */
export const threshold = 6;

/** How many ms the pointer rests on the target. Some libraries check what is under it only every 50 ms. */
export const dragRestTime = 60;

/**
 * Waits until the page's timers that are due within some time have fired, also those that shaking holds back.
 * @param {number} ms
 */
export async function afterTimers(ms) {
  await pause(ms);
  for (const until = native.now() + 2000; delayedTimers.count && native.now() < until;) await pause(5);
}

/**
 * Unlike the other synthetic gestures it lets the page run between its steps, because libraries
 * finish starting a drag in a timer or an animation frame.
 * @param {Element} source
 * @param {() => Element} findTarget
 */
async function drag(source, findTarget) {
  scrollToElement(source, "nearest");
  const from = spotOn(source, undefined, true);
  await movePointer(from.target, stateAt(from.point));
  const press = new Press(from.now(), 0, 1);
  try {
    await press.down(stateAt(from.point));
    await afterTimers(0);
    let at = { x: from.point.x + threshold, y: from.point.y };
    await press.move(() => (isWithin(topmostAt(from.point), source) && topmostAt(at)) || from.now(), stateAt(at));
    const drop = await startHTMLDrag(press, stateAt(from.point));
    if (!drop) await press.held?.dragTo?.(from.now(), at);
    await afterTimers(0);

    resetCaches();
    const target = findTarget();
    scrollToElement(target, "nearest");
    const to = spotOn(target);
    if (drop) {
      // A sortable list may put the dragged element itself under the pointer.
      return await drop(() => (closest(topmostAt(to.point), (e) => e === source) && topmostAt(to.point)) || to.now(), stateAt(to.point), () => afterTimers(dragRestTime));
    }
    const under = () => topmostAt(at) ?? target;
    for (let left = dragSteps; left > 0; left--) {
      at = { x: at.x + (to.point.x - at.x) / left, y: at.y + (to.point.y - at.y) / left };
      await press.move(under, stateAt(at));
      await press.held?.dragTo?.(under(), at);
      await afterTimers(left > 1 ? 0 : dragRestTime);
    }
    await press.up(under, stateAt(at));
    await enter(under(), stateAt(at));
  } finally {
    press.end();
  }
}

actions.drag = ({ selector }, targetSelector) => {
  const source = requireUsable(findOne(selector));
  const target = asTarget(() => requireReachable(findOne(targetSelector)));
  return () => drag(source, () => (members(target).isConnected ? target : (findAgain(targetSelector) ?? target)));
};
