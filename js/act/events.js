// Synthetic pointer and mouse events, with the fields that Chrome gives real ones.

import { fire, globals, members, native } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { heldModifiers } from "../core/operations.js";
import { disabledBy } from "../dom/state.js";
import { frameOrigin } from "./frames.js";

/** @import { Point } from "../dom/geometry.js" */

/** @typedef {PointerEventInit & {clientX: number, clientY: number, screenX: number, screenY: number}} PointerState */

const { InputDeviceCapabilities } = globals;

/** @type {(name: string) => () => number} */
const getter = (name) => /** @type {() => number} */ (/** @type {PropertyDescriptor} */ (native.descriptor(window, name)).get).bind(window);
const windowLeft = getter("screenX"), windowTop = getter("screenY");

/** The fields of the events that do not bubble, such as mouseenter. */
export const local = { bubbles: false, cancelable: false, composed: false };

/**
 * The fields that the events of a mouse at a point share, while no button is down.
 * @param {Point} point
 * @param {number} [modifiers] the DevTools bits: Alt 1, Ctrl 2, Meta 4, Shift 8. Those that KeyDown holds are added.
 * @returns {PointerState}
 */
export function stateAt({ x, y }, modifiers = 0) {
  const origin = frameOrigin();
  modifiers |= heldModifiers;
  return {
    bubbles: true, cancelable: true, composed: true, view: window, button: -1,
    clientX: x, clientY: y, screenX: windowLeft() + origin.x + x, screenY: windowTop() + origin.y + y,
    altKey: !!(modifiers & 1), ctrlKey: !!(modifiers & 2), metaKey: !!(modifiers & 4), shiftKey: !!(modifiers & 8),
    pointerId: 1, pointerType: "mouse", isPrimary: true,
  };
}

/**
 * The field that tells a page whether a mouse event comes from a touch.
 * @param {boolean} firesTouchEvents
 */
export function device(firesTouchEvents) {
  return { sourceCapabilities: InputDeviceCapabilities && new InputDeviceCapabilities({ firesTouchEvents }) };
}

/**
 * Fires an event, and lets the microtasks that its listeners queue run.
 * @param {EventTarget} target
 * @param {Event} event
 * @returns {Promise<boolean>} false when a listener cancelled the event
 */
export async function dispatch(target, event) {
  const allowed = fire(target, event);
  await runMicrotasks();
  return allowed;
}

/**
 * Fires a pointer or mouse event. As in Chrome, a disabled control gets no mouse button events.
 * @param {Element} element
 * @param {string} type
 * @param {PointerEventInit} state
 * @returns {Promise<boolean> | boolean} false when a listener cancelled the event
 */
export function send(element, type, state) {
  if (/^(mouse(down|up)|(dbl)?click)$/.test(type) && members(disabledBy(element))?.matches(":disabled")) return true;
  if (type === "dblclick") state = { ...state, clientX: Math.floor(state.clientX ?? 0), clientY: Math.floor(state.clientY ?? 0) };
  if (/^(mouse|dblclick)/.test(type)) return dispatch(element, new native.MouseEvent(type, state));
  return dispatch(element, new native.PointerEvent(type, /pointer/.test(type) ? { ...state, detail: 0 } : { ...state, isPrimary: false, pressure: 0 }));
}
