// Records what a person does to fields. A script can cause trusted input events too, through click() and
// execCommand, so these count only after the person's own press, key or edit.

import { members, native } from "../core/builtins.js";
import { controlKind, editingHost, nativeValue } from "../dom/controls.js";
import { normalise } from "../dom/text.js";
import { isPassword } from "../locate/steady.js";
import { afresh, idOf, locate, renewID, send, targetOf } from "./channel.js";
import { endWatch, keepWatching, watchEffect } from "./effects.js";

/** @import { Handlers } from "./channel.js" */

/**
 * The field that takes the text typed at an element, or null.
 * @param {any} element
 * @returns {HTMLElement | null}
 */
export function textField(element) {
  if (controlKind(element) === "editable") return editingHost(element);
  return members(element).matches("textarea") || (element.localName === "input" && /^(text|search|url|tel|email|password|number)$/.test(element.type)) ? element : null;
}

/**
 * Whether the browser has its own controls for choosing a field's value, so that only the result is recorded.
 * @param {any} element
 */
export const isChosen = (element) => element.localName === "select" || (element.localName === "input" && /^(range|color|date|datetime-local|month|week|time)$/.test(element.type));

/** @type {WeakSet<Element>} */
const secrets = new WeakSet();

/**
 * Whether a field holds a password, or did before it was told to show it.
 * @param {Element} field
 */
export function isSecret(field) {
  if (isPassword(field) || /^(disc|circle|square)$/.test(native.style(field).getPropertyValue("-webkit-text-security"))) secrets.add(field);
  return secrets.has(field);
}

/**
 * The text of editable content as it is typed: a line for each block, where innerText has blank lines between paragraphs.
 * @param {Element} editor
 */
function typedText(editor) {
  const lines = [""];
  let isOpen = false; // Whether the last line has begun.
  const endLine = () => { if (isOpen) lines.push(""); isOpen = false; };
  /** @param {any} node */
  const visit = (node) => {
    if (node.nodeType === 3) {
      const text = /^(normal|nowrap)$/.test(native.style(node.parentElement).whiteSpace) ? node.data.replace(/[ \t\n]+/g, " ") : node.data;
      if (isOpen || text !== " ") [lines[lines.length - 1], isOpen] = [lines.at(-1) + text.replaceAll("\u00a0", " "), true];
    } else if (node.localName === "br") {
      isOpen = true;
      endLine();
    } else if (node.nodeType === 1 && native.style(node).display !== "none") {
      const isBlock = !/^(inline|contents)/.test(native.style(node).display);
      if (isBlock) endLine();
      node.childNodes.forEach(visit);
      if (isBlock) endLine();
    }
  };
  editor.childNodes.forEach(visit);
  return (isOpen ? lines : lines.slice(0, -1)).join("\n");
}

/** @param {any} field a text field */
const textIn = (field) => (controlKind(field) === "editable" ? typedText(field) : field.value);

/**
 * A field's value, as fields of a message.
 * @param {any} field
 */
export function valueOf(field) {
  if (field.localName === "input" && /^(checkbox|radio)$/.test(field.type)) return { checked: field.checked };
  if (field.localName !== "select") return { text: afresh(() => nativeValue(field)), secret: isSecret(field) };
  const labels = [...field.options].map((option) => normalise(option.label));
  const options = [...field.selectedOptions].map(({ index, value }) =>
    (labels[index] && labels.indexOf(labels[index]) === labels.lastIndexOf(labels[index]) ? { label: labels[index] } : { value }));
  return { options, multiple: field.multiple };
}

/**
 * The field that the person is working on, with its locator from before any change.
 * @type {{field: Element, locator: string, expected?: boolean, sent?: string} | undefined}
 */
let edit;

/** The checkbox or radio button that the person has pressed, and what that press made it. */
let /** @type {{field: Element, locator: string, checked?: boolean} | undefined} */ toggle;

/** Ends the work on a field, because another action begins. */
export function endEdit() {
  edit = toggle = undefined;
  endWatch();
}

/** @param {Element} field */
function editOf(field) {
  if (edit?.field !== field) {
    endEdit();
    edit = { field, locator: locate(field) };
    watchEffect(field, "");
  }
  keepWatching();
  return /** @type {NonNullable<typeof edit>} */ (edit);
}

