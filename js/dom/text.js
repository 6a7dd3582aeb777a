// Text as a person reads and types it.

import { first, join, map, native, queryIn, trim } from "../core/builtins.js";
import { onResetCaches } from "../core/cache.js";
import { clip, describe, isElement } from "../core/problem.js";
import { renderedChildren } from "./tree.js";

/**
 * Collapses white space, drops invisible break marks and composes accents. Go does the same to
 * the text that this is compared with.
 * @param {string} text
 */
export function normalise(text) {
  if (/[^ -~]/.test(text)) text = text.replace(/[\u00ad\u200b\u2060\ufeff]/g, "").replace(/\u0085/g, " ").normalize();
  return trim(text.replace(/\s+/g, " "));
}

export const neverShown = /^(head|script|style|noscript|template|title|desc|textarea)$/;
const breaksLine = /^(br|hr|p|div|li|ul|ol|dl|dt|dd|h[1-6]|t[rdh]|table|caption|section|article|aside|header|footer|main|nav|form|fieldset|legend|pre|blockquote|address|figure|figcaption|details|summary|dialog|option)$/;

/** @type {Map<Node, string> | undefined} */
let textCache;
onResetCaches(() => (textCache = undefined));

/**
 * A node's text through shadow roots and slots, shown or not. It reads no styles, which would be slow.
 * @param {Node} node
 * @returns {string}
 */
export function rawText(node) {
  if (!isElement(node)) return node.nodeType === 3 || node.nodeType === 4 ? /** @type {Text} */ (node).data : "";
  let text = (textCache ??= new native.Map()).get(node);
  if (text !== undefined) return text;
  text = "";
  const name = node.localName;
  if (name === "input") {
    const { type, value } = /** @type {HTMLInputElement} */ (node);
    if (type === "submit" || type === "button" || type === "reset") text = value;
  } else if (name === "slot" || node.shadowRoot) {
    text = join(map(renderedChildren(node), rawText), "");
  } else if (!neverShown.test(name)) {
    for (let child = node.firstChild; child; child = child.nextSibling) text += rawText(child);
  }
  if (breaksLine.test(name)) text = " " + text + " ";
  textCache.set(node, text);
  return text;
}

/**
 * The text as rendered. SVG elements and text nodes have no innerText.
 * @param {Element} element
 */
export function innerTextOf(element) {
  return /** @type {HTMLElement} */ (element).innerText ?? element.textContent ?? "";
}

/**
 * The text that is shown. innerText would stop at a shadow root or a slot.
 * @param {Node} node
 * @returns {string}
 */
export function shownText(node) {
  if (!isElement(node)) return rawText(node);
  const isShadowBoundary = (/** @type {Element} */ e) => e.shadowRoot || e.localName === "slot";
  if (!isShadowBoundary(node) && !first(queryIn(node, "*"), isShadowBoundary)) return node.localName === "input" ? rawText(node) : innerTextOf(node);
  return join(map(renderedChildren(node), (child) => {
    const { display, visibility } = native.style(isElement(child) ? child : node);
    if (!isElement(child)) return visibility === "visible" ? rawText(child) : "";
    if (display === "none") return "";
    return child.localName !== "br" && (display === "contents" || display.startsWith("inline")) ? shownText(child) : " " + shownText(child) + " ";
  }), "");
}

/**
 * An element's opening tag and the start of its text, for a message.
 * @param {Element} element
 */
export function describeWithText(element) {
  const text = normalise(rawText(element));
  return describe(element) + (text && " " + native.quote(clip(text, 60)));
}
