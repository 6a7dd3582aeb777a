// Moving the focus and the caret.

import { first, members, native, pause, scriptsAreOff } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { controlKind, editingHost } from "../dom/controls.js";
import { faceOfEditor } from "../dom/stand_ins.js";
import { requireUsable } from "../dom/state.js";
import { closest, focusedElement, isFocused } from "../dom/tree.js";
import { fieldKind, fieldOf, soleFieldIn } from "../find/fields.js";
import { onOne } from "../find/select.js";
import { pendingCallbacks } from "../page/callbacks.js";

/** The longest delay, in ms, of a timer with which a mask is taken to place the caret. */
const maxMaskDelay = 100;
/** The same for a field that has the focus already, where a longer timer is more likely to debounce earlier keys. */
const maxClickDelay = 15;
/** How many ms all such work is waited for at most. */
const maxDeferredWait = 1000;

/**
 * What takes the focus for an element: the element if it can, or else the field that it stands for.
 * @param {any} element
 * @param {"keep" | "end" | "all"} caret
 * @returns {any}
 */
function focusTarget(element, caret) {
  if (caret !== "all" && (element.tabIndex >= 0 || members(element).hasAttribute?.("tabindex") || element === document.body)) return element.control ?? element;
  const field = fieldOf(element);
  const inner = /** @type {HTMLInputElement | undefined} */ (fieldKind(field) === "custom" ? soleFieldIn(field) : field);
  if (caret !== "keep" && inner && fieldKind(inner) === "text" && !inner.readOnly) return inner;
  const passesFocusOn = element.shadowRoot && (element.shadowRoot.delegatesFocus || element.focus !== document.documentElement.focus);
  return passesFocusOn && caret !== "all" ? element : field;
}

/**
 * Checks that an element can be focused, and gives the function that does it. That may give a promise,
 * unless the caret is kept.
 * @param {Element} element
 * @param {"keep" | "end" | "all"} caret where the selection goes; "end" only if the focus moves, and the page does not place it
 * @param {boolean} [forText] whether text is to be typed, which a read-only field refuses
 */
function prepareFocus(element, caret, forText) {
  const target = focusTarget(element, caret);
  requireUsable(fieldKind(target) === "editor" ? faceOfEditor(target) : target);
  if (forText && target.readOnly === true && controlKind(target) === "text") throw new Problem("readOnlyKeys", target);
  return () => {
    const before = focusedElement();
    const host = target.isContentEditable && !target.editContext ? editingHost(target) : target;
    // With the caret at the end beforehand, whatever the page does to it on focus is what remains.
    const enters = caret === "end" && before !== target && controlKind(target) === "text";
    if (enters && target.selectionStart !== null) target.setSelectionRange(2 ** 31 - 1, 2 ** 31 - 1);
    const start = native.now();
    if (target === document.body && !target.isContentEditable) members(before)?.blur();
    if (window !== top) window.focus();
    host.focus();
    const focused = focusedElement();
    if (!focused || (focused === before && !closest(focused, (e) => e === host))) throw new Problem("notFocusable", target);
    if (caret === "all") return selectAllOf(focused === host ? target : focused);
    if (enters && focused === target) return deferredWork(start, maxMaskDelay).then(() => keepText(target));
    if (caret === "end" && focused !== before) placeCaret(focused === host ? target : focused, caret);
    // The click that gave it the focus may have been a moment ago.
    return caret === "end" && focused === before ? deferredWork(start - maxClickDelay, maxClickDelay) : undefined;
  };
}

/**
 * Waits until the page has run the short timers and the animation frames that it has asked for since
 * a time, and those that they lead to. It does not wait if there are none.
 * @param {number} since
 * @param {number} maxDelay
 */
async function deferredWork(since, maxDelay) {
  const deadline = native.now() + maxDeferredWait;
  const isPending = () => first(pendingCallbacks(), ({ origin, delay, loops }) => origin >= since && delay <= maxDelay && !loops);
  await runMicrotasks();
  while (isPending() && native.now() < deadline && !scriptsAreOff()) await pause(1);
}

/**
 * A field that selects all of its text on focus has not placed a caret, and typing appends to it.
 * A mask's blanks, such as __/__, are no text to keep. An email or number field does not tell where its caret is.
 * @param {HTMLInputElement} field
 */
function keepText(field) {
  const { selectionStart, selectionEnd, value } = field;
  const isBlank = !/[\p{L}\p{N}]/u.test(value) && /(.)\1/u.test(value);
  if (selectionStart === null) placeCaret(field, "end");
  else if (!isBlank && selectionStart === 0 && selectionEnd === value.length) field.setSelectionRange(value.length, value.length);
}

/** When trusted input was last about to press a field for a SetValue. */
let pressedAt = Infinity;

/** Says that trusted input may be about to press a field, in order to replace its text. */
export function expectPress() {
  pressedAt = native.now();
}

/**
 * Selects all of a field that has just been pressed, once its mask has finished moving the caret.
 * @param {HTMLElement} field
 */
async function selectAllOf(field) {
  await deferredWork(pressedAt, maxMaskDelay);
  pressedAt = Infinity;
  placeCaret(field, "all");
}

/**
 * @param {HTMLElement} element
 * @param {"end" | "all"} caret
 */
export function placeCaret(element, caret) {
  const selection = document.getSelection();
  if (members(element).isContentEditable) selection?.selectAllChildren(element);
  else if (controlKind(element) === "text") /** @type {HTMLInputElement} */ (element).select();
  else return;
  // Unlike setSelectionRange, this also works in email and number fields.
  if (caret === "end") selection?.modify("move", "forward", "documentboundary");
}

actions.focus = onOne(prepareFocus);
actions.blur = onOne((element) => () => (isFocused(element) ? focusedElement() : element)?.blur?.());
actions.blurFocused = () => () => members(focusedElement())?.blur();
