// Which elements a spec can act on or check, and what there is to say of each.

import { filter, first, map, members, native, push } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { faceOfBox, faceOfSelect } from "../dom/stand_ins.js";
import { isInSight, isVisible } from "../dom/state.js";
import { neverShown, normalise, shownText } from "../dom/text.js";
import { isFrame, renderedChildren, renderedParent } from "../dom/tree.js";
import { keywordOf } from "../aria/attributes.js";
import { hidingReason } from "../aria/hidden.js";
import { accessibleName, embeddedValue, startNameWalk } from "../aria/names.js";
import { hasAuthorName, roleOf } from "../aria/roles.js";
import { ariaState } from "../aria/states.js";
import { clickEvents, listensFor } from "../page/listeners.js";
import { controlRole, hasOwnText, isPhrase, liveRole, plainest } from "./candidates.js";
import { nameOf, textOf } from "./matches.js";
import { isPassword, withoutPasswords } from "./steady.js";

/** @param {Element} element */
const isEditor = (element) => members(element).matches("[contenteditable]:read-write");

/** @param {Element} element */
export const isControl = (element) => controlRole.test(roleOf(element)) || members(element).matches("input, video[controls], audio[controls]") || isEditor(element);

/**
 * Whether a control, or more than a few elements, are inside an element.
 * @param {Element} element
 */
function isContainer(element) {
  let budget = 12;
  /** @type {(e: Element) => boolean} */
  const holds = (e) => e.localName !== "svg" && !!first(renderedChildren(e), (child) => isElement(child) && (--budget < 0 || isControl(child) || holds(child)));
  return holds(element);
}

/**
 * Whether an element without a control's role is made to be clicked or dragged. Where its
 * children hold the text or the controls, they get the lines.
 * @param {Element} element
 */
function isClickable(element) {
  const parent = renderedParent(element);
  if (!parent || /^(body|label|slot)$/.test(element.localName)) return false;
  const points = native.style(element).cursor === "pointer", listens = listensFor(element, clickEvents) || members(element).matches("[draggable=true], [tabindex='0']");
  if (!points && !listens) return false;
  return (hasOwnText(element) || (!textOf(element) && (listens || native.style(parent).cursor !== "pointer"))) && !isContainer(element);
}

/**
 * Whether a spec can reach the element: it shows, or is a field that something else stands in for.
 * @param {Element} element
 */
function isReachable(element) {
  const field = /** @type {HTMLInputElement} */ (element);
  if (element.localName === "input" && field.type === "file") return !!first([field, renderedParent(field), field.labels?.[0]], (e) => e && members(e).checkVisibility());
  if (element.localName === "input" && /^(checkbox|radio)$/.test(field.type)) return isVisible(faceOfBox(field));
  if (element.localName === "select") return isVisible(faceOfSelect(/** @type {HTMLSelectElement} */ (element)));
  return isControl(element) ? isVisible(element) : isInSight(element);
}

/**
 * The elements in and under the roots that deserve a line, in the order in which they are rendered.
 * @param {ArrayLike<Element>} roots
 * @param {string} testID the attribute that ByTestID reads
 */
