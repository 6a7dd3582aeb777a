// From an element to the field that it is, labels or hosts. A field is a native control, an element with
// the role of one, an editor, or a custom element that has a value.

import { filter, first, includes, map, members, push, queryIn } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { controlKind, radioGroup } from "../dom/controls.js";
import { enclosingLabel, faceOfEditor, isConcealed, widgetFor } from "../dom/stand_ins.js";
import { isRendered } from "../dom/state.js";
import { closest, renderedChildren, renderedParent } from "../dom/tree.js";
import { attributeOf, referencedElements } from "../aria/attributes.js";
import { roleOf } from "../aria/roles.js";
import { findOne } from "./select.js";

/** @typedef {"checkbox" | "radio" | "group" | "select" | "multiple" | "text" | "editable" | "editor" | "custom" | "file" | "none"} Kind */

/**
 * The kind of field that an element is by its tag, its role or being editable.
 * @param {any} element
 * @returns {Kind}
 */
function plainKind(element) {
  const tag = members(element).localName, kind = /** @type {Kind} */ (controlKind(element));
  if (tag === "input") return /^(button|submit|reset|image)$/.test(element.type) ? "none" : kind;
  if (tag === "select" || tag === "textarea") return kind;
  const role = roleOf(element);
  if (/^(checkbox|switch|menuitemcheckbox)$/.test(role)) return "checkbox";
  if (role === "radio" || role === "menuitemradio") return "radio";
  if (role === "radiogroup") return "group";
  if (tag === "form") return "none"; // Its properties may be its fields.
  return element.editContext ? "editor" : kind === "editable" ? kind : "none";
}

/** @param {Element} element */
function isCustom(element) {
  return /-/.test(element.localName);
}

/**
 * Whether an element has a value property that is its own idea, and is not a button or the like.
 * @param {Element} element
 */
export function hasOwnValue(element) {
  return "value" in element && !/^(button|data|form|input|li|meter|option|output|param|progress|select|textarea)$|-(button|option|progress(-bar|-ring)?)$/.test(members(element).localName) &&
    !/^(button|link|listitem|menuitem|meter|option|progressbar|status|tab)$/.test(roleOf(element));
}

/**
 * The outermost fields inside an element, as rendered, with a group's radio buttons in place of the
 * group. It leaves out the hidden text fields that components keep for their own purposes.
 * @param {Element} container
 * @param {Element[]} found
 */
export function fieldsIn(container, found = []) {
  map(renderedChildren(container), (child) => {
    if (!isElement(child)) return;
    const kind = plainKind(child);
    if (kind === "none" && isCustom(child) && typeof (/** @type {any} */ (child).checked) === "boolean" && !fieldsIn(child).length) push(found, child);
    else if (kind === "none" || kind === "group") fieldsIn(child, found);
    else if (kind !== "text" || isRendered(child) && attributeOf(child, "aria-hidden") !== "true") push(found, child);
  });
  return found;
}

/**
 * @param {any} element
 * @returns {Kind}
 */
export function fieldKind(element) {
  const kind = isElement(element) ? plainKind(element) : "none";
  if (kind !== "none" || !isElement(element)) return kind;
  if (!isCustom(element) && element.localName !== "fieldset") return hasOwnValue(element) ? "custom" : "none";
  const inner = fieldsIn(element);
  if (inner.length > 1 && !first(inner, (field) => fieldKind(field) !== "radio")) return "group";
  const { checked, type } = /** @type {any} */ (element);
  if (!inner.length && typeof checked === "boolean" && !/^(text|email|number|password|search|tel|url)$/.test(type)) {
    return type === "radio" || /radio/.test(element.localName) ? "radio" : "checkbox";
  }
  return hasOwnValue(element) ? "custom" : "none";
}

/** @param {Element} field */
export function isToggle(field) {
  return /^(checkbox|radio)$/.test(fieldKind(field));
}

/**
 * The only field inside an element, if it has just one.
 * @param {Element} container
 */
export function soleFieldIn(container) {
  const inner = fieldsIn(container);
  return inner.length === 1 ? inner[0] : undefined;
}

/**
 * The field that an element is, or that it is the host of.
 * @param {Element} element
 * @returns {Element | undefined}
 */
function ownField(element) {
  const kind = fieldKind(element);
  if (kind !== "none" && kind !== "custom") return drivenBy(element) ?? element;
  const inner = soleFieldIn(element);
  // The value of a custom checkbox is what its form submits, and not its state.
  const { checked, value } = /** @type {any} */ (element);
  if (kind === "custom") return inner && isToggle(inner) && (typeof checked === "boolean" || !/^(object|number)$/.test(typeof (value ?? ""))) ? inner : element;
  return inner && (isCustom(element) || fieldKind(inner) === "editor") ? inner : undefined;
}

/**
 * The ARIA checkbox or radio button beside which a library keeps an input, only for the form to submit.
 * @param {Element} input
 */
