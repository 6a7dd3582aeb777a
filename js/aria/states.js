// The states that assistive technology reports: checked, disabled, expanded, pressed, selected and level.

import { members } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { disabledBy } from "../dom/state.js";
import { closest, labelledControl, renderedParent } from "../dom/tree.js";
import { attributeOf, keywordOf } from "./attributes.js";
import { roleOf } from "./roles.js";

/**
 * A state in its native or its ARIA form, or undefined where the element has no such state.
 * @param {Element} element
 * @param {"checked" | "disabled" | "expanded" | "pressed" | "selected" | "level"} state
 * @returns {boolean | "mixed" | number | undefined}
 */
export function ariaState(element, state) {
  const role = roleOf(element);
  const tag = members(element).localName;
  const keyword = keywordOf(element, "aria-" + state);
  const flag = keyword && keyword !== "undefined" ? keyword !== "false" : undefined;
  switch (state) {
    case "checked": {
      const input = /** @type {HTMLInputElement} */ (element);
      const mixable = role === "checkbox" || role === "menuitemcheckbox";
      if (tag === "input" && (input.type === "checkbox" || input.type === "radio")) return mixable && input.indeterminate ? "mixed" : input.checked;
      if (keyword === "mixed" && mixable) return "mixed";
      if (mixable || /^(radio|menuitemradio|switch)$/.test(role)) return keyword !== "mixed" && !!flag;
      if (role !== "option" && role !== "treeitem") return undefined;
      return keyword === "mixed" ? keyword : flag;
    }
    case "disabled":
      return !!disabledBy(element) || !!ariaDisabledBy(element) || !!closest(element, (e) => e.localName === "select" && e.matches(":disabled"));
    case "expanded":
      return nativelyExpanded(element, role) ?? flag ?? popoverExpanded(element);
    case "pressed":
      if (role !== "button") return undefined;
      return keyword === "mixed" ? keyword : flag;
    case "selected":
      if (tag === "option") return /** @type {HTMLOptionElement} */ (element).selected;
      if (role === "option" || role === "tab" || role === "treeitem") return !!flag;
      return /^(row|gridcell|columnheader|rowheader)$/.test(role) ? flag : undefined;
    case "level":
      return ariaLevel(element, role, +keyword);
  }
}

/**
 * The element that keeps this one, or the control that it labels, from being enabled, or null.
 * @param {Element} element
 */
export function whatDisables(element) {
  if (!isElement(element)) return null;
  const control = labelledControl(element);
  return disabledBy(element) ?? ariaDisabledBy(element) ?? (control && (disabledBy(control) ?? ariaDisabledBy(control)));
}

/**
 * The element itself or the ancestor whose aria-disabled applies to it, or null. The nearest "true" or "false" decides.
 * @param {Element} element
 */
function ariaDisabledBy(element) {
  const nearest = closest(element, (e) => /^(true|false)$/.test(keywordOf(e, "aria-disabled")));
  return nearest && keywordOf(nearest, "aria-disabled") === "true" ? nearest : null;
}

/**
 * @param {Element} element
 * @param {string} role
 */
function nativelyExpanded(element, role) {
  if (element.localName === "select" && role === "combobox") return element.matches(":is(:open)"); // :is() forgives a Chrome without :open.
  const details = element.localName === "summary" ? element.parentElement : element;
  return details?.localName === "details" ? attributeOf(details, "open") !== null : undefined;
}

/** @param {Element} element */
function popoverExpanded(element) {
  return /** @type {HTMLButtonElement} */ (element).popoverTargetElement?.matches(":popover-open");
}

/**
 * @param {Element} element
 * @param {string} role
 * @param {number} explicit its aria-level
 */
function ariaLevel(element, role, explicit) {
  if (!/^(heading|listitem|treeitem|row|comment)$/.test(role)) return undefined;
  if (explicit >= 1) return explicit | 0;
  if (role === "heading") return /^h[1-6]$/.test(element.localName) ? +element.localName[1] : 2;
  if (role !== "listitem" && role !== "treeitem") return undefined;
  let level = role === "treeitem" ? 1 : 0;
  for (let e = renderedParent(element); e && roleOf(e) !== "tree"; e = renderedParent(e)) {
    if (roleOf(e) === (role === "treeitem" ? "group" : "list")) level++;
  }
  return level || 1;
}
