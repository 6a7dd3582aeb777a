// Setting fields, with the events that a person's change would cause. This file finds the field and
// runs the change. Those that it imports plan the change for each kind of field.

import { members, native } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions, reads } from "../core/operations.js";
import { describe, Problem } from "../core/problem.js";
import { pointBesideLinks } from "../dom/stand_ins.js";
import { isInSight } from "../dom/state.js";
import { closest, focusedElement } from "../dom/tree.js";
import { roleOf } from "../aria/roles.js";
import { fieldKind, findField, hasOwnValue, hostOf, replacedSelect, soleFieldIn } from "../find/fields.js";
import { customOptions } from "../read/value.js";
import { planComponent, planGroupComponent } from "./components.js";
import { expectPress, placeCaret } from "./focus.js";
import { matchingOptions, planSelect } from "./options.js";
import { planEditable, planEditor, planText } from "./text.js";
import { planRadio, planToggle } from "./toggles.js";

/** @import { Command } from "../core/operations.js" */
/** @import { Kind } from "../find/fields.js" */
/** @import { Selector } from "../find/select.js" */
/** @import { Change } from "./change.js" */

/**
 * For each kind of field, the function that checks a new value and plans the change.
 * @type {Record<Kind, (field: any, value: unknown) => Change>}
 */
const planners = {
  checkbox: planToggle,
  radio: planRadio,
  select: planSelect,
  multiple: planSelect,
  text: planText,
  editable: planEditable,
  editor: planEditor,
  custom: planComponent,
  group: (group, value) => (hasOwnValue(group) ? planGroupComponent(group, value) : planRadio(group, value)),

  file(input) {
    throw new Problem("fileInput", input);
  },

  none(element) {
    if (/^(combobox|listbox)$/.test(roleOf(element)) || element.ariaHasPopup === "listbox") throw new Problem("notSelect", element);
    const inner = soleFieldIn(element);
    // A text field that is out of sight only catches keys for a widget, and does not hold its text.
    throw new Problem("notControl", element, inner && (fieldKind(inner) !== "text" || isInSight(inner)) ? describe(inner) : "");
  },
};

/**
 * The select, native or custom, for which a field only shows or searches the options. Otherwise the field.
 * @param {any} field
 * @param {boolean} byLabel whether the field was found by a label, which names the select
 * @param {unknown} value
 */
function selectBehind(field, byLabel, value) {
  const select = replacedSelect(field);
  if (select) {
    const searches = fieldKind(field) === "text" && !byLabel && typeof value !== "object" && !matchingOptions(select, select.options, value).length;
    return searches ? field : select;
  }
  const host = roleOf(field) === "combobox" && field.localName !== "select" && (field.readOnly || fieldKind(field) === "none") && hostOf(field);
  return host && hasOwnValue(host) && customOptions(host).length ? host : field;
}

/**
 * @param {Selector} selector
 * @param {unknown} value
 * @param {boolean} fills whether only a field that takes text will do
 */
function planChange(selector, value, fills) {
  const { matched, field: found, byLabel } = findField(selector, value === true);
  const field = fills ? textFieldOf(found) : selectBehind(found, byLabel, value);
  try {
    return planners[fieldKind(field)](field, value);
  } catch (error) {
    // Go would look for the cause in the selector's match, which is not at fault.
    if (error instanceof Problem && field !== matched && /^(hidden|disabled)$/.test(error.outcome.problem)) error.outcome.problem += "Field";
    throw error;
  }
}

/**
 * What Fill writes to.
 * @param {Element} field
 */
function textFieldOf(field) {
  const kind = fieldKind(field);
  if (kind === "custom" && customOptions(field).length) {
    const inner = soleFieldIn(field);
    if (inner && fieldKind(inner) === "text" && !(/** @type {HTMLInputElement} */ (inner).readOnly)) return inner;
  } else if (!/^(checkbox|radio|group|select|multiple)$/.test(kind)) {
    return field;
  }
  throw new Problem("takesNoText", field);
}

/**
 * How many ms a page gets to show that a change has taken.
 * @param {Command} command
 */
function timeoutOf({ waits }) {
  return waits ? 2000 : 1000;
}

/** @param {Element} control */
function hasFocusWithin(control) {
  return !!closest(focusedElement(), (e) => e === control);
}

/**
 * Checks that a value can be set, and gives the function that sets it.
 * @param {Command} command
 * @param {unknown} value
 * @param {boolean} fills whether the field keeps the focus
 */
function prepareChange(command, value, fills) {
  const plan = () => planChange(command.selector, value, fills);
  let change = plan();
  const focus = async () => {
    if (fills && window !== top) window.focus();
    if (!change.focusesItself) members(change.control).focus({ preventScroll: true });
    await runMicrotasks();
    resetCaches();
  };
  return async () => {
    await focus();
    if (!members(change.control).isConnected) { // The focus made the page draw the field afresh.
      change = plan();
      await focus();
    }
    for (let clicks = 1; ; clicks++) {
      change.watch?.();
      await change.apply(timeoutOf(command));
      await runMicrotasks();
      const focused = /** @type {HTMLInputElement} */ (focusedElement());
      if (!fills && hasFocusWithin(change.control)) focused.blur();
      // Writing the text that a field has already leaves the caret where it was.
      if (fills && focused === change.control && focused.value === change.text) placeCaret(focused, "end");
      await runMicrotasks();
      if (!(await change.confirm?.(timeoutOf(command)))) return;
      if (clicks === 2) throw new Problem("toggleSkips", change.control, native.text(value));
    }
  };
}

actions.setValue = (command, value) => prepareChange(command, value, false);
actions.fill = (command, text) => prepareChange(command, text, true);

/**
 * The change that trusted input is making, which takes several commands.
 * @type {{change: Change, fills: boolean} | undefined}
 */
let underWay;

// Tells Go how trusted input is to set a value.
reads.wayToSet = ({ selector }, value, fills) => {
  const change = planChange(selector, value, fills);
  const { control, face = control, way, text = "" } = change;
  const { maxLength, type } = /** @type {HTMLInputElement} */ (control);
  if (way === "type" && maxLength >= 0 && text.length > maxLength && type !== "number") {
    throw new Problem("rejected", control, text, ["maxlength", text.slice(0, maxLength)]);
  }
  underWay = { change, fills };
  change.watch?.();
  return { way, text, at: face === control ? undefined : pointBesideLinks(face), confirms: !!change.confirm };
};

/**
 * The element on which trusted input presses in order to set a value.
 * @param {Selector} selector
 * @param {unknown} value
 */
export function elementToPress(selector, value) {
  const fills = !!underWay?.fills;
  const change = planChange(selector, value, fills);
  if (change.control !== underWay?.change.control) {
    underWay = { change, fills };
    change.watch?.();
  }
  expectPress();
  return change.face ?? change.control;
}

// Gives true if a toggle needs another click. A document that the change has led to has nothing to confirm.
reads.confirmChange = async (command, value, last) => {
  const change = underWay?.change;
  underWay = undefined;
  const again = !!(await change?.confirm?.(timeoutOf(command)));
  if (again && last) throw new Problem("toggleSkips", change?.control, native.text(value));
  return again;
};
