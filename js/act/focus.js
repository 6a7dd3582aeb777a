// Moving the focus and the caret.

import { native, nextFrame, pause } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { controlKind, editingHost } from "../dom/controls.js";
import { requireUsable } from "../dom/state.js";
import { closest, focusedElement, isFocused } from "../dom/tree.js";
import { fieldKind, fieldOf, soleFieldIn } from "../find/fields.js";
import { onOne } from "../find/select.js";
import { timers } from "../page/timers.js";
import { faceOfEditor } from "./text.js";

const cancelFrame = cancelAnimationFrame.bind(window);

/** The longest delay, in ms, of a timer with which a mask is taken to place the caret. */
const maxMaskDelay = 100;

/**
 * What takes the focus for an element: the element if it can, or else the field that it stands for.
 * @param {any} element
 * @param {boolean} replaces whether its text is to be replaced, which only the field itself allows
 * @returns {any}
 */
function focusTarget(element, replaces) {
  if (!replaces && (element.tabIndex >= 0 || element.hasAttribute?.("tabindex"))) return element.control ?? element;
  const field = fieldOf(element);
  const inner = fieldKind(field) === "custom" && soleFieldIn(field);
  return inner && fieldKind(inner) === "text" && (replaces || !(/** @type {HTMLInputElement} */ (inner).readOnly)) ? inner : field;
}

/**
 * Checks that an element can be focused, and gives the function that does it. That gives a promise,
 * unless the caret is kept.
 * @param {Element} element
 * @param {"keep" | "end" | "all"} caret where the selection goes; "end" only if the focus moves, and the page does not place it
 * @param {boolean} [forText] whether text is to be typed, which a read-only field refuses
 */
function prepareFocus(element, caret, forText) {
  const target = focusTarget(element, caret === "all");
  requireUsable(fieldKind(target) === "editor" ? faceOfEditor(target) : target);
  if (forText && target.readOnly === true && controlKind(target) === "text") throw new Problem("readOnlyKeys", target);
  return () => {
    const before = focusedElement();
    const host = target.isContentEditable && !target.editContext ? editingHost(target) : target;
    // With the caret at the end beforehand, whatever the page does to it on focus is what remains.
    const preset = caret === "end" && before !== target && controlKind(target) === "text" && target.selectionStart !== null;
    if (preset) target.setSelectionRange(2 ** 31 - 1, 2 ** 31 - 1);
    const deferredWork = preset ? watchDeferredWork() : undefined;
    if (target === document.body && !target.isContentEditable) before?.blur();
    if (window !== top) window.focus();
    host.focus();
    const focused = focusedElement();
    if (!focused || (focused === before && !closest(focused, (e) => e === host))) throw new Problem("notFocusable", target);
    if (caret === "all") return selectAllOf(focused === host ? target : focused);
    if (deferredWork && focused === target) return deferredWork().then(() => keepText(target));
    if (caret === "end" && focused !== before) placeCaret(focused === host ? target : focused, caret);
    return undefined;
  };
}

/** The id that the next request for an animation frame will get. */
function nextFrameId() {
  const id = native.nextFrame(() => {});
  cancelFrame(id);
  return id + 1;
}

/**
 * Gives the function that waits for the short timers and the animation frames that the page asks for
 * from here on, and for those that they lead to. It does not wait if there are none.
 */
function watchDeferredWork() {
  let since = native.now(), frame = nextFrameId();
  return async () => {
    for (let round = 0; round < 3; round++) {
      await runMicrotasks();
      const due = latestShortTimer(since), wantsFrame = nextFrameId() > frame + 1;
      if (due === undefined && !wantsFrame) return;
      since = native.now();
      const frameCame = wantsFrame && nextFrame();
      frame = nextFrameId();
      if (due !== undefined) await pause(due - since + 1);
      await frameCame;
    }
  };
}

/**
 * When the last of the short timers that the page has set since a time is due.
 * @param {number} since
 */
function latestShortTimer(since) {
  /** @type {number | undefined} */
  let latest;
  for (const { due, delay, repeats } of timers.values()) {
    // The sum may have been rounded, hence the margin.
    if (delay <= maxMaskDelay && !repeats && due - delay > since - 0.01) latest = Math.max(latest ?? due, due);
  }
  return latest;
}

/**
 * A field that selects all of its text on focus has not placed a caret, and typing appends to it.
 * @param {HTMLInputElement} field
 */
function keepText(field) {
  const { selectionStart, selectionEnd, value } = field;
  if (value && selectionStart === 0 && selectionEnd === value.length) field.setSelectionRange(value.length, value.length);
}

/**
 * Selects all of a field that has just been clicked, once its mask has finished moving the caret.
 * @param {HTMLElement} field
 */
async function selectAllOf(field) {
  const now = native.now(), due = latestShortTimer(now - maxMaskDelay);
  if (due !== undefined) await pause(due - now + 1);
  placeCaret(field, "all");
}

/**
 * @param {HTMLElement} element
 * @param {"end" | "all"} caret
 */
export function placeCaret(element, caret) {
  const selection = document.getSelection();
  if (element.isContentEditable) selection?.selectAllChildren(element);
  else if (controlKind(element) === "text") /** @type {HTMLInputElement} */ (element).select();
  else return;
  // Unlike setSelectionRange, this also works in email and number fields.
  if (caret === "end") selection?.modify("move", "forward", "documentboundary");
}

actions.focus = onOne(prepareFocus);
actions.blur = onOne((element) => () => (isFocused(element) ? focusedElement() : element)?.blur?.());
actions.blurFocused = () => () => focusedElement()?.blur();
