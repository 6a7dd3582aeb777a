// Synthetic clicks, taps and hovering: the events of a real gesture, all in one task.

import { filter, fire } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions } from "../core/operations.js";
import { isUsable, requireUsable, requireVisible } from "../dom/state.js";
import { findAgain, findAll, findOne, onOne, pin, pinned } from "../find/select.js";
import { downloadsRequested } from "../page/events.js";
import { fireMouse, firePointer, focusByPress, movePointer, pointerAt, press, release } from "./mouse.js";

/** @import { Gesture } from "./mouse.js" */

/**
 * @param {Element} element
 * @param {Gesture} gesture
 * @param {() => Element | undefined} [again] finds the element again, in case hovering replaced it
 */
export async function click(element, gesture, again) {
  const { button = 0, clicks = 1 } = gesture;
  const over = pointerAt(element, gesture);
  movePointer(element, over);
  await runMicrotasks();
  if (!element.isConnected) element = again?.() ?? element;
  for (let detail = 1; detail <= clicks; detail++) {
    const state = { ...over, button, detail };
    const { withMouse } = press(element, state);
    await runMicrotasks();
    if (button === 2) firePointer(element, "contextmenu", { ...state, buttons: 2 });
    release(element, state, withMouse);
    firePointer(element, button ? "auxclick" : "click", state);
    await runMicrotasks();
    if (detail === 2) fireMouse(element, "dblclick", state);
  }
}

actions.click = ({ selector }, gesture) => {
  const element = requireUsable(findOne(selector));
  return () => click(element, gesture, () => findAgain(selector));
};

/**
 * Clicks the elements until Chrome's download limit is reached, and keeps the rest for clickRest.
 * @param {ArrayLike<Element>} elements
 * @param {number} downloadBudget how many downloads may still start
 * @returns {number} how many are left
 */
async function clickAll(elements, downloadBudget) {
  const limit = downloadsRequested + downloadBudget;
  let next = 0;
  for (; next < elements.length && downloadsRequested < limit; next++) if (isUsable(elements[next])) await click(elements[next], {});
  return pin(filter(elements, (_, i) => i >= next));
}

actions.clickEach = ({ selector }, budget) => {
  const found = findAll(selector);
  return () => clickAll(found, budget);
};

actions.clickRest = (_, budget) => () => clickAll(pinned, budget);

/**
 * A tap: touch events, then the mouse events that a browser adds for pages without touch handlers.
 * @param {Element} element
 * @param {Gesture} gesture
 */
function tap(element, gesture) {
  const state = { ...pointerAt(element, gesture), pointerId: 2, pointerType: "touch" };
  const { clientX, clientY } = state;
  const touch = new Touch({ identifier: 0, target: element, clientX, clientY, pageX: clientX + scrollX, pageY: clientY + scrollY });
  /** @type {(type: string, touches: Touch[]) => boolean} */
  const fireTouch = (type, touches) => fire(element, new TouchEvent(type, { ...state, touches, targetTouches: touches, changedTouches: [touch] }));
  firePointer(element, "pointerover", state);
  const withMouse = firePointer(element, "pointerdown", { ...state, buttons: 1, pressure: 0.5 });
  const started = fireTouch("touchstart", [touch]);
  firePointer(element, "pointerup", state);
  firePointer(element, "pointerout", state);
  if (!fireTouch("touchend", []) || !started) return;
  if (withMouse) {
    fireMouse(element, "mousemove", state);
    if (fireMouse(element, "mousedown", { ...state, buttons: 1, detail: 1 })) focusByPress(element);
    fireMouse(element, "mouseup", { ...state, detail: 1 });
  }
  firePointer(element, "click", { ...state, detail: 1 });
}

actions.tap = onOne((element, gesture) => {
  requireUsable(element);
  return () => tap(element, gesture);
});

actions.hover = onOne((element, gesture) => {
  requireVisible(element);
  return () => movePointer(element, pointerAt(element, gesture));
});
