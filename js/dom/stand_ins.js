// What a page shows in place of a checkbox, radio button or select that it hides in order to style it.

import { first, members, native, queryIn } from "../core/builtins.js";
import { boxOf, contentBox, elementAt } from "./geometry.js";
import { isInSight, isRendered } from "./state.js";
import { normalise } from "./text.js";
import { closest, renderedChildren, renderedParent } from "./tree.js";

/** What takes a click for itself, even inside a label. */
const interactive = "a[href], button, input, select, textarea, summary";

/**
 * Whether an element has a box that a pointer can press, though it may be transparent.
 * @param {Element} element
 */
function takesPointer(element) {
  if (!isRendered(element)) return false;
  const { width, height, right, bottom } = boxOf(element);
  const { clip, clipPath, pointerEvents, position } = native.style(element);
  const offPage = position !== "static" && (bottom + scrollY < 0 || right + scrollX < 0);
  return width > 2 && height > 2 && !offPage && clip === "auto" && clipPath === "none" && pointerEvents !== "none";
}

/**
 * Whether a control is kept out of sight, by any of the usual means.
 * @param {Element} control
 */
export function isConcealed(control) {
  return !takesPointer(control) || native.style(control).opacity === "0";
}

/** @param {Element} control */
function visibleLabel(control) {
  return first(/** @type {HTMLInputElement} */ (control).labels ?? [], isInSight);
}

/**
 * The visible element right after or before a control that passes a test.
 * @param {Element} control
 * @param {(sibling: Element) => unknown} wanted
 */
function neighbour(control, wanted) {
  const siblings = [members(control).nextElementSibling, members(control).previousElementSibling];
  return first(siblings, (e) => e && !/^(form|label|input|select|textarea)$/.test(members(e).localName) && isInSight(e) && wanted(e)) ?? undefined;
}

/**
 * The widget that has taken a select's place.
 * @param {HTMLSelectElement} select
 */
export function widgetFor(select) {
  const opensList = "[role=combobox], [role=listbox], [aria-haspopup=listbox]";
  return neighbour(select, (e) => members(e).matches(opensList) || queryIn(e, opensList).length ||
    /select|choice|chosen|dropdown|combo|picker/i.test(members(e).getAttribute("class") ?? "") && !queryIn(e, "select").length);
}

/**
 * What a person sees of a select: its stand-in if it is concealed and has one, or else the select.
 * @param {HTMLSelectElement} select
 * @returns {Element}
 */
export function faceOfSelect(select) {
  if (!isConcealed(select) || takesPointer(select) && !isUnderNeighbour(select)) return select;
  const chosen = normalise(select.selectedOptions[0]?.label ?? "");
  const label = visibleLabel(select);
  return widgetFor(select) ?? neighbour(select, (e) => chosen && normalise(members(e).textContent ?? "").startsWith(chosen)) ??
    // A label alone offers no options, so something else must show beside it.
    (label && (label.contains(select) || neighbour(select, () => true)) ? label : select);
}

/**
 * What a person presses for a checkbox or radio button: its stand-in if it is concealed and has one,
 * or else the input.
 * @param {HTMLInputElement} input
 * @returns {Element}
 */
export function faceOfBox(input) {
  if (!isConcealed(input)) return input;
  const label = visibleLabel(input);
  // A script keeps such an input in step with its picture, and may cancel the click that a label passes on.
  const isScripted = input.hasAttribute("aria-checked") && !takesPointer(input) && !label?.contains(input);
  if (label && !isScripted) return label;
  if (takesPointer(input) && !isUnderNeighbour(input)) return input;
  const picture = neighbour(input, (e) => !members(e).matches(interactive) && !queryIn(e, interactive).length &&
    /check|radio|switch|toggle|slider|track|box/i.test(members(e).getAttribute("class") ?? ""));
  const widget = closest(renderedParent(input), (e) => typeof (/** @type {any} */ (e).checked) === "boolean" || /^(checkbox|radio|switch)$/.test(e.role ?? ""));
  return picture ?? label ?? (widget && isInSight(widget) ? widget : input);
}

/**
 * What a person sees of an editor. One that draws its text elsewhere keeps its EditContext on a speck at the caret.
 * @param {Element} editor
 */
export function faceOfEditor(editor) {
  const { position, zIndex } = native.style(editor);
  const isSpeck = members(editor).checkVisibility() && (isConcealed(editor) || position === "absolute" && +zIndex < 0);
  return isSpeck && renderedParent(editor) || editor;
}

/** @param {Element} control */
function isUnderNeighbour(control) {
  const { left, top, width, height } = boxOf(control);
  const hit = elementAt(left + width / 2, top + height / 2);
  return !!neighbour(control, (e) => members(e).contains(hit));
}

/**
 * Where to press a label so as to miss the links and buttons in it, from its top left corner.
 * @param {Element} label
 * @returns {import("./geometry.js").Point | undefined} undefined if any point will do
 */
export function pointBesideLinks(label) {
  /** @type {DOMRect | undefined} */
  let free;
  let hasLinks = false;
  /** @param {Node} node */
  const visit = (node) => {
    if (node.nodeType === 3 && !free && normalise(members(node).textContent ?? "") && contentBox(node).width) {
      const range = document.createRange();
      range.selectNodeContents(node);
      free = first(range.getClientRects(), (line) => line.width);
    }
    if (members(node).nodeType !== 1 || node === members(/** @type {HTMLLabelElement} */ (label)).control) return;
    if (members(/** @type {Element} */ (node)).matches(interactive)) hasLinks = true;
    else first(renderedChildren(/** @type {Element} */ (node)), visit);
  };
  if (label.localName === "label") visit(label);
  if (!hasLinks) return undefined;
  const box = boxOf(label);
  return free ? { x: free.left + free.width / 2 - box.left, y: free.top + free.height / 2 - box.top } : { x: 2, y: box.height / 2 };
}

/**
 * The label that an element is in, unless a link or a button in the label comes first.
 * @param {Element} element
 */
export function enclosingLabel(element) {
  const found = closest(element, (e) => e.localName === "label" || members(e).matches(interactive));
  return found?.localName === "label" ? /** @type {HTMLLabelElement} */ (found) : null;
}
