// Why an element cannot be seen or used.

import { first, members, native } from "../core/builtins.js";
import { clip, describe } from "../core/problem.js";
import { clippedAway, disabledBy, isInSight, isRendered } from "../dom/state.js";
import { describeWithText } from "../dom/text.js";
import { closest, labelledControl, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { whatDisables } from "../aria/states.js";

/** @import { Hint } from "./diagnose.js" */

/**
 * The style sheet rule, or attribute, from which an element has a property's value.
 * @param {Element} element
 * @param {string} property
 */
function ruleFor(element, property) {
  if (members(/** @type {HTMLElement} */ (element)).style?.getPropertyValue(property)) return "its style attribute";
  const value = native.style(element).getPropertyValue(property);
  let found = "";
  /** @type {(rules: CSSRuleList, within: string) => void} */
  const search = (rules, within) => {
    for (const rule of /** @type {Iterable<any>} */ (rules)) {
      if (rule.media && !matchMedia(rule.media.mediaText).matches) continue;
      if (rule.selectorText && rule.style.getPropertyValue(property) === value && members(element).matches(rule.selectorText)) found = "the rule `" + clip(rule.selectorText, 100) + "`" + within;
      if (rule.cssRules) search(rule.cssRules, rule.media ? " in @media " + rule.media.mediaText : within);
    }
  };
  const root = /** @type {Document} */ (members(element).getRootNode());
  for (const sheet of [...root.styleSheets, ...root.adoptedStyleSheets]) {
    try {
      search(sheet.cssRules, "");
    } catch {
      // Another origin's sheet cannot be read.
    }
  }
  return found || (property === "display" && members(element).hasAttribute("hidden") ? "its hidden attribute" : "");
}

/**
 * @param {Element} element
 * @returns {Hint[]}
 */
export function whyHidden(element) {
  /** @type {(kind: string, culprit: Element, ...more: string[]) => Hint[]} */
  const blame = (kind, culprit, ...more) => [[kind, culprit === element ? "" : describe(culprit), ...more]];
  if (members(element).matches("input[type=hidden]")) return blame("hiddenInput", element);
  for (const e of selfAndAncestors(element).reverse()) {
    const parent = members(e).parentElement, style = native.style(e);
    if (parent && members(parent).shadowRoot && !members(e).assignedSlot) return blame("unslotted", e);
    if (parent && members(parent).matches("details:not([open])") && e.localName !== "summary") return blame("closed", parent);
    if (style.display === "none" && members(e).matches("dialog:not([open]), [popover]:not(:popover-open)")) return blame("closed", e);
    if (style.display === "none") return blame("style", e, "display: none", ruleFor(e, "display"));
    if (e !== element && style.contentVisibility === "hidden") return blame("style", e, "content-visibility: hidden", ruleFor(e, "content-visibility"));
  }
  const { visibility } = native.style(element);
  const source = closest(element, (e) => !renderedParent(e) || native.style(renderedParent(e) ?? e).visibility !== visibility);
  if (visibility !== "visible" && source) return blame("style", source, "visibility: " + visibility, ruleFor(source, "visibility"));
  const clipping = isRendered(element) && clippedAway(element, false);
  if (clipping) {
    const { by, how } = clipping;
    if (closest(element, (e) => e === by)) return blame("clipped", by, how, clippingStyle(clipping));
    return [["contentClipped", describe(by), how, clippingStyle(clipping)]];
  }
  return blame(element.localName === "option" ? "option" : "sizeless", element);
}

/**
 * The declaration that clips.
 * @param {import("../dom/clipping.js").Clipping} clipping
 */
function clippingStyle({ by, how }) {
  const style = native.style(by);
  const properties = how === "scaled" ? ["transform", "scale", "rotate"] : how === "clip" || how === "clip-path" ? [how] : ["overflow", "contain"];
  const property = first(properties, (name) => !/^(none|visible)$/.test(style.getPropertyValue(name))) ?? properties[0];
  return property + ": " + clip(style.getPropertyValue(property), 100);
}

/**
 * Suggests the label of a hidden checkbox or radio button, since a styled one is operated by its label.
 * @param {Element} element
 * @returns {Hint[]}
 */
export function suggestLabel(element) {
  const label = members(element).matches("input[type=checkbox], input[type=radio]") && first(/** @type {HTMLInputElement} */ (element).labels ?? [], isInSight);
  return label ? [["labelShows", describeWithText(label)]] : [];
}

/**
 * @param {Element} element
 * @returns {Hint[]}
 */
export function whyInaccessible(element) {
  const culprit = closest(element, (e) => members(e).getAttribute("aria-hidden") === "true" || members(e).hasAttribute("inert"));
  if (culprit) return [["attribute", culprit === element ? "" : describe(culprit), members(culprit).hasAttribute("inert") ? "inert" : 'aria-hidden="true"']];
  return isRendered(element) ? [["behindModal"]] : whyHidden(element);
}

/**
 * @param {Element} element
 * @returns {Hint[]}
 */
export function whyDisabled(element) {
  const source = whatDisables(element) ?? element;
  const natively = disabledBy(source) === source;
  const culprit = (natively && closest(source, (e) => members(e).hasAttribute("disabled"))) || source;
  const attribute = natively ? "disabled" : 'aria-disabled="true"';
  if (!closest(element, (e) => e === culprit)) return [["controlDisabled", describe(labelledControl(element) ?? culprit), attribute]];
  return [["attribute", culprit === element ? "" : describe(culprit), attribute]];
}