/**
 * Takes a field's next change for the person's. It is also noticed if the page makes it in the browser's
 * place, as masks and editors do.
 * @param {Element} field
 * @param {string} [keyLocator] the field's locator, if the key has been recorded as a key
 * @param {string} [character] what the key types
 */
export function expectEdit(field, keyLocator, character) {
  const current = keyLocator === undefined ? editOf(field) : (edit = { field, locator: keyLocator });
  const before = textIn(field);
  if (current.sent && !before) renewID(field); // The page has taken the text, to make a tag of it for instance.
  current.expected = true;
  setTimeout(() => {
    const after = textIn(field);
    // What a page does to the text on Enter is that key's effect, unless it adds a line.
    const isEdit = keyLocator === undefined ? after !== before : !!after && after.length > before.length && normalise(after) === normalise(before);
    if (edit === current && current.expected && isEdit) {
      if (character && !after && !isSecret(field)) send("type", { id: idOf(field), locator: current.locator, text: character }); // The key made the page take the text.
      else sendText(current);
    }
    current.expected = false;
  });
}

/** @param {NonNullable<typeof edit>} current */
function sendText(current) {
  [current.expected, current.sent] = [false, textIn(current.field)];
  send("fill", { id: idOf(current.field), locator: current.locator, text: current.sent, secret: isSecret(current.field) });
}

/**
 * Notes a press that may toggle a checkbox or a radio button.
 * @param {Element} field
 */
export function expectToggle(field) {
  if (/^(checkbox|radio)$/.test(controlKind(field))) toggle = { field, locator: locate(field) };
}

/** The files that were last chosen, for Go to ask their paths. */
export let /** @type {File[]} */ chosenFiles = [];

/** @type {WeakSet<Event>} */
const uploaded = new WeakSet();

/**
 * @param {Event} event
 * @param {Element} element the input or the drop zone
 * @param {FileList} files
 */
function sendFiles(event, element, files) {
  if (uploaded.has(event)) return;
  uploaded.add(event);
  endEdit();
  chosenFiles = [...files];
  const locator = locate(element);
  watchEffect(element, "");
  send("upload", { locator, dropped: event.type === "drop", texts: chosenFiles.map((file) => file.webkitRelativePath || file.name) });
}

/**
 * Follows the input of a file chooser, whose events do not reach the window if it is detached or in a shadow root.
 * @param {HTMLInputElement} input
 */
export function watchChooser(input) {
  input.addEventListener("input", (event) => event.isTrusted && input.files && sendFiles(event, input, input.files), { capture: true, once: true });
  input.addEventListener("cancel", (event) => event.isTrusted && send("noFiles"), { once: true });
}

/** @param {Event} event */
function onEditing(event) {
  const field = textField(targetOf(event));
  if (field && !/^format/.test(/** @type {InputEvent} */ (event).inputType ?? "")) expectEdit(field);
  // Text that goes where it cannot be seen, into a closed shadow root, may be a password.
  else if (!field && event.type === "beforeinput") send("unseen");
}

/** Whether the present drag began in this document. That of an image carries a file too. */
let isOwnDrag = false;

/** @type {Handlers} */
export const fieldHandlers = {
  dragstart: () => { isOwnDrag = true; },
  pointerover: () => { isOwnDrag = false; }, // There is none during a drag, and dragend is lost if the page removes what is dragged.
  beforeinput: onEditing,
  paste: onEditing,
  cut: onEditing,
  focusin(event) {
    if (textField(targetOf(event))) isSecret(targetOf(event));
  },
  click(event) {
    if (toggle?.field === targetOf(event)) toggle.checked = /** @type {HTMLInputElement} */ (toggle.field).checked;
  },
  input(event) {
    const target = /** @type {HTMLInputElement} */ (targetOf(event)), field = textField(target);
    if (toggle?.field === target && toggle.checked !== undefined) {
      send("toggle", { id: idOf(target), locator: toggle.locator, checked: toggle.checked });
      toggle = undefined;
    } else if (controlKind(target) === "file" && target.files) {
      sendFiles(event, target, target.files);
    } else if (isChosen(target)) {
      send("set", { id: idOf(target), locator: editOf(target).locator, ...valueOf(target) });
    } else if (field && (edit?.field === field && edit.expected || !(event instanceof InputEvent))) { // A plain event is autofill, or a spin button.
      sendText(editOf(field));
    }
  },
  drop(event) {
    if (!isOwnDrag && event.dataTransfer?.files.length) sendFiles(event, targetOf(event), event.dataTransfer.files);
  },
};
