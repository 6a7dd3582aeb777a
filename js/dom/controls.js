// The kinds of form control, and their values.

import { filter, map, members, queryIn } from "../core/builtins.js";
import { closest, renderedParent } from "./tree.js";

/** @param {Element} element */
export function controlKind(element) {
  const { localName, type, multiple, isContentEditable } = /** @type {HTMLInputElement} */ (element);
  if (localName === "input") return type === "checkbox" || type === "radio" || type === "file" ? type : "text";
  if (localName === "select") return multiple ? "multiple" : "select";
  if (localName === "textarea") return "text";
  if (isContentEditable) return "editable";
  return "value" in element ? "other" : "none";
}

/**
 * The buttons of a radio button's group: the same name, in the same form and tree.
 * @param {HTMLInputElement} radio
 */
export function radioGroup(radio) {
  if (!radio.name) return [radio];
  const inputs = /** @type {NodeListOf<HTMLInputElement>} */ (queryIn(radio.getRootNode(), "input"));
  return filter(inputs, (other) => other.type === "radio" && other.name === radio.name && other.form === radio.form);
}

/**
 * The outermost element of the editable region that an element is in.
 * @param {Element} element
 */
export function editingHost(element) {
  return /** @type {HTMLElement} */ (closest(element, (e) => !(members(/** @type {HTMLElement | null} */ (renderedParent(e)))?.isContentEditable)));
}

/**
 * The value of a select, an editable element, or anything with a value property.
 * @param {any} element
 */
export function nativeValue(element) {
  switch (controlKind(element)) {
    case "multiple":
      return map(/** @type {HTMLSelectElement} */ (element).selectedOptions, (option) => option.value);
    case "editable":
      return element.textContent ? element.innerText : "";
    default:
      return element.value;
  }
}
