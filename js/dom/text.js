// Text as a person reads and types it.

import { first, join, map, members, native, queryIn, trim } from "../core/builtins.js";
import { cached, onResetCaches } from "../core/cache.js";
import { clip, describe, isElement } from "../core/problem.js";
import { transformed } from "./spelling.js";
import { renderedChildren, renderedParent } from "./tree.js";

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
  const name = members(node).localName;
  if (name === "input") {
    const { type, value } = /** @type {HTMLInputElement} */ (node);
    if (type === "submit" || type === "button" || type === "reset") text = value;
  } else if (name === "slot" || members(node).shadowRoot) {
    text = join(map(renderedChildren(node), rawText), "");
  } else if (!neverShown.test(name)) {
    for (let child = members(node).firstChild; child; child = members(child).nextSibling) text += rawText(child);
  }
  if (breaksLine.test(name)) text = " " + text + " ";
  textCache.set(node, text);
  return text;
}

/**
 * rawText, but in the case that text-transform gives it.
 * @param {Element} element
 */
export function transformedText(element) {
  return cached(transformText, element);
}

/**
 * @param {Element} element
 * @returns {string}
 */
function transformText(element) {
  const name = members(element).localName;
  if (name === "input" || neverShown.test(name)) return transformed(rawText(element), element);
  const text = join(map(renderedChildren(element), (child) => (isElement(child) ? transformedText(child) : transformed(rawText(child), element, child))), "");
  return breaksLine.test(name) ? " " + text + " " : text;
}

/**
 * The characters of shownText, but not its white space, with or without text-transform.
 * @param {Node} node
 * @param {boolean} transform
 * @returns {string}
 */
export function shownLetters(node, transform) {
  if (!isElement(node) || node.localName === "input") {
    const styled = transform && (isElement(node) ? node : renderedParent(node));
    return styled ? transformed(rawText(node), styled, node) : rawText(node);
  }
  // Like innerText, this gives all the text of an element that is not rendered.
  const rendered = members(node).checkVisibility() || native.style(node).display === "contents";
  const closed = members(node).matches("details:not([open])");
  return join(map(renderedChildren(node), (child) => {
    if (closed && child.nodeName !== "SUMMARY") return "";
    const hidden = isElement(child) ? native.style(child).display === "none" || /^(input|textarea)$/.test(child.localName) : native.style(node).visibility !== "visible";
    return rendered && hidden ? "" : shownLetters(child, transform);
  }), "");
}

/**
 * The text as rendered. SVG elements and text nodes have no innerText.
 * @param {Element} element
 */
export function innerTextOf(element) {
  return members(/** @type {HTMLElement} */ (element)).innerText ?? members(element).textContent ?? "";
}

/**
 * The text that is shown. innerText would stop at a shadow root or a slot.
 * @param {Node} node
 * @returns {string}
 */
export function shownText(node) {
  if (!isElement(node)) return rawText(node);
  const isShadowBoundary = (/** @type {Element} */ e) => members(e).shadowRoot || e.localName === "slot";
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
