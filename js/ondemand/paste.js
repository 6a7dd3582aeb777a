// Reading and pasting the tab's clipboard, whose content Go sends with each command.

import { fire, first, globals, join, map, members, native, pause, split } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { focusedElement } from "../dom/tree.js";
import { clipboard, isEditable } from "../page/clipboard.js";
import { is } from "../page/listeners.js";

/** @import { Content } from "../page/clipboard.js" */

const cancellable = { bubbles: true, composed: true, cancelable: true };

/** How many ms a write that is under way is waited for. Its data may be a promise that never settles. */
const maxWriteWait = 250;

const maxTypedLines = 20;

/**
 * @param {Content} content
 * @param {string} type
 */
const dataOf = (content, type) => first(content, (pair) => pair[0] === type)?.[1] ?? "";

/** @param {string[]} pair */
function blobOf([type, data]) {
  const bytes = type.startsWith("text/") ? data : Uint8Array.from(atob(data.slice(data.lastIndexOf(",") + 1)), (c) => c.charCodeAt(0));
  return new Blob([bytes], { type });
}

/** @param {Content} content */
function transferOf(content) {
  const transfer = new DataTransfer();
  for (const pair of content) {
    const [type, data] = pair;
    if (type === "image/png") transfer.items.add(new File([blobOf(pair)], "image.png", { type }));
    else if (!/^(web |image\/svg)/.test(type)) transfer.setData(type, data);
  }
  return transfer;
}

/**
 * What navigator.clipboard.read gives. It leaves out the types that only a copy event can set.
 * @param {Content} content
 */
function itemsOf(content) {
  const pairs = content.filter(([type]) => /^(text\/(plain|html)$|image\/(png|svg\+xml)$|web )/.test(type));
  return pairs.length ? [new ClipboardItem(Object.fromEntries(map(pairs, (pair) => [pair[0], blobOf(pair)])))] : [];
}

/**
 * Gives an event other values than those that Chrome gave it.
 * @param {Event} event
 * @param {Record<string, unknown>} values
 */
function amend(event, values) {
  for (const name of native.keys(values)) Object.defineProperty(event, name, { value: values[name] });
}

/**
 * Inserts markup at the caret, without the scripts that Chrome drops from a paste.
 * @param {string} html
 * @returns {boolean} false if the page requires Trusted Types
 */
function insertMarkup(html) {
  try {
    const { body } = new DOMParser().parseFromString(html, "text/html");
    for (const element of body.querySelectorAll("*")) {
      if (is(element, "script,meta,link,base")) members(element).remove();
      for (const { name, value } of [...members(element).attributes]) {
        if (/^(on|srcdoc$)/.test(name) || /^\s*javascript:/i.test(value)) members(element).removeAttribute(name);
      }
    }
    return members(document).execCommand("insertHTML", false, body.innerHTML);
  } catch {
    return false;
  }
}

/**
 * Markup that gives a text's lines. With more than a few, inserting the text itself is slow, since Chrome lays out after each.
 * @param {Element} target
 * @param {string} text
 * @returns {string} empty if the text has few lines
 */
function markupOfLongText(target, text) {
  const lines = split(text.replace(/&/g, "&amp;").replace(/</g, "&lt;"), "\n");
  if (lines.length <= maxTypedLines) return "";
  const keepsSpaces = is(target, "textarea") || /^(pre|break)/.test(native.style(target).whiteSpace);
  const spaced = (/** @type {string} */ line) => line.replace(/^ | $| (?= )/g, "&nbsp;").replace(/\t+/g, '<span style="white-space:pre">$&</span>');
  return join(map(lines, (line) => `<div>${(keepsSpaces ? line : spaced(line)) || "<br>"}</div>`), "");
}

/**
 * Ends the present step of the undo history, which setting the selection does.
 * @param {any} target
 */
function endUndoStep(target) {
  const selection = getSelection();
  if (typeof target.selectionStart === "number") target.setSelectionRange(target.selectionStart, target.selectionEnd, target.selectionDirection);
  else if (target.isContentEditable && selection?.anchorNode && selection.focusNode && target.contains(selection.anchorNode)) {
    selection.setBaseAndExtent(selection.anchorNode, selection.anchorOffset, selection.focusNode, selection.focusOffset);
  }
}

