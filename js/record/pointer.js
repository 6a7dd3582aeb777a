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

/** @type {{element: Element, x: number, y: number} | undefined} */
let press;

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
  press = undefined;
  const target = targetOf(event);
  if (event.button > 2 || isOnScrollbar(target, event)) return;
  const element = afresh(() => meantElement(target)), field = labelledControl(element) ?? element;
  if (isChosen(field) || closest(element, isChosen)) return;
  endEdit();
  const locator = locate(element), over = revealer(element);
  press = { element, x: event.clientX, y: event.clientY };
  watchEffect(element, locator);
  send("click", { id: idOf(field), locator, button: event.button, modifiers: modifiersOf(event), at: placeOf(element, event), other: over && locate(over) });
  if (event.button === 0) expectToggle(field);
}

/** @param {MouseEvent} event a release, or the drop of HTML's drag and drop */
function release(event) {
  const from = press;
  press = undefined;
  if (!from) return;
  const by = [Math.round(event.clientX - from.x), Math.round(event.clientY - from.y)], target = targetOf(event);
  if (Math.hypot(by[0], by[1]) < slip || textField(from.element)) return;
  const isSame = selfAndAncestors(target).includes(from.element);
  if (event.type === "drop" && !isSame) send("drag", { other: locate(afresh(() => meantElement(target))), at: by });
  else if (event.type !== "drop" && !getSelection()?.isCollapsed) send("noClick");
  else if (!isSame || !/^(button|link)$/.test(roleOf(from.element))) send("drag", { at: by });
}

/** @type {Handlers} */
export const pointerHandlers = {
  pointerdown,
  pointerup: release,
  drop: release,
  dragend: () => press && send("noClick"), // It was dropped nowhere.
  dblclick: () => send("double"),
};
