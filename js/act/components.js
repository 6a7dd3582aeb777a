// Setting a custom element that has a value property. Where it has a text field or options, those are
// operated, so that it fires its own events. The property is written if that does not give it the value.

import { filter, first, includes, map, native } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { Problem } from "../core/problem.js";
import { isVisible, requireUsable } from "../dom/state.js";
import { roleOf } from "../aria/roles.js";
import { ariaState } from "../aria/states.js";
import { fieldKind, radiosOf, soleFieldIn } from "../find/fields.js";
import { customOptions, declaredValue, holdsOption, optionValue } from "../read/value.js";
import { labelIn, send, sendMouse, soon } from "./change.js";
import { asList, matchingOptions, optionsFor, planSelect, wantedText } from "./options.js";
import { planText } from "./text.js";
import { faceOf, planRadio } from "./toggles.js";

/** @import { Change } from "./change.js" */

/** @param {unknown} value */
function isPlain(value) {
  return value === null || typeof value !== "object";
}

/**
 * @param {any} host
 * @param {unknown} value
 * @returns {Change}
 */
export function planComponent(host, value) {
  requireUsable(host);
  if (host.readOnly || host.readonly === true) throw new Problem("readOnly", host, native.text(labelIn(value) ?? value));
  const inner = /** @type {any} */ (soleFieldIn(host));
  const kind = inner && !inner.readOnly && !inner.disabled ? fieldKind(inner) : "none";
  const mirrors = () => typeof host.value === "string" && host.value === inner.value;
  if (kind === "text" && mirrors() && isPlain(value) && roleOf(inner) !== "combobox") return through(host, planText(inner, value), mirrors, () => value);
  if (kind === "select" && mirrors() && matchingOptions(inner, inner.options, value).length) {
    return through(host, planSelect(inner, value), mirrors, () => inner.value);
  }
  const change = planOptions(host, value, kind === "text");
  if (change) return change;
  // It may be a toggle that does not show its state, and then its value is what its form submits.
  if (typeof value === "boolean" && typeof host.value === "string" && !/^(true|false|)$/.test(host.value)) throw new Problem("notToggle", host, host.value);
  return through(host, { control: host, way: "pick", apply: runMicrotasks }, () => false, () => value);
}

/**
 * A custom element that has a value and holds radio buttons.
 * @param {any} host
 * @param {unknown} value
 * @returns {Change}
 */
export function planGroupComponent(host, value) {
  const radios = filter(radiosOf(host), (radio) => isVisible(faceOf(radio)));
  // No click clears a group, and the stars of a rating may have no values to choose by.
  const hasValues = first(radios, (radio) => (declaredValue(radio) ?? "on") !== "on");
  if (!matchingOptions(host, radios, value).length && (value === "" || value === null || !hasValues)) return planComponent(host, value);
  const change = planRadio(host, value), { value: before } = host;
  return change.way === "none" ? change : through(host, change, () => host.value !== before, () => optionValue(change.control));
}

/**
 * Plans to click a custom select's options, if it has those that the value names.
 * @param {any} host
 * @param {unknown} value
 * @param {boolean} takesText whether it may also take values that are not among its options
 * @returns {Change | undefined}
 */
function planOptions(host, value, takesText) {
  const options = customOptions(host), items = asList(value);
  const byText = first(items, (item) => labelIn(item) !== undefined);
  if (byText && !options.length) throw new Problem("noOptions", host);
  const several = native.isArray(host.value) || host.multiple === true;
  const valued = options.length && !first(options, (option) => declaredValue(option) === undefined && !/-option$/.test(option.localName));
  if (!byText && (!valued || value === "" || !items.length || native.isArray(value) && !several || filter(items, isPlain).length < items.length)) return undefined;
  // Options that the page's author wrote are all there are. Those that a component draws may be only some.
  const complete = byText || !takesText && several === native.isArray(value) && host.contains(options[0]);
  if (!complete && filter(items, (item) => !matchingOptions(host, options, item).length).length) return undefined;
  const chosen = map(items, (item) => {
    const option = first(optionsFor(host, options, item), (candidate) => !ariaState(candidate, "disabled"));
    if (!option) throw new Problem("optionDisabled", host, wantedText(host, item));
    return option;
  });
  const differs = (/** @type {Element} */ option) => holdsOption(host, option) !== includes(chosen, option);
  const values = map(chosen, (option, i) => (labelIn(items[i]) === undefined && native.text(items[i]) === optionValue(option) ? items[i] : optionValue(option)));
  const apply = async () => {
    const wasOpen = host.open;
    for (const option of filter(several ? options : chosen, differs)) await sendMouse(option, ["mouseup", "click"]);
    if (wasOpen === false && host.open) host.open = false;
  };
  return through(host, { control: host, way: "pick", apply }, () => !first(options, differs), () => (several ? values : values[0]));
}

/**
 * Extends a change to a part of a custom element, so that the element ends up with the value, and its
 * own listeners hear input and change.
 * @param {any} host
 * @param {Change} change
 * @param {() => boolean} followed whether the element has taken its value from the part
 * @param {() => unknown} value what to write otherwise
 * @returns {Change}
 */
function through(host, change, followed, value) {
  /** @type {Record<string, boolean>} */
  const heard = {};
  let refused = () => false;
  const finish = async () => {
    if (!followed() && host.value !== value()) {
      const before = host.value;
      host.value = value();
      const ignored = () => isPlain(before) && host.value === before && native.text(before ?? "") !== native.text(value() ?? "");
      if (ignored()) refused = ignored;
      heard.input = heard.change = false;
      await runMicrotasks();
    }
    if (!heard.input) await send(host, new native.Event("input", { bubbles: true, composed: true }));
    if (!heard.change) await send(host, new native.Event("change", { bubbles: true }));
  };
  let finished = false;
  return {
    ...change,
    watch: () => map(["input", "change"], (type) => host.addEventListener(type, () => (heard[type] = true), { once: true })),
    async apply(timeout) {
      await change.apply(timeout);
      finished = !change.confirm;
      if (finished) await finish();
    },
    async confirm(timeout) {
      await change.confirm?.(timeout);
      if (!finished) await finish();
      if (!(await soon(() => !refused(), timeout))) throw new Problem("valueRefused", host, native.text(value()), [native.text(host.value ?? "")]);
    },
  };
}
