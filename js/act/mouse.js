// The steps from which synthetic gestures are made: moving the pointer, pressing and releasing.

import { fire, native } from "../core/builtins.js";
import { boxOf } from "../dom/geometry.js";
import { closest, focusedElement, selfAndAncestors } from "../dom/tree.js";

/**
 * @typedef {object} Gesture
 * @property {number} [button] 0 left, 1 middle, 2 right
 * @property {number} [clicks]
 * @property {{x: number, y: number}} [at] from the element's top left corner; the centre if absent
 * @property {number} [modifiers] the DevTools bits: Alt 1, Ctrl 2, Meta 4, Shift 8
 */

/** @typedef {PointerEventInit & {clientX: number, clientY: number}} PointerState */

/**
 * The element that the synthetic pointer was last over.
 * @type {Element | null}
 */
let hovered = null;

/**
 * The fields that the events of a gesture on an element share.
 * @param {Element} element
 * @param {Gesture} gesture
 * @returns {PointerState}
 */
export function pointerAt(element, { at, modifiers = 0 }) {
  const box = boxOf(element);
  const clientX = box.left + (at ? at.x : box.width / 2);
  const clientY = box.top + (at ? at.y : box.height / 2);
  return {
    bubbles: true, cancelable: true, composed: true, view: window,
    clientX, clientY, screenX: clientX, screenY: clientY,
    altKey: !!(modifiers & 1), ctrlKey: !!(modifiers & 2), metaKey: !!(modifiers & 4), shiftKey: !!(modifiers & 8),
    pointerId: 1, pointerType: "mouse", isPrimary: true,
  };
}

/**
 * @param {Element} element
 * @param {string} type
 * @param {PointerEventInit} init
 */
export function firePointer(element, type, init) {
  return fire(element, new native.PointerEvent(type, init));
}

/**
 * @param {Element} element
 * @param {string} type
 * @param {MouseEventInit} init
 */
export function fireMouse(element, type, init) {
  return fire(element, new native.MouseEvent(type, init));
}

/**
 * Moves the pointer from the element that it was last over.
 * @param {Element} element
 * @param {PointerState} state
 * @param {boolean} [withMouse] whether to fire mousemove, which a cancelled pointerdown suppresses
 */
export function movePointer(element, state, withMouse = true) {
  const previous = hovered?.isConnected ? hovered : null;
  if (previous !== element) {
    hovered = element;
    const left = selfAndAncestors(previous);
    const entered = selfAndAncestors(element);
    while (left.length && left[left.length - 1] === entered[entered.length - 1]) {
      left.length--;
      entered.length--;
    }
    const local = { ...state, bubbles: false, cancelable: false, composed: false };
    for (const [kind, send] of /** @type {const} */ ([["pointer", firePointer], ["mouse", fireMouse]])) {
      if (previous) send(previous, kind + "out", { ...state, relatedTarget: element });
      for (const e of left) send(e, kind + "leave", { ...local, relatedTarget: element });
      send(element, kind + "over", { ...state, relatedTarget: previous });
      for (let i = entered.length; i--; ) send(entered[i], kind + "enter", { ...local, relatedTarget: previous });
    }
  }
  firePointer(element, "pointermove", { ...state, button: -1 });
  if (withMouse) fireMouse(element, "mousemove", state);
}

/**
 * Moves the focus as a press does: to the nearest focusable ancestor, or else to nowhere.
 * @param {Element} element
 */
export function focusByPress(element) {
  const before = focusedElement();
  const focusTarget = closest(element, (e) => {
    const candidate = /** @type {HTMLElement} */ (e);
    if (e === before) return true;
    if (candidate.tabIndex < 0 && !e.hasAttribute("tabindex") && !candidate.isContentEditable && !e.shadowRoot?.delegatesFocus) return false;
    candidate.focus?.(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: false }));
    return focusedElement() !== before;
  });
  if (!focusTarget) before?.blur();
}

/**
 * @param {Element} element
 * @param {PointerState} state with the button
 * @returns {{withMouse: boolean, allowed: boolean}} withMouse if pointerdown was not cancelled, and
 *   allowed if mousedown was not either
 */
export function press(element, state) {
  const held = { ...state, buttons: [1, 4, 2][state.button ?? 0], pressure: 0.5 };
  const withMouse = firePointer(element, "pointerdown", { ...held, detail: 0 });
  const allowed = withMouse && fireMouse(element, "mousedown", held);
  if (allowed) focusByPress(element);
  return { withMouse, allowed };
}

/**
 * @param {Element} element
 * @param {PointerState} state with the button
 * @param {boolean} withMouse
 */
export function release(element, state, withMouse) {
  firePointer(element, "pointerup", { ...state, detail: 0 });
  if (withMouse) fireMouse(element, "mouseup", state);
}
