// Setting checkboxes, switches and radio buttons, native or not. Each is clicked, since frameworks listen for that.

import { filter, first, native, queryIn } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { faceOfBox } from "../dom/stand_ins.js";
import { disabledBy, isRendered, isVisible, requireUsable } from "../dom/state.js";
import { closest } from "../dom/tree.js";
import { attributeOf, keywordOf } from "../aria/attributes.js";
import { ariaState } from "../aria/states.js";
import { fieldKind, isToggle, radiosOf } from "../find/fields.js";
import { optionText, toggleState } from "../read/value.js";
import { send, soon } from "./change.js";
import { optionsFor, wantedText } from "./options.js";
import { click } from "./pointer.js";

/** @import { Change } from "./change.js" */

/**
 * What a person presses for a toggle.
 * @param {Element} toggle
 */
export function faceOf(toggle) {
  return toggle.localName === "input" ? faceOfBox(/** @type {HTMLInputElement} */ (toggle)) : toggle;
}

/** @param {Element} toggle */
function isDisabled(toggle) {
  return !!(toggle.localName === "input" ? disabledBy(toggle) : ariaState(toggle, "disabled"));
}

/**
 * @param {any} toggle
 * @param {unknown} checked
 * @returns {Change}
 */
export function planToggle(toggle, checked) {
  if (typeof checked !== "boolean") throw new Problem("wrongType", toggle, "true or false");
  const isInput = toggle.localName === "input";
  const face = requireUsable(faceOf(toggle));
  if (isDisabled(toggle)) throw new Problem(disabledBy(toggle) ? "disabled" : "ariaDisabledField", toggle);
  if (!isInput && closest(toggle, (e) => (e === toggle || fieldKind(e) === "group") && keywordOf(e, "aria-readonly") === "true")) {
    throw new Problem("readOnly", toggle, "" + checked);
  }
  const isSet = toggleState(toggle) === checked;
  // An input that the page leaves partly checked has still taken the click.
  const stateOf = (/** @type {any} */ current) => (current.localName === "input" ? current.checked : toggleState(current));
  let before = stateOf(toggle);
  const current = follow(toggle);
  const clicksInput = isInput && (face.localName === "label" || isRendered(toggle));
  return {
    control: toggle,
    face,
    way: isSet ? "none" : "click",
    focusesItself: !clicksInput,
    async apply() {
      const now = current();
      if (!now || toggleState(now) === checked) return;
      // The browser adds input and change to the click on an input.
      if (clicksInput) await send(now, new native.PointerEvent("click", { bubbles: true, composed: true, cancelable: true, view: window }));
      else await click(faceOf(now), {});
    },
    async confirm(timeout) {
      // A click may well remove the toggle, as in a list of what is left to do.
      const state = () => (current() ? stateOf(current()) : undefined);
      if (isSet) return false;
      if (!(await soon(() => state() !== before, timeout))) throw new Problem("toggleRefused", toggle, "" + before, ["" + timeout]);
      before = state();
      return before !== undefined && before !== checked; // It has three states.
    },
  };
}

/**
 * Gives the function that finds a toggle again: itself, or the one that the page has drawn in its place.
 * That has the same id, name, value and text, and no other has.
 * @param {Element} toggle
 */
function follow(toggle) {
  const root = toggle.getRootNode(), text = optionText(toggle);
  const alike = () => filter(queryIn(root, toggle.id ? "[id]" : "[name]"), (e) =>
    !first(["id", "name", "value"], (key) => attributeOf(e, key) !== attributeOf(toggle, key)) && isToggle(e) && optionText(e) === text);
  // Without an id, a radio button that is alike may well belong to the next question.
  const isKnown = toggle.id ? text : fieldKind(toggle) === "checkbox" && attributeOf(toggle, "name") && alike().length === 1;
  return () => (toggle.isConnected ? toggle : isKnown ? alike()[0] : undefined);
}

/**
 * @param {Element} field a radio button, or a group of them
 * @param {unknown} value
 * @returns {Change}
 */
export function planRadio(field, value) {
  if (value === true && fieldKind(field) === "radio") return planToggle(field, true);
  const shown = filter(optionsFor(field, radiosOf(field), value), (radio) => isVisible(faceOf(radio)));
  if (!shown.length) throw new Problem("optionHidden", field, wantedText(field, value));
  const radio = first(shown, (candidate) => !isDisabled(candidate));
  if (!radio) throw new Problem("optionDisabled", field, wantedText(field, value));
  return planToggle(radio, true);
}
