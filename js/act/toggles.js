// Setting checkboxes, switches and radio buttons, native or not. Each is clicked, since frameworks listen for that.

import { filter, first, members, native } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { faceOfBox } from "../dom/stand_ins.js";
import { disabledBy, isRendered, isVisible, requireUsable } from "../dom/state.js";
import { closest } from "../dom/tree.js";
import { keywordOf } from "../aria/attributes.js";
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
    async confirm(patience) {
      // A click may well remove the toggle, as in a list of what is left to do.
      const state = () => (current() ? stateOf(current()) : undefined);
      if (isSet) return false;
      if (!(await soon(() => state() !== before, patience))) throw new Problem("toggleRefused", toggle, "" + before, ["" + patience]);
      before = state();
      return before !== undefined && before !== checked; // It has three states.
    },
  };
}

/**
 * Gives the function that finds a toggle again: itself, or the one with its id and text that the page
 * has drawn in its place.
 * @param {Element} toggle
 */
function follow(toggle) {
  const root = /** @type {Document} */ (members(toggle).getRootNode());
  const text = toggle.id && optionText(toggle);
  return () => {
    if (members(toggle).isConnected) return toggle;
    const redrawn = text ? members(root).getElementById(toggle.id) : null;
    return redrawn && isToggle(redrawn) && optionText(redrawn) === text ? redrawn : null;
  };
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
