// Setting form controls, with the events that a person's change would cause.

import { filter, fire, first, map, native, trim } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { clip, Problem } from "../core/problem.js";
import { controlKind, editingHost, radioGroup } from "../dom/controls.js";
import { disabledBy, isVisible, requireUsable } from "../dom/state.js";
import { findControl } from "../find/select.js";
import "../read/value.js";

/**
 * A change that has passed its checks: the control to focus, and the function that then changes it.
 * @typedef {{control: HTMLElement, apply: () => void}} Change
 */

/**
 * For each controlKind, the function that checks a new value and plans the change.
 * @type {Record<string, (element: any, value: unknown) => Change>}
 */
const changes = {
  checkbox(box, value) {
    if (typeof value !== "boolean") throw new Problem("wrongType", box, "true or false");
    return toggle(box, value);
  },

  radio(radio, value) {
    if (value === true) return toggle(radio, true);
    const group = radioGroup(radio);
    const wanted = asText(radio, value);
    const candidates = filter(group, (other) => other.value === wanted);
    if (!candidates.length) throw new Problem("noOption", radio, wanted, map(group, (other) => native.quote(other.value)));
    const button = first(candidates, isVisible) ?? candidates[0];
    if (!isVisible(button)) throw new Problem("optionHidden", radio, wanted);
    if (disabledBy(button)) throw new Problem("optionDisabled", radio, wanted);
    return toggle(button, true);
  },

  select: (select, value) => choose(select, [asText(select, value)]),

  multiple(select, value) {
    const values = native.isArray(value) ? value : value === null ? [] : [value];
    return choose(select, map(values, (item) => asText(select, item)));
  },

  text(field, value) {
    const text = asText(field, value);
    if (requireUsable(field) && field.readOnly) throw new Problem("readOnly", field, text);
    if (field.localName === "input") requireAccepted(field, text);
    return {
      control: field,
      apply() {
        // React wraps the element's own value property, and ignores an input event after a write through it.
        const prototype = field.localName === "input" ? HTMLInputElement.prototype : HTMLTextAreaElement.prototype;
        native.apply(/** @type {Function} */ (native.descriptor(prototype, "value")?.set), field, [text]);
        fireInputAndChange(field, new native.InputEvent("input", { bubbles: true, composed: true, inputType: "insertText", data: text }));
      },
    };
  },

  editable(element, value) {
    const text = asText(element, value);
    requireUsable(element);
    return {
      control: editingHost(element),
      apply() {
        document.getSelection()?.selectAllChildren(element);
        // Rich-text editors track the selection by this event, and many handle beforeinput themselves.
        fire(document, new native.Event("selectionchange"));
        const inputType = text ? "insertText" : "deleteContentBackward";
        const init = { bubbles: true, composed: true, cancelable: true, inputType, data: text || null };
        if (fire(element, new native.InputEvent("beforeinput", init))) document.execCommand(text ? "insertText" : "delete", false, text);
      },
    };
  },

  other(element, value) {
    if (requireUsable(element) && element.readOnly) throw new Problem("readOnly", element, native.text(value));
    return {
      control: element,
      apply() {
        element.value = value;
        fireInputAndChange(element);
      },
    };
  },

  file(input) {
    throw new Problem("fileInput", input);
  },

  none(element) {
    throw new Problem("notControl", element);
  },
};

/**
 * @param {Element} control
 * @param {unknown} value
 */
function asText(control, value) {
  if (value !== null && typeof value === "object") throw new Problem("wrongType", control, "a string or a number");
  return value === null ? "" : native.text(value);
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
 * Sets a checkbox or radio button by a click, which frameworks listen for. The browser adds input and change.
 * @param {HTMLInputElement} input
 * @param {boolean} checked
 * @returns {Change}
 */
function toggle(input, checked) {
  requireUsable(input);
  return {
    control: input,
    apply() {
      if (input.checked !== checked) fire(input, new native.PointerEvent("click", { bubbles: true, composed: true, cancelable: true, view: window }));
    },
  };
}

/**
 * @param {HTMLSelectElement} select
 * @param {string[]} values
 * @returns {Change}
 */
function choose(select, values) {
  requireUsable(select);
  const chosen = map(values, (value) => {
    const candidates = filter(select.options, (option) => option.value === value);
    if (!candidates.length) throw new Problem("noOption", select, value, map(select.options, describeOption));
    const option = first(candidates, (candidate) => !candidate.matches(":disabled"));
    if (!option) throw new Problem("optionDisabled", select, value);
    return option;
  });
  return {
    control: select,
    apply() {
      select.selectedIndex = -1;
      for (const option of chosen) option.selected = true;
      fireInputAndChange(select);
    },
  };
}

/** @param {HTMLOptionElement} option */
function describeOption(option) {
  return native.quote(option.value) + (option.label === option.value ? "" : ` (${clip(option.label, 40)})`);
}

/**
 * @param {Element} control
 * @param {Event} [input]
 */
export function fireInputAndChange(control, input = new native.Event("input", { bubbles: true, composed: true })) {
  fire(control, input);
  fire(control, new native.Event("change", { bubbles: true }));
}

/**
 * @param {Element} element
 * @param {unknown} value
 */
function planChange(element, value) {
  return changes[controlKind(element)](element, value);
}

/**
 * The element on which trusted input presses in order to set a value.
 * @param {import("../find/select.js").Selector} selector
 * @param {unknown} value
 */
export function elementToPress(selector, value) {
  return planChange(findControl(selector), value).control;
}

/**
 * Checks that a value can be set, and gives the function that sets it.
 * @param {Element} element
 * @param {unknown} value
 */
function prepareSetValue(element, value) {
  const { control, apply } = planChange(element, value);
  return () => {
    control.focus({ preventScroll: true });
    apply();
    control.blur();
  };
}

actions.setValue = ({ selector }, value) => prepareSetValue(findControl(selector), value);

actions.fill = ({ selector }, text) => {
  const { control, apply } = planChange(findControl(selector), text);
  return () => {
    control.focus({ preventScroll: true });
    apply();
  };
};

/**
 * How real input would set a value: by a click, by typing, with the browser's own picker, or not
 * at all if it is set already.
 * @param {Element} element
 * @param {unknown} value
 */
function wayToSet(element, value) {
  const { type, checked } = /** @type {HTMLInputElement} */ (planChange(element, value).control);
  const kind = controlKind(element);
  if (kind === "checkbox" || kind === "radio") return { way: checked === (kind === "radio" || value) ? "none" : "click" };
  const typed = kind === "editable" || (kind === "text" && /^(text|textarea|search|email|url|tel|password|number)$/.test(type));
  if (!typed) return { way: "pick" };
  const text = asText(element, value);
  const { maxLength } = /** @type {HTMLInputElement} */ (element);
  if (maxLength >= 0 && text.length > maxLength && type !== "number") throw new Problem("rejected", element, text, ["maxlength", text.slice(0, maxLength)]);
  return { way: "type", text };
}

reads.wayToSet = ({ selector }, value) => wayToSet(findControl(selector), value);