export function thingsIn(roots, testID) {
  /** @type {Element[]} */
  const things = [];
  const seen = new native.Set();
  /** @type {[Element, boolean, boolean][]} what is yet to be visited, the next one last */
  const pending = [];
  /**
   * @param {Element} element
   * @param {boolean} told whether a line further out gives this element's text
   * @param {boolean} inControl
   * @param {boolean} [isRoot]
   */
  const visit = (element, told, inControl, isRoot) => {
    const tag = members(element).localName;
    if (seen.has(element) || (neverShown.test(tag) && tag !== "textarea")) return;
    seen.add(element);
    if (!/^(input|select)$/.test(tag) && native.style(element).display === "none") return;
    const role = roleOf(element), control = isControl(element);
    const labels = (tag === "label" && !!(/** @type {HTMLLabelElement} */ (element).control)) || tag === "legend" || tag === "caption";
    const speaks = (/^(heading|columnheader)$/.test(role) && !!nameOf(element)) || liveRole.test(role) ||
      (role === "row" ? !isRoot && !members(element).querySelector("th[scope=col], thead th, [role=columnheader]") && !!textOf(element) : !told && !labels && !members(element).matches("details:not([open])") && (hasOwnText(element) || isPhrase(element)));
    const wanted = control || isFrame(element) || members(element).hasAttribute(testID) || (!inControl && (
      speaks || /^(dialog|alertdialog|table|grid|treegrid)$/.test(role) || tag === "canvas" || (role === "img" && nameOf(element)) || (!labels && isClickable(element))));
    const listed = !!wanted && !hidingReason(element) && isReachable(element);
    if (listed) push(things, element);
    if (/^(select|textarea)$/.test(tag) || isFrame(element) || (isEditor(element) && !isRoot)) return;
    const whole = listed && (control ? !/^(listbox|treeitem)$/.test(role) : role === "columnheader" || (role !== "row" && isClickable(element)));
    const children = filter(renderedChildren(element), isElement);
    for (let i = children.length - 1; i >= 0; i--) push(pending, [/** @type {Element} */ (children[i]), told || labels || (listed && (speaks || control)), inControl || whole || labels]);
  };
  map(roots, (root) => {
    visit(root, false, false, true);
    for (let next; (next = pending.pop()); ) visit(...next);
  });
  return things;
}

/** @param {Element} element */
function statesOf(element) {
  const states = map(/** @type {const} */ (["checked", "disabled", "expanded", "pressed", "selected"]), (state) => {
    const value = ariaState(element, state);
    return value === true ? state : value ? `${state}=${value}` : value === false && state === "expanded" && element.localName !== "select" ? "collapsed" : "";
  });
  const type = element.localName === "input" ? /** @type {HTMLInputElement} */ (element).type : "";
  return filter([
    isPassword(element) ? "password" : /^(file|date|datetime-local|month|week|time|color)$/.test(type) ? type : "",
    roleOf(element) === "heading" ? "level=" + ariaState(element, "level") : "",
    ...states,
    members(element).matches(":is(input, textarea)[readonly], [aria-readonly=true]") ? "readonly" : "",
    members(element).matches(":required, [aria-required=true]") ? "required" : "",
    members(element).matches(":user-invalid, [aria-invalid=true]") ? "invalid" : "",
    /^(|false)$/.test(keywordOf(element, "aria-current")) ? "" : "current",
  ], (state) => state);
}

/**
 * @param {Element} element
 * @param {string} role
 */
function valueOf(element, role) {
  if (isPassword(element)) return "";
  const field = /** @type {HTMLInputElement} */ (element);
  if (element.localName === "input") return /^(checkbox|radio|button|submit|reset|image)$/.test(field.type) ? "" : field.type === "file" ? field.files?.[0]?.name ?? "" : field.value;
  if (element.localName === "textarea") return field.value;
  if (isEditor(element) || (liveRole.test(role) && !/progressbar|meter/.test(role) && nameOf(element))) return normalise(shownText(element));
  return normalise(embeddedValue(element, role, startNameWalk(element)) ?? "");
}

/**
 * Go clips it further, once it has looked for secrets.
 * @param {string} text
 */
const shown = (text) => withoutPasswords(text).slice(0, 20000).toWellFormed();

/**
 * What a line says of an element.
 * @param {Element} element
 */
export function factsOf(element) {
  const role = roleOf(element), tag = members(element).localName, control = isControl(element);
  const byText = !control && !isFrame(element) && !/^(dialog|alertdialog|table|grid|treegrid|img|progressbar|meter)$/.test(role) && !hasAuthorName(element) && !(liveRole.test(role) && nameOf(element));
  const holdsText = role === "row" || role === "heading" || liveRole.test(role) || hasOwnText(element) || textOf(element).length < 80;
  return {
    role: isFrame(element) ? "iframe" : isEditor(element) ? role || "editor" : control || tag === "canvas" ? role || tag :
      role && role !== "paragraph" ? role : isClickable(element) ? "clickable" : textOf(element) ? "text" : tag,
    name: shown(!byText ? plainest(() => accessibleName(element)) : holdsText ? normalise(shownText(element)) : ""),
    states: statesOf(element),
    value: shown(valueOf(element, role)),
    options: tag === "select" ? map(/** @type {HTMLSelectElement} */ (element).options, (option) => shown(normalise(option.label))) : [],
  };
}
