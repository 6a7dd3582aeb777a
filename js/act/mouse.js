// A button of the synthetic mouse, from going down to coming up, with what the browser does on the way.

import { first, members } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { closest, focusedElement, isFocused, selfAndAncestors } from "../dom/tree.js";
import { is } from "../page/listeners.js";
import { holdControl, openLinkInTab } from "./builtin_controls.js";
import { Capture } from "./capture.js";
import { lightDismiss } from "./dismiss.js";
import { device, send } from "./events.js";
import { enter, movePointer, survivor } from "./hover.js";
import { beforePress, isTextField, selectByPress } from "./selection.js";
import { isWithin } from "./target.js";

/** @import { Point } from "../dom/geometry.js" */
/** @import { Held } from "./builtin_controls.js" */
/** @import { PointerState } from "./events.js" */

/**
 * @typedef {object} Gesture
 * @property {number} [button] 0 left, 1 middle, 2 right
 * @property {number} [clicks]
 * @property {Point} [at] from the element's top left corner; the centre if absent
 * @property {number} [modifiers] the DevTools bits: Alt 1, Ctrl 2, Meta 4, Shift 8
 */

const focusWindow = window.focus.bind(window);

/** @type {(state: PointerState) => Point} */
const pointOf = ({ clientX, clientY }) => ({ x: clientX, y: clientY });

/**
 * Moves the focus as a press does: into this frame, and to the nearest focusable ancestor or else to nowhere.
 * @param {Element} element
 */
export function focusByPress(element) {
  if ((window !== top && !document.hasFocus()) || /^i?frame$/.test(focusedElement()?.localName ?? "")) focusWindow();
  const before = focusedElement();
  const focusTarget = closest(element, (e) => {
    const candidate = /** @type {HTMLElement} */ (e);
    if (is(e, ":disabled")) return false;
    if (e === before && e !== document.body) return true;
    const delegates = members(e).shadowRoot?.delegatesFocus;
    if (delegates && isWithin(before, e)) return true;
    if (members(candidate).tabIndex < 0 && !is(e, "[tabindex],dialog") && !members(candidate).isContentEditable && !delegates) return false;
    if (is(e, "option")) return false;
    const focusVisible = isTextField(e) || members(candidate).isContentEditable || is(e, "select");
    members(candidate).focus?.(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: delegates ? undefined : !!focusVisible }));
    return focusedElement() !== before || isFocused(e);
  });
  if (!focusTarget) members(before)?.blur();
}

/**
 * Fires mousedown and, unless the page cancels it, moves the focus and the selection or takes hold of a control.
 * @param {Element} target
 * @param {PointerState} state
 * @returns {Promise<Held | null>} null if the page cancelled it
 */
export async function mouseDown(target, state) {
  const selection = beforePress(target);
  const ancestors = selfAndAncestors(target);
  if (!(await send(target, "mousedown", state))) return null;
  const control = !state.button && (await holdControl(target, pointOf(state), state));
  focusByPress(first(ancestors, (e) => members(e).isConnected) ?? target);
  await runMicrotasks();
  return control || selectByPress(target, pointOf(state), state, selection);
}

/**
 * Fires the click that ends a press, on the nearest element that holds both of its ends. There is
 * none if the page has removed the element that was pressed.
 * @param {Element} pressed
 * @param {Element} released
 * @param {PointerState} state
 * @param {Element | null} [captured] the element that had captured the pointer
 */
export async function finishClick(pressed, released, state, captured) {
  const target = members(captured)?.isConnected ? captured : members(pressed).isConnected && closest(pressed, (e) => isWithin(released, e));
  if (!target) return;
  if (!state.button && (await lightDismiss(pressed, released, pointOf(state))) === target) return;
  const allowed = await send(target, state.button ? "auxclick" : "click", state);
  if (allowed && state.button === 1) openLinkInTab(target, state);
  if (state.detail === 2 && !state.button && members(target).isConnected) await send(target, "dblclick", state);
}

/** One press of a button. Call end afterwards, whatever happens. */
export class Press {
  capture = new Capture(1);
  /** Whether the page gets mouse events, which cancelling pointerdown stops. */
  withMouse = true;
  /**
   * What the press has taken hold of, or null if the page cancelled it.
   * @type {Held | null}
   */
  held = null;

  /**
   * @param {Element} target
   * @param {number} button
   * @param {number} detail which click of a series this is
   */
  constructor(target, button, detail) {
    this.target = target;
    this.fields = { ...device(false), button, detail };
    this.whileDown = { buttons: [1, 4, 2][button], pressure: 0.5 };
  }

  /** @param {PointerState} at */
  async down(at) {
    const state = { ...at, ...this.fields, ...this.whileDown };
    await enter(this.target, state);
    this.withMouse = await send(this.target, "pointerdown", state);
    if (this.withMouse) this.held = await mouseDown(survivor(this.target), state);
    if (this.held?.captures) this.capture.byBrowser = this.target;
  }

  /**
   * The element that gets the pointer's next event: the one that has captured it, or else the one under it.
   * @param {() => Element} under
   * @param {PointerState} state
   */
  async receiver(under, state) {
    await this.capture.update(state, (element) => enter(element, state, "pointer"));
    return this.capture.holder ?? under();
  }

  /**
   * @param {() => Element} under
   * @param {PointerState} at
   */
  async move(under, at) {
    const state = { ...at, ...this.whileDown };
    await movePointer(await this.receiver(under, state), state, this.withMouse);
  }

  /**
   * @param {() => Element} under
   * @param {PointerState} at
   */
  async up(under, at) {
    const state = { ...at, ...this.fields };
    const target = await this.receiver(under, state);
    const captured = this.capture.holder;
    await enter(target, state);
    await send(target, "pointerup", state);
    const released = survivor(target);
    if (this.withMouse) await send(released, "mouseup", state);
    await this.held?.release?.(released);
    await this.capture.release(state);
    this.end();
    await finishClick(this.target, released, state, captured);
    if (captured) await enter(under(), state);
    else if (!members(target).isConnected) await enter(survivor(target), state);
  }

  end() {
    this.capture.end();
  }
}
