// Reading the value of a field.

import { filter, first, globals, map, members, native, push } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { nativeValue } from "../dom/controls.js";
import { normalise } from "../dom/text.js";
import { attributeOf } from "../aria/attributes.js";
import { accessibleName, labelTexts } from "../aria/names.js";
import { roleOf } from "../aria/roles.js";
import { ariaState } from "../aria/states.js";
import { fieldKind, findField, hasOwnValue, hostOf, isToggle, radiosOf, replacedSelect, soleFieldIn } from "../find/fields.js";

/**
 * The state of a checkbox, switch or radio button of any make.
 * @param {any} toggle
 * @returns {boolean | "mixed"}
 */
export function toggleState(toggle) {
  if (toggle.localName === "input") return toggle.type === "checkbox" && toggle.indeterminate ? "mixed" : toggle.checked;
  if (attributeOf(toggle, "aria-checked") === null) {
    const inner = soleFieldIn(toggle);
    if (inner && isToggle(inner)) return toggleState(inner);
    if (typeof toggle.checked === "boolean") return toggle.indeterminate === true ? "mixed" : toggle.checked;
    if (typeof toggle.value === "boolean" && fieldKind(toggle) === "checkbox") return toggle.value;
  }
  return /** @type {boolean | "mixed"} */ (ariaState(toggle, "checked") ?? false);
}

/**
 * The value that a page has given to an option or a radio button of any make, if it has given one.
 * @param {any} option
 * @returns {string | undefined}
 */
export function declaredValue(option) {
  if (option.localName === "option") return option.value;
  const attribute = attributeOf(option, "value") ?? attributeOf(option, "data-value");
  if (option.localName === "input") {
    const host = /** @type {any} */ (hostOf(option));
    return attribute === null && host && soleFieldIn(host) === option ? declaredValue(host) ?? option.value : option.value;
  }
  if (/^(string|number|boolean)$/.test(typeof option.value) && option.value !== "" && option.localName !== "li") return native.text(option.value);
  const inner = attribute === null && soleFieldIn(option);
  return inner ? attributeOf(inner, "value") ?? undefined : attribute ?? undefined;
}

/**
 * The text by which a person knows an option or a radio button.
 * @param {Element} option
 */
export function optionText(option) {
  if (option.localName === "option") return normalise(/** @type {HTMLOptionElement} */ (option).label);
  return normalise(accessibleName(option)) || normalise(labelTexts(option)[0] ?? option.textContent ?? "");
}

/**
 * The value of an option or a radio button. One that has none goes by its text.
 * @param {Element} option
 */
export function optionValue(option) {
  return declaredValue(option) ?? optionText(option);
}

/**
 * The options among a custom element's descendants, and in its shadow root.
 * @param {ParentNode} parent
 * @param {Element[]} found
 */
export function customOptions(parent, found = []) {
  const { shadowRoot } = members(/** @type {Element} */ (parent));
  if (shadowRoot) customOptions(shadowRoot, found);
  map(members(parent).children, (child) => (/-option$/.test(child.localName) || roleOf(child) === "option" ? push(found, child) : customOptions(child, found)));
  return found;
}

/**
 * An editor's text. Monaco's EditContext has only the lines around the caret, so Monaco is asked itself.
 * @param {any} editor
 */
function editorText(editor) {
  if (!editor.classList.contains("native-edit-context")) return editor.editContext.text;
  const monaco = first(/** @type {any[]} */ (globals.monaco?.editor?.getEditors?.() ?? []), (candidate) => candidate.getDomNode()?.contains(editor));
  if (!monaco) throw new Problem("editorUnreadable", editor);
  return monaco.getValue();
}

/**
 * The field whose value a selector means.
 * @param {import("../find/select.js").Selector} selector
 */
function fieldToRead(selector) {
  const { field, byLabel } = findField(selector);
  const isBox = fieldKind(field) === "text";
  return (!isBox || byLabel && !nativeValue(field) ? replacedSelect(field) : undefined) ?? field;
}

/** @param {Element} field */
function checkedRadio(field) {
  return first(radiosOf(field), (radio) => toggleState(radio) === true);
}

reads.value = ({ selector }) => {
  const field = /** @type {any} */ (fieldToRead(selector));
  const kind = fieldKind(field);
  if (kind === "checkbox") return field.localName === "input" ? field.checked : toggleState(field) === true;
  if (kind === "editor") return editorText(field);
  if (kind !== "radio" && (kind !== "group" || hasOwnValue(field))) return nativeValue(field);
  const radio = checkedRadio(field);
  return radio && optionValue(radio);
};

// Gives the value and the text of each option that is chosen.
reads.chosenOptions = ({ selector }) => {
  const field = /** @type {any} */ (fieldToRead(selector));
  const kind = fieldKind(field);
  /** @type {ArrayLike<Element>} */
  let chosen;
  if (kind === "select" || kind === "multiple") chosen = field.selectedOptions;
  else if (kind === "radio" || kind === "group") chosen = filter(radiosOf(field), (radio) => toggleState(radio) === true);
  else if (kind === "custom") chosen = filter(customOptions(field), (option) => holdsOption(field, option));
  else throw new Problem("noOptions", field);
  return map(chosen, (option) => [optionValue(option), optionText(option)]);
};

/**
 * Whether a custom element's value is, or includes, that of an option.
 * @param {any} host
 * @param {Element} option
 */
export function holdsOption({ value }, option) {
  return filter(native.isArray(value) ? value : [value], (item) => native.text(item) === optionValue(option)).length > 0;
}
