// A synthetic tap: pointer and touch events, then the mouse events that a browser adds for pages that ignore touch.

import { globals } from "../core/builtins.js";
import { is } from "../page/listeners.js";
import { holdControl, isSlider } from "./builtin_controls.js";
import { Capture } from "./capture.js";
import { device, dispatch, send, stateAt } from "./events.js";
import { cross, enter, leavePage } from "./hover.js";
import { finishClick, focusByPress, mouseDown } from "./mouse.js";
import { isTextField } from "./selection.js";

/** @import { PointerState } from "./events.js" */
/** @import { Spot } from "./target.js" */

const { Touch, TouchEvent } = globals;
const { defineProperty } = Object;

/** Each touch is a new pointer. The mouse is number 1. */
let lastPointerId = 1;

/**
 * Puts a finger down and lifts it.
 * @param {Spot} spot
 * @param {PointerState & {pointerId: number}} state
 * @returns {Promise<{withMouse: boolean, clicks: boolean}>} what the page has not cancelled
 */
async function touch({ target, point, now }, state) {
  const { clientX, clientY, screenX, screenY } = state;
  const finger = new Touch({ identifier: 0, target, clientX, clientY, screenX, screenY, pageX: clientX + scrollX, pageY: clientY + scrollY, radiusX: 1, radiusY: 1, force: 1 });
  /** @type {(type: string, touches: Touch[]) => Promise<boolean>} */
  const sendTouch = (type, touches) => {
    const event = new TouchEvent(type, { ...state, ...device(true), touches, targetTouches: touches, changedTouches: [finger] });
    // Outside a shadow root, a real touch's target is the host, as the event's is.
    defineProperty(finger, "target", { configurable: true, get: () => event.target ?? target });
    return dispatch(target, event);
  };
  const down = { ...state, buttons: 1, pressure: 1, width: 2, height: 2 };
  const capture = new Capture(state.pointerId);
  try {
    let under = await cross("pointer", [], target, down);
    // A touch is captured from the start, in a control by a part that the page cannot see.
    capture[isTextField(target) || isSlider(target) || is(target, "option") ? "byBrowser" : "pending"] = target;
    const withMouse = await send(target, "pointerdown", down);
    const started = await sendTouch("touchstart", [finger]);
    const slider = started && isSlider(target) && (await holdControl(target, point, state));
    /** @param {Element | null} element */
    const moveTo = async (element) => void (under = await cross("pointer", under, element, state));
    await capture.update(state, moveTo);
    const receiver = capture.holder ?? now();
    await moveTo(receiver);
    await send(receiver, "pointerup", state);
    await capture.release(state);
    await moveTo(null);
    capture.end();
    const ended = await sendTouch("touchend", []);
    if (slider) await slider.release?.(target);
    return { withMouse, clicks: started && ended && !slider };
  } finally {
    capture.end();
  }
}

/**
 * @param {Spot} spot
 * @param {number} [modifiers]
 */
export async function tap(spot, modifiers) {
  const state = { ...stateAt(spot.point, modifiers), button: 0, pointerId: ++lastPointerId, pointerType: "touch" };
  const { withMouse, clicks } = await touch(spot, state);
  // A list box takes the tap itself, and treats it as a click with the key held that adds to the selection.
  const option = clicks && is(spot.target, "option") && (await holdControl(spot.target, spot.point, { ...state, ctrlKey: true, metaKey: true }));
  if (option) {
    focusByPress(spot.target);
    await option.release?.(spot.target);
  } else if (clicks) {
    const mouse = { ...state, ...device(true), clientX: Math.round(state.clientX), clientY: Math.round(state.clientY), detail: 1 };
    const moving = { ...mouse, button: -1, detail: 0 };
    await enter(spot.now(), withMouse ? moving : mouse, "mouse");
    if (withMouse) await send(spot.now(), "mousemove", moving);
    const pressed = spot.now();
    const held = withMouse ? await mouseDown(pressed, { ...mouse, buttons: 1 }) : null;
    const released = spot.now();
    if (withMouse) await send(released, "mouseup", mouse);
    await held?.release?.(released);
    await finishClick(pressed, released, mouse);
  }
  await leavePage();
}