function drivenBy(input) {
  const before = input.previousElementSibling;
  const mirrors = input.localName === "input" && attributeOf(input, "aria-hidden") === "true" && isToggle(input);
  return mirrors && before && before.localName !== "input" && isToggle(before) ? before : undefined;
}

/**
 * The field that an element names, by being or being in its label, or through aria-labelledby.
 * @param {Element} element
 */
function labelledField(element) {
  const label = enclosingLabel(element);
  const root = /** @type {Document} */ (members(element).getRootNode());
  const control = label && (label.control ?? (label.htmlFor ? members(root).getElementById(label.htmlFor) : soleFieldIn(label) ?? first(queryIn(label, "*"), hasOwnValue)));
  if (control) return ownField(control) ?? control;
  const naming = label ?? element;
  const named = filter(queryIn(root, "[aria-labelledby]"), (e) => includes(referencedElements(e, "aria-labelledby"), naming) && fieldKind(e) !== "none");
  return named.length === 1 ? ownField(named[0]) : undefined;
}

/**
 * The field that an element stands for, or else the element.
 * @param {Element} element
 * @returns {Element}
 */
export function fieldOf(element) {
  if (!isElement(element)) element = /** @type {Element} */ (renderedParent(element));
  const own = ownField(element);
  // An <output>, say, is no field, but is not the text of a label either.
  if (own || "value" in element && element.localName !== "li") return own ?? element;
  const around = closest(element, (e) => /^(a|button|label)$/.test(e.localName) || plainKind(e) !== "none");
  return (around && /^(checkbox|radio|editor)$/.test(plainKind(around)) ? around : labelledField(element)) ?? editorShowing(element) ?? element;
}

/**
 * The editor that has drawn an element beside the one with its EditContext.
 * @param {Element} element
 */
function editorShowing(element) {
  /** @param {Element} parent */
  const editorOf = (parent) => first(members(parent).children, (child) => /** @type {any} */ (child).editContext && faceOfEditor(child) === parent);
  const face = closest(element, editorOf);
  return face && face !== document.body ? editorOf(face) : undefined;
}

/**
 * The concealed select for which an element is the widget, or the widget's search box.
 * @param {Element} element
 * @returns {HTMLSelectElement | undefined}
 */
export function replacedSelect(element) {
  if (element.localName === "button" || element.localName === "select") return undefined;
  let levels = /^(combobox|listbox)$/.test(roleOf(element)) ? 4 : fieldKind(element) === "none" ? 1 : 0;
  for (let e = /** @type {Element | null} */ (element); e && levels--; e = members(e).parentElement) {
    const select = /** @type {HTMLSelectElement | null} */ (members(e).previousElementSibling);
    if (select?.localName === "select" && isConcealed(select) && widgetFor(select) === e) return select;
  }
  return undefined;
}

/**
 * The custom element in whose shadow root an element is.
 * @param {Element} element
 * @returns {Element | undefined}
 */
export function hostOf(element) {
  return /** @type {ShadowRoot} */ (members(element).getRootNode()).host;
}

/**
 * The radio buttons of a group, or of the group that one of them is in.
 * @param {Element} field
 * @returns {Element[]}
 */
export function radiosOf(field) {
  /** @param {ArrayLike<Element>} fields */
  const radios = (fields) => filter(fields, (e) => fieldKind(e) === "radio" && !drivenBy(e));
  if (fieldKind(field) === "group") return radios(fieldsIn(field));
  const isInput = field.localName === "input";
  const host = hostOf(field);
  const outer = host && soleFieldIn(host) === field ? host : field;
  if (isInput && outer === field && attributeOf(field, "name")) return radioGroup(/** @type {HTMLInputElement} */ (field));
  const group = closest(field, (e) => (isInput ? /^radiogroup$/ : /^(radiogroup|group|menu)$/).test(roleOf(e)));
  if (group) return radios(fieldsIn(group));
  if (isInput && outer === field) return [field];
  const name = attributeOf(outer, "name");
  const near = name ? queryIn(members(outer).getRootNode(), "[name]") : members(members(outer).parentNode)?.children ?? [outer];
  return radios(map(filter(near, (e) => e.localName === outer.localName && attributeOf(e, "name") === name), (e) => ownField(e) ?? e));
}

/**
 * Finds a selector's field. For a strict selector, matches that stand for one field count as one, and
 * so do the buttons of a radio group.
 * @param {import("./select.js").Selector} selector
 * @param {boolean} [oneButton] whether the match itself is to be checked, so that only native buttons count as one
 * @returns {{matched: Element, field: Element, byLabel: boolean}}
 */
export function findField(selector, oneButton) {
  /** @param {Element} element */
  const identity = (element) => replacedSelect(fieldOf(element)) ?? fieldOf(element);
  const matched = findOne(selector, (found) => {
    const field = identity(found[0]);
    const same = fieldKind(field) === "radio" && (!oneButton || found[0].localName === "input") ? radiosOf(field) : [field];
    return !first(found, (element) => !includes(same, identity(element)));
  });
  const field = fieldOf(matched);
  return { matched, field, byLabel: /^label/.test(selector.kind) || field !== matched };
}
