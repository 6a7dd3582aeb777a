// Synthetic clicks, taps and hovering: the events of a real gesture, all in one task.

import { filter, map, members } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { actions, reads } from "../core/operations.js";
import { describe, Problem } from "../core/problem.js";
import { disabledBy, isUsable, requireReachable, requireUsable } from "../dom/state.js";
import { closest, renderedParent } from "../dom/tree.js";
import { findAgain, findAll, findOne, onOne, pin, pinned } from "../find/select.js";
import { downloadsRequested } from "../page/events.js";
import { is } from "../page/listeners.js";
import { requireEmulable } from "./builtin_controls.js";
import { send, stateAt } from "./events.js";
import { intoFrame, tell } from "./frames.js";
import { enter, movePointer } from "./hover.js";
import { placeOfArea } from "./image_maps.js";
import { Press } from "./mouse.js";
import { isWithin, spotOn } from "./target.js";
import { tap } from "./touch.js";

/** @import { Selector } from "../find/select.js" */
/** @import { Gesture } from "./mouse.js" */
/** @import { Spot } from "./target.js" */

/**
 * Throws if a press on the element lands on a disabled control, which swallows it.
 * @param {Element} element
 * @param {Element} hit
 */
export function requireEnabledAt(element, hit) {
  const disabled = disabledBy(hit);
  if (disabled && is(disabled, ":disabled")) throw new Problem("holdsDisabled", element, describe(disabled));
}

/**
 * Where a press on the element lands. It throws if the element is not usable, or if the press could
 * not do there what a real one does.
 * @param {Element} element
 * @param {Gesture} gesture
 */
function spotToPress(element, { at }) {
  requireUsable(placeOfArea(element)?.image ?? element);
  const spot = spotOn(element, at, true);
  requireEnabledAt(element, spot.target);
  if (is(element, "iframe,frame") && !(/** @type {HTMLIFrameElement} */ (element).contentDocument)) {
    throw new Problem("needsTrusted", element, "shows a page of another origin");
  }
  requireEmulable(spot.target, spot.point);
  return spot;
}

/**
 * @param {Spot} spot
 * @param {Gesture} gesture
 * @param {() => Spot | undefined} [again] aims again, in case hovering replaced the element
 */
async function clickAt(spot, { button = 0, clicks = 1, modifiers }, again) {
  let state = stateAt(spot.point, modifiers);
  await movePointer(spot.target, state);
  spot = again?.() ?? spot;
  state = stateAt(spot.point, modifiers);
  for (let detail = 1; detail <= clicks; detail++) {
    const press = new Press(spot.now(), button, detail);
    try {
      await press.down(state);
      if (button === 2) await send(press.capture.pending ?? spot.now(), "contextmenu", { ...state, button, buttons: 2 });
      await press.up(spot.now, state);
    } finally {
      press.end();
    }
  }
  await enter(spot.now(), state);
}

/**
 * Clicks an element without any check.
 * @param {Element} element
 * @param {Gesture} gesture
 * @param {() => Element | undefined} [again] finds the element again, in case hovering replaced it
 * @param {Spot} [spot]
 */
export function click(element, gesture, again, spot = spotOn(element, gesture.at, true)) {
  return intoFrameOr(spot, "click", gesture, () => clickAt(spot, gesture, () => {
    const current = members(element).isConnected ? element : again?.();
    // Like a person, it follows an element that makes way or is replaced as the pointer arrives.
    return current && (current !== element || spot.now() !== spot.target) ? spotOn(current, gesture.at, true) : undefined;
  }));
}

/**
 * Passes a gesture on a frame's element to the document in it, and does any other here.
 * @param {Spot} spot
 * @param {"click" | "tap"} kind
 * @param {Gesture} gesture
 * @param {() => Promise<void>} here
 */
async function intoFrameOr({ target, point }, kind, gesture, here) {
  const inner = /** @type {HTMLIFrameElement} */ (target).contentDocument;
  await (inner?.documentElement ? tell(inner, "pressFromParent", kind, gesture, intoFrame(target, point)) : here());
}

reads.pressFromParent = ({ source }) => {
  const { 0: kind, 1: gesture, 2: point } = source();
  const root = document.documentElement;
  const { left, top } = members(root).getBoundingClientRect();
  const at = { x: point.x - left, y: point.y - top };
  return kind === "tap" ? tap(spotOn(root, at), gesture.modifiers) : click(root, { ...gesture, at });
};

actions.click = ({ selector }, gesture) => {
  const element = findOne(selector);
  const spot = spotToPress(element, gesture);
  return () => click(element, gesture, () => findAgain(selector), spot);
};

/**
 * The text of the row that holds an element, in a list that also holds another.
 * @param {Element} element
 * @param {Element} other
 */
const rowText = (element, other) => members(closest(element, (e) => isWithin(other, renderedParent(e) ?? e)))?.textContent;

/**
 * Clicks the first element, and gives those that are left. They are found again if the click has made
 * the page draw their list anew, or move each row's content into the row before it.
 * @param {Element[]} elements
 * @param {Selector} selector
 */
async function clickFirst(elements, selector) {
  const element = elements[0], rest = filter(elements, (_, i) => i > 0), next = rest[0];
  resetCaches();
  if (!isUsable(element)) return rest;
  const own = next && rowText(element, next), following = next && rowText(next, element);
  await click(element, {});
  if (!next || members(rest[rest.length - 1]).isConnected) return rest;
  resetCaches();
  const found = findAll(selector), now = filter(found, (_, i) => i >= found.length - rest.length);
  const redrawn = !filter(rest, (e, i) => members(e).isConnected || now[i] === element || members(e).textContent !== members(now[i])?.textContent).length;
  const shifted = now[0] === element && own !== following && closest(element, (e) => members(e).textContent === following);
  return redrawn || shifted ? now : rest;
}

/**
 * Clicks the elements until Chrome's download limit is reached, and keeps the rest for clickRest.
 * @param {ArrayLike<Element>} elements
 * @param {Selector} selector
 * @param {number} downloadBudget how many downloads may still start
 * @returns {Promise<number>} how many are left
 */
async function clickAll(elements, selector, downloadBudget) {
  const limit = downloadsRequested + downloadBudget;
  let rest = map(elements, (element) => element);
  while (rest.length && downloadsRequested < limit) rest = await clickFirst(rest, selector);
  return pin(rest);
}

actions.clickEach = ({ selector }, budget) => {
  const found = findAll(selector);
  map(found, (element) => is(element, "select,iframe,frame") && isUsable(element) && spotToPress(element, {}));
  return () => clickAll(found, selector, budget);
};

actions.clickRest = ({ selector }, budget) => () => clickAll(pinned, selector, budget);

actions.tap = onOne((element, gesture) => {
  const spot = spotToPress(element, gesture);
  return () => intoFrameOr(spot, "tap", gesture, () => tap(spot, gesture.modifiers));
});

actions.hover = onOne((element, { at, modifiers }) => {
  requireReachable(placeOfArea(element)?.image ?? element);
  const spot = spotOn(element, at);
  return async () => {
    const state = stateAt(spot.point, modifiers);
    await movePointer(spot.target, state);
    await enter(spot.now(), state);
  };
});
