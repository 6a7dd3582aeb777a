// Synthetic drag and drop, for pages that follow the pointer and for those that use HTML's drag events.

import { fire, pause } from "../core/builtins.js";
import { actions } from "../core/operations.js";
import { elementAt } from "../dom/geometry.js";
import { requireUsable, requireVisible } from "../dom/state.js";
import { closest } from "../dom/tree.js";
import { asTarget, findAgain, findOne } from "../find/select.js";
import { firePointer, movePointer, pointerAt, press, release } from "./mouse.js";
import { scrollToElement } from "./scroll.js";

/** @import { PointerState } from "./mouse.js" */

const dragSteps = 5;

/** How many ms the pointer rests on the target. Some libraries check what is under it only every 50 ms. */
export const dragRestTime = 60;

/**
 * Unlike the other synthetic gestures it lets the page run between its steps, because libraries
 * finish starting a drag in a timer or an animation frame.
 * @param {Element} source
 * @param {() => Element} findTarget
 */
async function drag(source, findTarget) {
  let target = findTarget();
  scrollToElement(source, "nearest");
  const from = pointerAt(source, {});
  movePointer(source, from);

  // Chrome ignores setPointerCapture when no real button is down, so it is emulated during the drag.
  /** @type {Element | undefined} */
  let capturing;
  const { setPointerCapture, hasPointerCapture } = Element.prototype;
  Object.assign(Element.prototype, /** @type {ThisType<Element>} */ ({
    setPointerCapture() {
      capturing = this;
    },
    hasPointerCapture() {
      return capturing === this;
    },
  }));
  try {
    const { withMouse, allowed } = press(source, { ...from, detail: 1 });
    await pause(0);
    const draggable = allowed && closest(source, (e) => /** @type {HTMLElement} */ (e).draggable);
    const dataTransfer = new DataTransfer();
    const html = draggable && fire(draggable, new DragEvent("dragstart", { ...from, buttons: 1, dataTransfer }));
    if (html) firePointer(source, "pointercancel", { ...from, cancelable: false });
    await pause(0);
    if (!target.isConnected) target = findTarget();
    scrollToElement(target, "nearest");
    const to = pointerAt(target, {});
    if (html) await dropHTML(draggable, target, { ...to, buttons: 1, dataTransfer });
    else await dropPointer(from, to, withMouse, (state) => (capturing?.isConnected && capturing) || elementAt(state.clientX, state.clientY) || target);
  } finally {
    Object.assign(Element.prototype, { setPointerCapture, hasPointerCapture });
  }
}

/**
 * @param {Element} source
 * @param {Element} target
 * @param {DragEventInit} state
 */
async function dropHTML(source, target, state) {
  /** @type {(element: Element, type: string) => boolean} */
  const fireDrag = (element, type) => fire(element, new DragEvent(type, state));
  fireDrag(source, "drag");
  fireDrag(target, "dragenter");
  fireDrag(target, "dragover");
  await pause(dragRestTime);
  // A sortable list may by now have put the dragged element itself there.
  const under = (target.isConnected && closest(elementAt(state.clientX ?? 0, state.clientY ?? 0), (e) => e === source)) || target;
  const accepted = !fireDrag(under, "dragover");
  await pause(0);
  fireDrag(under, accepted ? "drop" : "dragleave");
  fireDrag(source, "dragend");
}

/**
 * @param {PointerState} from
 * @param {PointerState} to
 * @param {boolean} withMouse
 * @param {(state: PointerState) => Element} receiver
 */
async function dropPointer(from, to, withMouse, receiver) {
  for (let step = 1; step <= dragSteps; step++) {
    const clientX = from.clientX + ((to.clientX - from.clientX) * step) / dragSteps;
    const clientY = from.clientY + ((to.clientY - from.clientY) * step) / dragSteps;
    const state = { ...from, clientX, clientY, screenX: clientX, screenY: clientY, buttons: 1, pressure: 0.5 };
    movePointer(receiver(state), state, withMouse);
    await pause(step === dragSteps ? dragRestTime : 0);
  }
  release(receiver(to), { ...to, detail: 1 }, withMouse);
}

actions.drag = ({ selector }, targetSelector) => {
  const source = requireUsable(findOne(selector));
  const target = asTarget(() => requireVisible(findOne(targetSelector)));
  return () => drag(source, () => (target.isConnected ? target : (findAgain(targetSelector) ?? target)));
};
