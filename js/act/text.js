// Replacing the text of an input, a textarea, an editable element or an editor.

import { native, trim } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { editingHost } from "../dom/controls.js";
import { faceOfEditor, isConcealed } from "../dom/stand_ins.js";
import { disabledBy, isRendered, requireUsable } from "../dom/state.js";
import { renderedParent } from "../dom/tree.js";
import { keywordOf } from "../aria/attributes.js";
import { asText, send, sendInputAndChange, soon } from "./change.js";

/** @import { Change } from "./change.js" */

const { KeyboardEvent, ClipboardEvent, DataTransfer, TextUpdateEvent } = /** @type {any} */ (window);
const cancellable = { bubbles: true, composed: true, cancelable: true };

/**
 * @param {HTMLInputElement} field or a textarea
 * @param {unknown} value
 * @returns {Change}
 */
export function planText(field, value) {
  const text = asText(field, value);
  // A widget keeps its search box out of sight until it is clicked.
  const face = keywordOf(field, "role") === "combobox" && isRendered(field) && isConcealed(field) && renderedParent(field) || field;
  if (disabledBy(field)) requireUsable(field);
  if (requireUsable(face) && field.readOnly) throw new Problem(keywordOf(field, "role") === "combobox" ? "readOnlyList" : "readOnly", field, text);
  if (field.localName === "input") requireAccepted(field, text);
  return {
    control: field,
    face,
    way: /^(text|textarea|search|email|url|tel|password|number)$/.test(field.type) ? "type" : "pick",
    text,
    async apply() {
      // React wraps the element's own value property, and ignores an input event after a write through it.
      const prototype = field.localName === "input" ? HTMLInputElement.prototype : HTMLTextAreaElement.prototype;
      native.apply(/** @type {Function} */ (native.descriptor(prototype, "value")?.set), field, [text]);
      await sendInputAndChange(field, new native.InputEvent("input", { bubbles: true, composed: true, inputType: "insertText", data: text }));
    },
  };
}

/**
 * Tries the text on a copy of the field first, because a field silently drops or alters an invalid value.
 * @param {HTMLInputElement} field
 * @param {string} text
 */
function requireAccepted(field, text) {
  const copy = /** @type {HTMLInputElement} */ (document.createElementNS("http://www.w3.org/1999/xhtml", "input"));
  for (const name of ["type", "min", "max", "step", "value"]) {
    const value = field.getAttribute(name);
    if (value !== null) copy.setAttribute(name, value);
  }
  copy.value = text;
  const held = copy.value;
  if (held === text) return;
  switch (copy.type) {
    case "range":
      if (trim(text) && +held === +text) return;
      break;
    case "color":
      if (held === text.toLowerCase() || (held !== "#000000" && held) || /^(black|#000)$/i.test(text)) return;
      break;
    case "datetime-local":
      if (held) return;
      break;
    case "email":
    case "url":
      if (held === trim(text)) return;
  }
  throw new Problem("rejected", field, text, [copy.type, held]);
}

/**
 * @param {Element} element
 * @param {unknown} value
 * @returns {Change}
 */
export function planEditable(element, value) {
  const text = asText(element, value);
  requireUsable(element);
  const letters = (/** @type {string | null} */ written) => (written ?? "").replace(/\s/g, "");
  const before = element.textContent ?? "";
  return {
    control: editingHost(element),
    // Rich-text editors lose the caret after a line break that comes by itself, without Enter.
    way: /[\r\n]/.test(text) ? "insert" : "type",
    text,
    async apply() {
      document.getSelection()?.selectAllChildren(element);
      // Rich-text editors track the selection by this event, and many handle beforeinput themselves.
      await send(document, new native.Event("selectionchange"));
      const inputType = text ? "insertText" : "deleteContentBackward";
      if (await send(element, new native.InputEvent("beforeinput", { ...cancellable, inputType, data: text || null }))) {
        document.execCommand(text ? "insertText" : "delete", false, text);
      }
    },
    async confirm(timeout) {
      // An empty editor may hold its placeholder as text, so clearing one need not change it.
      if (!letters(text) || letters(text) === letters(before)) return;
      if (!(await soon(() => !element.isConnected || element.textContent !== before, timeout))) throw new Problem("valueRefused", element, text, [before]);
    },
  };
}

/**
 * An editor that is built on EditContext has no text in the DOM to replace. One with a selection of its own
 * gets the shortcut for "select all" and then a paste, since typing would close brackets and indent lines.
 * Any other is told that all of its text was replaced.
 * @param {any} editor
 * @param {unknown} value
 * @returns {Change}
 */
export function planEditor(editor, value) {
  const text = asText(editor, value), context = editor.editContext;
  const face = requireUsable(faceOfEditor(editor));
  if (keywordOf(editor, "aria-readonly") === "true") throw new Problem("readOnly", editor, text);
  /** @param {KeyboardEventInit} key */
  const handlesKey = async (key) => {
    const allowed = await send(editor, new KeyboardEvent("keydown", { ...cancellable, ...key }));
    await send(editor, new KeyboardEvent("keyup", { ...cancellable, ...key }));
    return !allowed;
  };
  const handlesPaste = async () => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    return !(await send(editor, new ClipboardEvent("paste", { ...cancellable, clipboardData })));
  };
  return {
    control: editor,
    face,
    way: "pressAndPick",
    async apply(timeout) {
      const selectAll = { key: "a", code: "KeyA", keyCode: 65, [/Mac|iPhone|iPad/.test(navigator.userAgent) ? "metaKey" : "ctrlKey"]: true };
      const selected = await handlesKey(selectAll);
      const before = context.text;
      const state = () => `${context.selectionStart} ${context.selectionEnd} ${context.text}`;
      const stateBefore = state();
      if (!before && !text) return;
      if (selected && (await (text ? handlesPaste() : handlesKey({ key: "Backspace", code: "Backspace", keyCode: 8 })))) {
        // The editor may take a moment over a paste, and drops it if the focus leaves meanwhile.
        if (!(await soon(() => state() !== stateBefore, timeout))) throw new Problem("valueRefused", editor, text, [before]);
        return;
      }
      context.updateText(0, before.length, text);
      context.updateSelection(text.length, text.length);
      const update = { text, updateRangeStart: 0, updateRangeEnd: before.length, selectionStart: text.length, selectionEnd: text.length };
      await send(context, new TextUpdateEvent("textupdate", update));
    },
  };
}
