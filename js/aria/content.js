// The part of an accessible name that comes from content: text, children and what CSS generates.

import { map, members, native, queryIn } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { isElement } from "../core/problem.js";
import { renderedChildren } from "../dom/tree.js";
import { attributeOf, keywordOf, referencedElements } from "./attributes.js";
import { isCollapsedBy, isShownByCSS } from "./hidden.js";
import { textAlternative } from "./names.js";
import { asRead, generatedAsRead } from "./spellings.js";

/** @import { NameWalk } from "./names.js" */

/**
 * @param {Element} element
 * @param {NameWalk} walk
 * @param {boolean} [invisible] whether only descendants that make themselves visible count
 * @returns {string}
 */
export function contentText(element, walk, invisible) {
  const closed = element.localName === "details";
  const children = renderedChildren(element);
  let text = "";
  for (let i = 0, count = children.length; i < count; i++) {
    const child = children[i];
    if (closed && isCollapsedBy(child, element)) continue;
    if (child.nodeType === 3) text += invisible ? "" : asRead(child.nodeValue ?? "", element, child);
    else if (isElement(child) && !ariaOwner(child)) text += childElementText(child, walk);
  }
  if (!invisible) text = generatedText(element, "::before") + text + generatedText(element, "::after");
  const owned = referencedElements(element, "aria-owns");
  for (let i = 0; i < owned.length; i++) if (ariaOwner(owned[i]) === element) text += " " + childElementText(owned[i], walk);
  return text;
}

/**
 * @param {Element} child
 * @param {NameWalk} walk
 * @returns {string}
 */
export function childElementText(child, walk) {
  if (walk.seen.has(child)) return " ";
  switch (members(child).localName) {
    case "script": case "style": case "template": case "noscript": case "title": case "desc": case "defs": case "metadata": return "";
  }
  const hiddenByAttribute = keywordOf(child, "aria-hidden") === "true" || attributeOf(child, "inert") !== null;
  const style = native.style(child);
  const display = style.display;
  const gap = child.localName === "br" || child.localName === "wbr" || !isInline(display) ? " " : "";
  const invisible = style.visibility !== "visible";
  if ((hiddenByAttribute || invisible || display === "none") && !(walk.rootHidden ??= rootHiddenFromName(walk.root))) {
    if (display === "none") return "";
    return hiddenByAttribute ? gap : gap + contentText(child, walk, true) + gap;
  }
  return gap + textAlternative(child, walk, true) + gap;
}

/**
 * Whether the element that a name is read from is itself hidden. Being inert behind a dialog does
 * not count: otherwise an icon's hidden text would become part of the name while the dialog is open.
 * @param {Element} root
 */
export function rootHiddenFromName(root) {
  return !isShownByCSS(root) || keywordOf(root, "aria-hidden") === "true";
}

/**
 * Whether a box's text joins its neighbours' without a space.
 * @param {string} display
 */
export function isInline(display) {
  return display === "inline" || display === "ruby";
}

/**
 * The element whose aria-owns lists this one.
 * @param {Element} element
 */
export function ariaOwner(element) {
  return attributeOf(element, "id") ? cached(ownersByElement, members(element).getRootNode()).get(element) : undefined;
}

/** @param {Node} root */
function ownersByElement(root) {
  /** @type {Map<Element, Element>} */
  const index = new native.Map();
  map(queryIn(root, "[aria-owns]"), (owner) =>
    map(referencedElements(owner, "aria-owns"), (owned) => index.has(owned) || members(owned).contains(owner) || index.set(owned, owner)));
  return index;
}

/**
 * @param {Element} element
 * @param {"::before" | "::after"} pseudo
 */
export function generatedText(element, pseudo) {
  const style = native.style(element, pseudo);
  const content = style.content;
  if (!content || content === "none" || content === "normal" || style.display === "none" || style.visibility !== "visible") return "";
  const { text: written, alternative } = cached(parseCSSContent, content);
  const text = alternative ? written : generatedAsRead(written, style);
  return (text && alternative) || !isInline(style.display) ? " " + text + " " : text;
}

/**
 * The strings of a computed content value, or those of its alternative text after a slash.
 * In a computed value Chrome has already resolved attr().
 * Images and counters give no text, and quotes are English.
 * @param {string} content
 */
function parseCSSContent(content) {
  const token = /"((?:[^"\\]|\\.)*)"|[()/]|(?<!no-)(?:open|close)-quote/gs;
  let text = "";
  let alternative = false;
  for (let depth = 0, found; (found = token.exec(content)); ) {
    if (found[0] === "(") depth++;
    else if (found[0] === ")") depth--;
    else if (depth) continue;
    else if (found[0] === "open-quote") text += "“";
    else if (found[0] === "close-quote") text += "”";
    else if (found[0] !== "/") text += found[1].replace(/\\(?:([\da-f]{1,6}) ?|(.))/gis, (_, hex, plain) => plain ?? String.fromCodePoint(+("0x" + hex)));
    else {
      text = "";
      alternative = true;
    }
  }
  return { text, alternative };
}
