// Records presses of the pointer. Each is sent as a click when the button goes down, since the page may
// replace the element or leave before it comes up. Later messages say if it was more than a click.

import { members } from "../core/builtins.js";
import { elementAt } from "../dom/geometry.js";
import { closest, labelledControl, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { roleOf } from "../aria/roles.js";
import { controlRole } from "../locate/candidates.js";
import { meantElement } from "../locate/highlight.js";
import { afresh, idOf, locate, modifiersOf, send, targetOf } from "./channel.js";
import { watchEffect } from "./effects.js";
import { endEdit, expectToggle, isChosen, textField } from "./fields.js";

/** @import { Handlers } from "./channel.js" */

/** How far the pointer may slip in a click. */
const slip = 12;

/**
 * The press under way, with its element's box and the selected text from before it.
 * @type {{element: Element, x: number, y: number, box: DOMRect, selected: string} | undefined}
 */
let press;

/** How many presses in a row have been sent as clicks. */
let clicks = 0;

/**
 * @param {CSSStyleSheet | CSSGroupingRule} parent
 * @returns {string[]} the selectors with :hover of the rules that show something
 */
function hoverSelectors(parent) {
  try {
    return [...parent.cssRules].flatMap((rule) => {
      if (!(rule instanceof CSSStyleRule)) return rule instanceof CSSGroupingRule ? hoverSelectors(rule) : [];
      const reveals = rule.selectorText.includes(":hover") && (!/^(none)?$/.test(rule.style.display) || rule.style.visibility === "visible");
      return reveals ? rule.selectorText.split(/,(?![^(]*\))/).filter((selector) => selector.includes(":hover")) : [];
    });
  } catch {
    return []; // The rules of another origin cannot be read.
  }
}

/**
 * What the pointer has to be over for a style to show an element, such as the row of a Delete button.
 * @param {Element} element
 */
function revealer(element) {
  for (const selector of [...document.styleSheets].flatMap(hoverSelectors)) {
    const hovered = /^.*:hover[^\s>+~]*/.exec(selector)?.[0] ?? "";
    try {
      const shown = closest(element, (e) => members(e).matches(selector));
      const over = shown && hovered !== selector && closest(renderedParent(shown), (e) => members(e).matches(hovered));
      if (over) return over;
    } catch {
      // The selector was cut within parentheses.
    }
  }
  return null;
}

/**
 * Where an element was pressed, if a click on its centre would not do: a canvas, or the backdrop of a dialog.
 * @param {Element} element
 * @param {PointerEvent} event
 */
function placeOf(element, event) {
  const { left, top, width, height } = members(element).getBoundingClientRect(), centre = afresh(() => elementAt(left + width / 2, top + height / 2));
  const isArea = !controlRole.test(roleOf(element)) && element.localName !== "label" && width * height > 20000 && centre !== element;
  return element.localName === "canvas" || isArea ? [Math.round(event.clientX - left), Math.round(event.clientY - top)] : undefined;
}

/**
 * @param {Element} target
 * @param {PointerEvent} event
 */
function isOnScrollbar(target, { offsetX, offsetY, clientX, clientY }) {
  const { clientWidth, clientHeight, scrollWidth, scrollHeight } = members(target);
  if (target === document.documentElement) return clientX >= clientWidth || (scrollWidth > clientWidth && clientY >= clientHeight);
  return clientWidth > 0 && ((scrollHeight > clientHeight && offsetX >= clientWidth) || (scrollWidth > clientWidth && offsetY >= clientHeight));
}

/** @param {PointerEvent} event */
function pointerdown(event) {
  const target = targetOf(event), earlier = clicks;
  [press, clicks] = [undefined, 0];
  if (event.button > 2 || isOnScrollbar(target, event)) return;
  const element = afresh(() => meantElement(target)), field = labelledControl(element) ?? element;
  if (isChosen(field) || closest(element, isChosen)) return;
  endEdit();
  const locator = locate(element), over = revealer(element);
  press = { element, x: event.clientX, y: event.clientY, box: members(element).getBoundingClientRect(), selected: String(getSelection()) };
  clicks = earlier + 1;
  watchEffect(element, locator);
  send("click", { id: idOf(field), locator, button: event.button, modifiers: modifiersOf(event), at: placeOf(element, event), other: over && locate(over) });
  if (event.button === 0) expectToggle(field);
}

/**
 * Whether the pressed element is no longer where it was.
 * @param {NonNullable<typeof press>} from
 */
function hasMoved({ element, box }) {
  const { left, top } = members(element).getBoundingClientRect();
  return Math.hypot(left - box.left, top - box.top) >= slip;
}

/** @param {MouseEvent} event a release, or the drop or the end of HTML's drag and drop */
function release(event) {
  const from = press;
  press = undefined;
  if (!from) return;
  const by = [Math.round(event.clientX - from.x), Math.round(event.clientY - from.y)], target = targetOf(event), { box } = from;
  if (event.type === "dragend" && !hasMoved(from)) return send("noClick"); // It was dropped nowhere, and no list has made room for it.
  if (Math.hypot(by[0], by[1]) < slip || textField(from.element)) return;
  const isSame = selfAndAncestors(target).includes(from.element), selected = String(getSelection());
  const other = event.type === "drop" && !isSame && locate(afresh(() => meantElement(target)));
  if (other) return send("drag", { other });
  const stayed = event.type === "pointerup" && !hasMoved(from);
  if (stayed && selected && selected !== from.selected) return send("noClick");
  if (stayed && isSame && /^(button|link)$/.test(roleOf(from.element))) return;
  const at = [Math.round(from.x - box.left), Math.round(from.y - box.top)];
  send("drag", { by, at: Math.hypot(at[0] - box.width / 2, at[1] - box.height / 2) < slip ? undefined : at });
}

/** @type {Handlers} */
export const pointerHandlers = {
  pointerdown,
  pointerup: release,
  drop: release,
  dragend: release,
  dblclick: () => clicks > 1 && send("double"),
};
