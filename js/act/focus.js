// Moving the focus and the caret.

import { actions } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { controlKind, editingHost } from "../dom/controls.js";
import { requireUsable } from "../dom/state.js";
import { closest, focusedElement, isFocused } from "../dom/tree.js";
import { onOne } from "../find/select.js";

/**
 * Checks that an element can be focused, and gives the function that does it.
 * @param {Element} element
 * @param {"keep" | "end" | "all"} caret where the selection goes; "end" only if the focus moves
 * @param {boolean} [forText] whether text is to be typed, which a read-only field refuses
 */
function prepareFocus(element, caret, forText) {
  const control = /** @type {HTMLLabelElement} */ (element).control ?? element;
  const target = /** @type {HTMLElement} */ (requireUsable(control));
  if (forText && /** @type {HTMLInputElement} */ (target).readOnly === true && controlKind(target) === "text") throw new Problem("readOnlyKeys", target);
  return () => {
    const before = focusedElement();
    const host = target.isContentEditable ? editingHost(target) : target;
    if (target === document.body && !target.isContentEditable) before?.blur();
    if (window !== top) window.focus();
    host.focus();
    const focused = focusedElement();
    if (!focused || (focused === before && !closest(focused, (e) => e === host))) throw new Problem("notFocusable", target);
    if (caret === "all" || (caret === "end" && focused !== before)) placeCaret(focused === host ? target : focused, caret);
  };
}

/**
 * @param {HTMLElement} element
 * @param {"end" | "all"} caret
 */
function placeCaret(element, caret) {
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
