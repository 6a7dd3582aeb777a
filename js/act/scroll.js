// Scrolling, directly and with a synthetic wheel.

import { fire, first, native, queryIn } from "../core/builtins.js";
import { actions } from "../core/operations.js";
import { isVisible, requireVisible } from "../dom/state.js";
import { closest, renderedParent } from "../dom/tree.js";
import { onOne } from "../find/select.js";
import { movePointer, pointerAt } from "./mouse.js";

/**
 * Scrolls an element into view. For one without a box it uses a visible descendant, or the parent.
 * @param {Element} element
 * @param {ScrollLogicalPosition} where
 */
export function scrollToElement(element, where) {
  const boxed = element.getClientRects().length ? element : (first(queryIn(element, "*"), isVisible) ?? renderedParent(element));
  boxed?.scrollIntoView({ block: where, inline: where, behavior: "instant" });
}

actions.scrollIntoView = onOne((element) => {
  requireVisible(element);
  return () => scrollToElement(element, "center");
});

/**
 * Fires a wheel event and, unless it is cancelled, scrolls the nearest ancestor that can move.
 * @param {Element} element
 * @param {number} deltaX
 * @param {number} deltaY
 */
function wheel(element, deltaX, deltaY) {
  const state = pointerAt(element, {});
  movePointer(element, state);
  if (!fire(element, new WheelEvent("wheel", { ...state, deltaX, deltaY }))) return;
  /** @type {(scroller: Element, x: boolean, y: boolean) => boolean} */
  const scrolled = (scroller, x, y) => {
    const { scrollLeft, scrollTop } = scroller;
    scroller.scrollBy({ left: x ? deltaX : 0, top: y ? deltaY : 0, behavior: "instant" });
    return scroller.scrollLeft !== scrollLeft || scroller.scrollTop !== scrollTop;
  };
  const scrolls = /auto|scroll/;
  const inner = closest(element, (e) => scrolled(e, scrolls.test(native.style(e).overflowX), scrolls.test(native.style(e).overflowY)));
  if (!inner && document.scrollingElement) scrolled(document.scrollingElement, true, true);
}

actions.wheel = onOne((element, dx, dy) => {
  requireVisible(element);
  return () => wheel(element, dx, dy);
});
