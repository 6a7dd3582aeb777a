// Choosing among options, by value or by text, and setting a select.

import { filter, first, map, native, queryIn } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { clip, Problem } from "../core/problem.js";
import { faceOfSelect } from "../dom/stand_ins.js";
import { disabledBy, requireUsable } from "../dom/state.js";
import { normalise, shownText } from "../dom/text.js";
import { closest } from "../dom/tree.js";
import { attributeOf } from "../aria/attributes.js";
import { optionText, optionValue } from "../read/value.js";
import { asText, labelIn, sendInputAndChange, sendMouse } from "./change.js";

/**
 * A value or a ValueLabel, as text.
 * @param {Element} field
 * @param {unknown} value
 */
export function wantedText(field, value) {
  return labelIn(value) ?? asText(field, value);
}

/**
 * The options or radio buttons that have a value, or else those that have it as their text.
 * @template {Element} Option
 * @param {Element} field
 * @param {ArrayLike<Option>} options
 * @param {unknown} value
 */
export function matchingOptions(field, options, value) {
  const wanted = wantedText(field, value), isLabel = labelIn(value) !== undefined;
  const byValue = isLabel ? [] : filter(options, (option) => optionValue(option) === wanted);
  const text = normalise(wanted);
  return byValue.length || !text && !isLabel ? byValue : filter(options, (option) => optionText(option) === text);
}

/**
 * matchingOptions, but it throws a Problem if there are none.
 * @template {Element} Option
 * @param {Element} field
 * @param {ArrayLike<Option>} options
 * @param {unknown} value
 */
export function optionsFor(field, options, value) {
  const matching = matchingOptions(field, options, value);
  if (matching.length) return matching;
  throw new Problem(labelIn(value) === undefined ? "noOption" : "noOptionText", field, wantedText(field, value), map(options, describeOption));
}

/** @param {Element} option */
function describeOption(option) {
  const value = optionValue(option), text = optionText(option);
  return native.quote(value) + (!text || text === value ? "" : ` (${clip(text, 40)})`);
}

/**
 * The values that are meant for a field that takes several.
 * @param {unknown} value
 * @returns {unknown[]}
 */
export function asList(value) {
  return native.isArray(value) ? value : value === null ? [] : [value];
}

/**
 * @param {HTMLSelectElement} select
 * @param {unknown} value
 * @returns {import("./change.js").Change}
 */
export function planSelect(select, value) {
  const face = requireUsable(faceOfSelect(select));
  if (disabledBy(select)) throw new Problem("disabled", select);
  const chosen = map(select.multiple ? asList(value) : [value], (item) => {
    const option = first(optionsFor(select, select.options, item), (candidate) => !candidate.matches(":disabled"));
    if (!option) throw new Problem("optionDisabled", select, wantedText(select, item));
    return option;
  });
  return {
    control: select,
    face,
    way: "pick",
    async apply() {
      // Most widgets follow their select's change event. Tom Select does not, but sets the select and fires its events.
      const { tomselect } = /** @type {any} */ (select);
      if (tomselect?.setValue) {
        tomselect.setValue(map(chosen, (option) => option.value));
        await runMicrotasks();
        if (select.selectedOptions.length === chosen.length && !first(chosen, (option) => !option.selected)) return;
      }
      select.selectedIndex = -1;
      map(chosen, (option) => (option.selected = true));
      await sendInputAndChange(select);
      if (face !== select && !select.multiple) await tellWidget(select, face, chosen[0]);
    },
  };
}

/**
 * Clicks a widget's own copy of an option, if the widget has not followed its select.
 * @param {HTMLSelectElement} select
 * @param {Element} face
 * @param {HTMLOptionElement} option
 */
async function tellWidget(select, face, option) {
  if (normalise(shownText(face)).includes(optionText(option))) return;
  const widget = closest(select, (e) => /^(combobox|listbox)$/.test(attributeOf(e, "role") ?? "")) ?? face;
  const copy = first(queryIn(widget, "[role=option][data-value]:not([aria-selected=true])"), (e) => attributeOf(e, "data-value") === option.value);
  if (copy) await sendMouse(copy, ["mousedown", "mouseup", "click"]);
}
