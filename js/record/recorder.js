// The entry of "biloba record" in each document. It runs in an isolated world, with its own copy of
// the modules that it imports, and internal/record calls it through the global that start defines.

import { globals } from "../core/builtins.js";
import { newHighlight } from "../locate/highlight.js";
import { locate, send, settings, targetOf } from "./channel.js";
import { addCheck, subjectOf } from "./checks.js";
import { touch, watchArrival } from "./effects.js";
import { chosenFiles, endEdit, fieldHandlers, watchChooser } from "./fields.js";
import { keyHandlers } from "./keys.js";
import { pointerHandlers } from "./pointer.js";
import { newToolbar } from "./toolbar.js";

/** @import { Display } from "./toolbar.js" */

const pressEvents = ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "auxclick", "dblclick", "contextmenu"];
const handlers = [fieldHandlers, keyHandlers, pointerHandlers];

/** @type {ReturnType<typeof newToolbar> | undefined} */
let toolbar;
/** @type {ReturnType<typeof newHighlight> | undefined} */
let highlight;
/** @type {Document | undefined} */
let readyDocument;
/** @type {Display} */
let display = { mode: "", lines: [], top: false };
/** Whether the present press is the recorder's, so that the page must not hear of it. */
let isOwnPress = false;

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/**
 * Handles a press on the toolbar, or one that picks the element of a check.
 * @param {PointerEvent} event
 */
function onOwnPress(event) {
  swallow(event);
  if (event.type !== "pointerdown" || event.button !== 0) return;
  if (toolbar?.isUnder(event)) {
    endEdit();
    toolbar.press(event);
    return;
  }
  const subject = subjectOf(display.mode, targetOf(event));
  if (subject) addCheck(display.mode, subject);
}

/** @param {PointerEvent} event */
function onPointerOver(event) {
  if (!event.relatedTarget && window !== top) send("enter");
  if (!display.mode) return;
  const subject = toolbar?.isUnder(event) ? null : subjectOf(display.mode, targetOf(event));
  if (subject) (highlight ??= newHighlight()).show(subject, locate(subject));
  else highlight?.hide();
}

/** @param {any} event */
function onEvent(event) {
  const { type } = event;
  if (!event.isTrusted) return;
  if (type === "pointerdown") isOwnPress = !!display.mode || !!toolbar?.isUnder(event);
  if (type === "keydown") isOwnPress = false;
  if (isOwnPress && pressEvents.includes(type)) return onOwnPress(event);
  if (type === "keydown" && display.mode) {
    if (event.key === "Escape") send("button", { text: display.mode });
    return swallow(event);
  }
  if (type === "pointerover") onPointerOver(event);
  if (type === "pointerout" && !event.relatedTarget) highlight?.hide();
  if (type === "focus" && event.target === window && window !== top) send("enter");
  if (type === "toggle") {
    touch(targetOf(event));
    toolbar?.raise();
  }
  if (type === "DOMContentLoaded") onReady();
  for (const table of handlers) table[type]?.(event);
}

function onReady() {
  // A popup's first two documents share a window, and so the recorder. Styles do not move from one to the other.
  if (document !== readyDocument) [toolbar, highlight, readyDocument] = [undefined, undefined, document];
  if (window === top) (toolbar ??= newToolbar()).raise();
  keepAttached();
  send("ready");
}

/** @param {NavigateEvent} event */
function onNavigate(event) {
  if (event.isTrusted && event.navigationType === "traverse" && window === top) send("traverse", { checked: event.userInitiated });
}

const onClosing = () => send("closing");
const structure = new MutationObserver(keepAttached);

/** Listens before the page can. It is repeated after document.open, which removes all listeners, and brings back a toolbar that the page has removed. */
function keepAttached() {
  for (const type of [...pressEvents, "pointerover", "pointerout", "focus", "toggle", "DOMContentLoaded", ...handlers.flatMap(Object.keys)]) addEventListener(type, onEvent, true);
  addEventListener("biloba:closing", onClosing);
  globals.navigation?.addEventListener("navigate", onNavigate);
  for (const node of [document, document.documentElement]) if (node) structure.observe(node, { childList: true });
  if (toolbar && !toolbar.isShown()) setTimeout(() => toolbar?.raise(), 50); // Not at once, or a page that removes it at once would never yield.
}

function attach() {
  keepAttached();
  if (document.readyState !== "loading" && document !== readyDocument) onReady();
}

/** @param {string} testID the attribute that ByTestID reads */
export function start(testID) {
  if (Object.hasOwn(window, "recorder")) return;
  globals.recorder = {
    attach, watchArrival, watchChooser, flush: endEdit,
    file: (/** @type {number} */ index) => chosenFiles[index],
    /** @param {Display} next */
    show(next) {
      display = next;
      toolbar?.show(display);
      if (!display.mode) highlight?.hide();
    },
  };
  settings.testID = testID;
  attach();
}
