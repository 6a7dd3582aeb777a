// The picker in a paused window, for internal/explore, which polls each document. It uses no timer,
// since the spec may have stopped the page's clock.

import { members } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { isElement } from "../core/problem.js";
import { isFrame } from "../dom/tree.js";
import { meantElement, newHighlight } from "../locate/highlight.js";
import { locatorFor } from "../locate/locator.js";
import { newOverlay } from "../locate/overlay.js";

const style = `
  .switch {
    position: fixed; left: 12px; top: 12px; padding: 4px 12px; pointer-events: auto; cursor: pointer; user-select: none; font-weight: 600;
    border: 1px solid light-dark(#c4ccd4, #59636e); border-radius: 8px; box-shadow: 0 2px 10px #0004;
    background: light-dark(#fff, #1c2128); color: light-dark(#1f2328, #f0f3f6);
  }
  .switch.on { border-color: #0969da; background: #0969da; color: #fff; }
  .switch.away { left: auto; right: 12px; }`;

const pressEvents = ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "auxclick", "dblclick"];

let testID = "", picking = false;
/** Whether the present press is the picker's, so that the page must not hear of it. */
let isOwnPress = false;
/** @type {{picks: string[], switched: boolean}} What Go has yet to hear. */
let news = { picks: [], switched: false };
/** @type {{root: Element, overlay: import("../locate/overlay.js").Overlay, button: HTMLElement, highlight: ReturnType<typeof newHighlight>} | undefined} */
let controls;

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/**
 * The switch is pressed by position, because it is inert under a modal dialog.
 * @param {MouseEvent} event
 */
function isOnSwitch({ clientX, clientY }) {
  const box = controls?.button.getBoundingClientRect();
  return !!box && clientX >= box.left && clientX < box.right && clientY >= box.top && clientY < box.bottom;
}

/** @param {boolean} on */
function show(on) {
  picking = on;
  if (!controls) return;
  const { button, overlay, highlight } = controls, text = on ? "Stop picking (Esc)" : "Pick a locator (F2)";
  if (button.textContent !== text) button.textContent = text;
  button.classList.toggle("on", on);
  if (!on) highlight.hide();
  if (window === top) overlay.raise();
}

/** @param {boolean} on */
function switchTo(on) {
  news.switched = true;
  show(on);
}

/**
 * Marks the element that an event is aimed at.
 * @param {Event} event
 * @returns {string} its Go locator, or "" if it has none
 */
function mark(event) {
  resetCaches();
  const element = meantElement(/** @type {Element} */ (event.composedPath().find((node) => isElement(/** @type {Node} */ (node)))));
  const locator = locatorFor(element, testID)?.go ?? "";
  if (isFrame(element)) controls?.highlight.hide();
  else controls?.highlight.show(element, locator);
  resetCaches();
  return locator;
}

/** @param {MouseEvent} event */
function onPress(event) {
  if (!event.isTrusted) return;
  const starts = event.type === "pointerdown";
  if (starts) isOwnPress = event.button === 0 && (picking || isOnSwitch(event));
  if (!isOwnPress || event.type === "click" && event.detail === 0) return; // A key makes a click with no detail.
  swallow(event);
  if (!starts) return;
  if (isOnSwitch(event)) switchTo(!picking);
  else news.picks.push(mark(event).toWellFormed());
}

/** @param {MouseEvent} event */
function onOver(event) {
  if (picking && !isOnSwitch(event)) mark(event);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (!event.isTrusted || event.key !== "F2" && !(picking && event.key === "Escape")) return;
  swallow(event);
  if (event.shiftKey) controls?.button.classList.toggle("away");
  else if (!event.repeat) switchTo(!picking);
}

const onOut = () => controls?.highlight.hide();

// Tells what the person has done since the last call. It attaches each time, since document.open removes all listeners.
// If the module is loaded again, the first copy stays in charge, because it has the state.
reads.picker ??= (_, /** @type {string} */ attribute, /** @type {boolean} */ on) => {
  testID = attribute;
  const root = members(document).documentElement;
  if (root && controls?.root !== root) {
    controls?.overlay.remove();
    const overlay = newOverlay(style);
    controls = { root, overlay, button: overlay.add("div", "switch"), highlight: newHighlight() };
  }
  for (const type of pressEvents) addEventListener(type, /** @type {EventListener} */ (onPress), true);
  addEventListener("pointerover", onOver, true);
  addEventListener("pointerout", onOut, true);
  addEventListener("keydown", onKey, true);
  const told = news;
  news = { picks: [], switched: false };
  show(told.switched ? picking : on);
  return { ...told, picking };
};
