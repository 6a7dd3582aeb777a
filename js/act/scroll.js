// Scrolling, directly and with a synthetic wheel.

import { first, members, native, queryIn } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { boxOf, centreOf, contains, gridOver, overlap, viewportEdges } from "../dom/geometry.js";
import { isVisible, requireReachable, requireVisible } from "../dom/state.js";
import { closest, renderedParent } from "../dom/tree.js";
import { onOne } from "../find/select.js";
import { dispatch, stateAt } from "./events.js";
import { tell } from "./frames.js";
import { movePointer } from "./hover.js";
import { isWithin, spotOn } from "./target.js";

const { WheelEvent } = window;

/**
 * Scrolls an element into view. For one without a box it uses a visible descendant, or the parent.
 * @param {Element} element
 * @param {ScrollLogicalPosition} where
 */
export function scrollToElement(element, where) {
  const boxed = members(element).getClientRects().length ? element : (first(queryIn(element, "*"), isVisible) ?? renderedParent(element));
  members(boxed)?.scrollIntoView({ block: where, inline: where, behavior: "instant" });
}

actions.scrollIntoView = onOne((element) => {
  requireVisible(element);
  return () => scrollToElement(element, "center");
});

/**
 * Scrolls an element as the wheel does, if it can move that way.
 * @param {Element} element
 * @param {number} deltaX
 * @param {number} deltaY
 * @returns {boolean} whether that uses up the turn of the wheel
 */
function scrollByWheel(element, deltaX, deltaY) {
  const { overflowX, overflowY, overscrollBehaviorX, overscrollBehaviorY } = viewportAwareStyle(element);
  const scrolls = element === document.scrollingElement ? /auto|scroll|visible/ : /auto|scroll/;
  const left = scrolls.test(overflowX) ? deltaX : 0, top = scrolls.test(overflowY) ? deltaY : 0;
  if (!left && !top) return false;
  const { scrollLeft, scrollTop } = members(element);
  members(element).scrollBy({ left, top, behavior: "instant" });
  const contains = (!!left && overscrollBehaviorX !== "auto") || (!!top && overscrollBehaviorY !== "auto");
  return contains || members(element).scrollLeft !== scrollLeft || members(element).scrollTop !== scrollTop;
}

/**
 * An element's style. For the viewport it is the root's, or the body's if the root's overflow is visible.
 * @param {Element} element
 */
function viewportAwareStyle(element) {
  if (element !== document.scrollingElement) return native.style(element);
  const root = native.style(document.documentElement);
  return root.overflow === "visible" && document.body ? native.style(document.body) : root;
}

/**
 * Scrolls the nearest element that can move, from this one outwards and through frames of the same origin.
 * @param {Element} element
 * @param {number} deltaX
 * @param {number} deltaY
 */
async function scrollChain(element, deltaX, deltaY) {
  const viewport = document.scrollingElement;
  if (closest(element, (e) => e !== viewport && scrollByWheel(e, deltaX, deltaY)) || (viewport && scrollByWheel(viewport, deltaX, deltaY))) return;
  await tell(window.frameElement?.ownerDocument, "scrollChain", window.frameElement, deltaX, deltaY);
}

reads.scrollChain = ({ source }) => native.apply(scrollChain, null, source());

/** @param {Element} element */
function isScroller(element) {
  return /auto|scroll/.test(native.style(element).overflow) && (members(element).scrollHeight > members(element).clientHeight || members(element).scrollWidth > members(element).clientWidth);
}

/**
 * Where the wheel turns. On a scroller, or on content that is longer than its view, it is meant for
 * that, so it keeps to the part that shows and off the scrollers inside.
 * @param {Element} element
 */
function wheelSpot(element) {
  const around = closest(renderedParent(element), (e) => e !== document.scrollingElement && isScroller(e));
  const view = around ? boxOf(around) : viewportEdges(), box = boxOf(element);
  const isLong = box.height > view.bottom - view.top || box.width > view.right - view.left;
  const shown = isLong && !contains(view, centreOf(box)) && gridOver(overlap(box, view))[0];
  const spot = spotOn(element, shown ? { x: shown.x - box.left, y: shown.y - box.top } : undefined);
  if (!isLong && !isScroller(element) && element !== document.body) return spot;
  const now = () => {
    const hit = spot.now();
    const scroller = closest(hit, (e) => e === element || isScroller(e));
    return scroller !== element && isWithin(scroller, element) ? element : hit;
  };
  return { point: spot.point, target: now(), now };
}

actions.wheel = onOne((element, deltaX, deltaY) => {
  const spot = wheelSpot(requireReachable(element));
  return async () => {
    const state = stateAt(spot.point);
    await movePointer(spot.target, state);
    const target = spot.now();
    // Chrome reports 120 for each notch, whatever the distance, and with the opposite sign.
    const notches = { wheelDeltaX: -120 * Math.sign(deltaX), wheelDeltaY: -120 * Math.sign(deltaY) };
    if (await dispatch(target, new WheelEvent("wheel", { ...state, ...notches, deltaX, deltaY }))) await scrollChain(target, deltaX, deltaY);
  };
});
