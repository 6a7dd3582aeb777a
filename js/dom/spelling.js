// Text as CSS text-transform shows it. A string that a spec looks for may have either spelling.

import { members, native } from "../core/builtins.js";

/**
 * What is left of a text when the differences that text-transform can make are removed. It rules out
 * most texts before any style is read.
 * @param {string} text
 */
export function caseless(text) {
  return /[^ -~]/.test(text) ? text.toLowerCase().toUpperCase().normalize("NFD").replace(/\p{M}/gu, "") : text.toUpperCase();
}

/**
 * @param {string} text
 * @param {Element} parent the element whose style applies to it
 * @param {Node} [node] the text's node, which may continue a word
 */
export function transformed(text, parent, node) {
  const style = native.style(parent);
  const transform = style.textTransform;
  if (transform === "none") return text;
  // The languages that have their own rules of case.
  const language = /^"(tr|az|el|lt)\b/.exec(style.getPropertyValue("-webkit-locale"))?.[1] ?? "en";
  if (transform === "uppercase") return text.toLocaleUpperCase(language);
  if (transform === "lowercase") return text.toLocaleLowerCase(language);
  if (transform !== "capitalize") return text;
  const before = node ? characterBefore(node) : "";
  return (before + text).replace(/(?<![\p{L}\p{M}\p{N}_]|\p{L}['’])\p{L}/gu, (letter, at) => (at < before.length ? letter : letter.toLocaleUpperCase(language))).slice(before.length);
}

/**
 * The character before a node on its line, or "".
 * @param {Node} node
 * @returns {string}
 */
function characterBefore(node) {
  const isInline = (/** @type {Node} */ n) => /^(inline|contents)$/.test(native.style(/** @type {Element} */ (n)).display) && n.nodeName !== "BR";
  for (let other = members(node).previousSibling; other; other = members(other).previousSibling) {
    const { nodeType, textContent } = members(other);
    if (nodeType === 1 && !isInline(other)) return "";
    if (nodeType !== 8 && textContent) return textContent.slice(-1);
  }
  const parent = members(node).parentElement;
  return parent && isInline(parent) ? characterBefore(parent) : "";
}
