// A selector as the Go expression that builds it.

import { join, map } from "../core/builtins.js";

/** @import { Selector } from "../find/select.js" */
/** @import { Refinement } from "../find/refine.js" */

/**
 * A Go string literal. What would not print, or would reorder or break the line, is escaped.
 * @param {string} text
 */
export function goString(text) {
  return '"' + text.toWellFormed().replace(/["\\]|(?<= ) |(?! )[\p{C}\p{Z}]/gu, (character) => {
    if (character === '"' || character === "\\") return "\\" + character;
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4 ? "\\U" + hex.padStart(8, "0") : "\\u" + hex.padStart(4, "0");
  }) + '"';
}

/** @type {Record<string, string>} by the selector's kind, or by the attribute that it reads */
const constructors = {
  role: "ByRole", text: "ByText", textContains: "ByTextContains", label: "ByLabel", labelContains: "ByLabelContains", testID: "ByTestID", css: "ByCSS",
  placeholder: "ByPlaceholder", alt: "ByAltText", title: "ByTitle",
};

/** @type {Record<string, (refinement: Refinement) => string>} */
const methods = {
  name: ({ value }) => `WithName(${goString(value)})`,
  nameContains: ({ value }) => `WithNameContains(${goString(value)})`,
  containingText: ({ value }) => `ContainingText(${goString(value)})`,
  level: ({ number }) => `Level(${number})`,
  visible: () => "Visible()",
  within: ({ selector }) => `Within(${argument(selector)})`,
  notwithin: ({ selector }) => `NotWithin(${argument(selector)})`,
  containing: ({ selector }) => `Containing(${argument(selector)})`,
  nth: ({ number }) => (number ? `Nth(${number})` : "First()"),
};

/** @param {Selector} selector */
function argument(selector) {
  return selector.kind === "css" && !selector.refine?.length ? goString(selector.value) : spell(selector);
}

/**
 * @param {Selector} selector one that the generator has made
 * @returns {string} such as b.ByRole("button").WithName("Save")
 */
export function spell({ kind, value, attribute = "", refine = [] }) {
  return `b.${constructors[kind === "attribute" ? attribute : kind]}(${goString(value)})` + join(map(refine, (r) => "." + methods[r.kind](r)), "");
}

/**
 * @param {Selector} selector
 * @param {string} kind
 * @param {Partial<Refinement>} [details]
 * @returns {Selector} the selector with one more method
 */
export function refined(selector, kind, details) {
  return { ...selector, refine: [...(selector.refine ?? []), /** @type {Refinement} */ ({ kind, ...details })] };
}
