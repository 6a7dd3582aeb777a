// Setting checkboxes, switches and radio buttons, native or not. Each is clicked, since frameworks listen for that.

import { filter, first, native } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { faceOfBox } from "../dom/stand_ins.js";
import { disabledBy, isRendered, requireUsable } from "../dom/state.js";
import { closest } from "../dom/tree.js";
import { keywordOf } from "../aria/attributes.js";
import { ariaState } from "../aria/states.js";
import { fieldKind, radiosOf } from "../find/fields.js";
import { toggleState } from "../read/value.js";
import { send, soon } from "./change.js";
import { optionsFor, wantedText } from "./options.js";
import { click } from "./pointer.js";

/** @import { Change } from "./change.js" */

/** @param {Element} toggle */
function faceOf(toggle) {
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
  let before = toggleState(toggle);
  return {
    control: toggle,
    face,
    way: before === checked ? "none" : "click",
    focusesItself: !isInput,
    async apply() {
      if (toggleState(toggle) === checked) return;
      // The browser adds input and change to the click on an input.
      if (isInput) await send(toggle, new native.PointerEvent("click", { bubbles: true, composed: true, cancelable: true, view: window }));
      else await click(toggle, {});
    },
    async confirm(patience) {
      if (before === checked) return false;
      // A click may well remove the toggle, as in a list of what is left to do.
      const moved = () => !toggle.isConnected || toggleState(toggle) !== before;
      if (!(await soon(moved, patience))) throw new Problem("toggleRefused", toggle, "" + before, ["" + patience]);
      before = toggleState(toggle);
      return toggle.isConnected && before !== checked; // It has three states.
    },
  };
}

/**
 * @param {Element} field a radio button, or a group of them
 * @param {unknown} value
 * @returns {Change}
 */
export function planRadio(field, value) {
  if (value === true && fieldKind(field) === "radio") return planToggle(field, true);
  const shown = filter(optionsFor(field, radiosOf(field), value), (radio) => isRendered(faceOf(radio)));
  if (!shown.length) throw new Problem("optionHidden", field, wantedText(field, value));
  const radio = first(shown, (candidate) => !isDisabled(candidate));
  if (!radio) throw new Problem("optionDisabled", field, wantedText(field, value));
  return planToggle(radio, true);
}
