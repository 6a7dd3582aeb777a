// Records the keys that do more than edit a field.

import { members } from "../core/builtins.js";
import { controlKind } from "../dom/controls.js";
import { idOf, locate, modifiersOf, send, targetOf } from "./channel.js";
import { watchEffect } from "./effects.js";
import { endEdit, expectEdit, expectToggle, isChosen, isSecret, textField, valueOf } from "./fields.js";

/** @import { Handlers } from "./channel.js" */

/** The keys of biloba.Keys, but for Space. */
const named = /^(Enter|Tab|Escape|Backspace|Delete|Insert|Arrow(Up|Down|Left|Right)|Home|End|Page(Up|Down)|F([1-9]|1[0-2]))$/;

/** @param {KeyboardEvent} event */
const isCommand = (event) => (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");

/**
 * Whether the browser takes a key for itself, unless the page prevents that.
 * @param {KeyboardEvent} event
 */
function isBrowsers(event) {
  return /^F\d/.test(event.key) || (isCommand(event) && /^([dfghijklnopqrstuw\d+=[\]-]|Tab|Page.*)$/i.test(event.key)) ||
    (event.altKey && /^(ArrowLeft|ArrowRight|Home|Tab|d)$/.test(event.key));
}

/**
 * Whether a key only changes a field's text or moves its caret, so that the resulting text says it all.
 * @param {KeyboardEvent} event
 * @param {Element} field
 */
function onlyEdits(event, field) {
  const { key } = event;
  if ([...key].length === 1) return !isCommand(event) || /^[acvxyz]$/i.test(key);
  if (key === "Backspace") return !!valueOf(field).text; // In an empty field it may remove a tag.
  if (/^Arrow(Up|Down)$/.test(key)) return field.localName !== "input" && !members(field).matches("[role=combobox], [aria-autocomplete], [aria-activedescendant]");
  return /^(Delete|Insert|ArrowLeft|ArrowRight|Home|End)$/.test(key);
}

/** @param {KeyboardEvent} event */
function keydown(event) {
  const { key } = event, isCharacter = [...key].length === 1;
  if (event.isComposing || !(isCharacter || named.test(key))) return;
  const target = targetOf(event), field = textField(target), element = field ?? target;
  if (field && onlyEdits(event, field) && !(event.altKey && isBrowsers(event) && !isCharacter)) {
    if (!/^(Arrow|Home|End)/.test(key)) expectEdit(field, undefined, isCharacter && !isCommand(event) ? key : undefined);
    return;
  }
  if (isChosen(element) && !(element.localName === "select" ? /^Tab$/ : /^(Tab|Enter|Escape)$/).test(key)) return;
  const isText = isCharacter && !isCommand(event) && !(event.altKey && !event.getModifierState("AltGraph"));
  const locator = members(element).matches("html, body") ? "" : locate(element);
  const message = { id: idOf(element), locator, text: isText || !isCharacter ? key : key.toLowerCase(), modifiers: isText ? [] : modifiersOf(event) };
  if (isBrowsers(event)) {
    setTimeout(() => event.defaultPrevented && send("key", message));
    return;
  }
  endEdit();
  watchEffect(element, key === "Tab" ? "" : locator);
  send(isText ? "type" : "key", { ...message, secret: isText && isSecret(element) });
  if (key === " ") expectToggle(element);
  if (field && key === "Enter" && controlKind(field) === "editable") expectEdit(field, locator);
}

/** @type {Handlers} */
export const keyHandlers = { keydown };