/**
 * Does what Chrome does after a paste event that nothing prevented.
 * @param {any} target an editable element with the focus
 * @param {Content} content
 * @returns {boolean} whether the page or the element took the content
 */
function insert(target, content) {
  const isField = is(target, "input,textarea");
  let text = dataOf(content, "text/plain").replace(/\r\n?/g, "\n");
  const details = { inputType: "insertFromPaste", data: isField ? text : null, dataTransfer: isField ? null : transferOf(content) };
  if (!fire(target, new native.InputEvent("beforeinput", { ...cancellable, ...details }))) return true;
  if (target.editContext) return false;
  if (target.localName === "input") text = text.replace(/\n+$/, "").replace(/\n/g, " ");
  const image = dataOf(content, "image/png"), isRich = !isField && target.contentEditable !== "plaintext-only";
  const html = (isRich && (dataOf(content, "text/html") || (image && `<img src="${image}">`))) || markupOfLongText(target, text);
  const outer = clipboard.onPaste, before = target.value, replaces = `${getSelection()}` !== "";
  let heard = false, changed = false;
  // Chrome sends an input event for each line, all of them after the whole edit.
  clipboard.onPaste = (event) => {
    if (heard) event.stopImmediatePropagation();
    else amend(event, details);
    heard = true;
    changed ||= !isField || replaces || target.value !== before || target.validity.badInput;
  };
  try {
    endUndoStep(target);
    if (!(html && insertMarkup(html)) && text) members(document).execCommand("insertText", false, text);
    if (target === focusedElement()) endUndoStep(target);
  } finally {
    clipboard.onPaste = outer;
  }
  return changed;
}

/** Tells Go of what this document has copied and not yet reported. */
reads.finishCopying = () => {
  clipboard.finishCopy?.();
  const { writing } = clipboard;
  clipboard.writing = undefined;
  return writing && native.Promise.race([writing.catch(() => {}), pause(maxWriteWait)]);
};

/** Answers the oldest read. */
reads.answerRead = (_, /** @type {Content} */ content) => {
  const reader = clipboard.readers.shift();
  reader?.resolve(reader.wantsText ? dataOf(content, "text/plain") : itemsOf(content));
};

/** Makes Chrome's own paste, which a key is about to start, use this content. */
reads.offerPaste = (_, /** @type {Content} */ content, /** @type {boolean} */ plain) => {
  const offered = plain ? content.filter(([type]) => type === "text/plain") : content;
  clipboard.onPaste = (event) => {
    if (event.type === "paste") amend(event, { clipboardData: transferOf(offered) });
    if (event.type !== "beforeinput" || event.inputType !== "insertFromPaste") return;
    event.preventDefault();
    event.stopImmediatePropagation();
    insert(event.composedPath()[0], offered);
  };
};

reads.focusedFrame = () => focusedElement();

/** Gives true, and does nothing, if the focus is in a frame. */
actions.paste = (_, /** @type {Content} */ content) => async () => {
  const target = focusedElement() ?? document.body ?? document.documentElement;
  if (is(target, "iframe,frame")) return true;
  const clipboardData = transferOf(content), event = new globals.ClipboardEvent("paste", { ...cancellable, clipboardData });
  let taken = false; // A listener that looks at the data may use it without preventing anything.
  Object.defineProperty(event, "clipboardData", { get: () => ((taken = true), clipboardData) });
  const allowed = fire(target, event);
  await runMicrotasks();
  if (!allowed) return false;
  const field = focusedElement() ?? target; // A listener may have moved the focus.
  const editable = isEditable(field) || !!(/** @type {any} */ (field).editContext);
  if ((editable && insert(field, content)) || taken) return false;
  if (editable) throw new Problem("pasteRefused", field);
  throw new Problem(is(field, "input[readonly],textarea[readonly]") ? "pasteReadOnly" : "pasteNowhere", field);
};
