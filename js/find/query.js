// CSS, XPath and text queries.

import { filter, first, join, map, members, native, push, queryIn, trim } from "../core/builtins.js";
import { isElement, Problem } from "../core/problem.js";
import { caseless } from "../dom/spelling.js";
import { neverShown, normalise, rawText } from "../dom/text.js";
import { inDocumentOrder, isFrame, renderedChildren } from "../dom/tree.js";
import { hasText } from "./wording.js";

/** CSS whose last compound selector has the tag of a frame. */
const namesFrame = /(^|[\s>+~])i?frame([#.][\w-]+|\[[^\]]*\])*\s*$/i;

/**
 * CSS in which `host >>> inner` steps into the host's shadow root. A frame has none, and finding
 * nothing there would let a negation pass, so that is a Problem.
 * @param {string} css
 * @returns {ArrayLike<Element>}
 */
export function queryPiercing(css) {
  if (!css.includes(">>>")) return queryIn(document, css);
  const found = new native.Set();
  /** @type {Problem | undefined} */
  let frameAmongHosts;
  for (const alternative of splitCSS(css, ",")) {
    /** @type {Node[]} */
    let roots = [document];
    /** @type {Element[]} */
    let matches = [];
    const parts = splitCSS(alternative, ">>>");
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      queryIn(members(document).createDocumentFragment(), part); // Reports a syntax error even when no host matches.
      matches = [];
      for (const root of roots) for (const element of queryIn(root, part)) push(matches, element);
      roots = map(filter(matches, (host) => members(host).shadowRoot), (host) => /** @type {Node} */ (members(host).shadowRoot));
      if (i === parts.length - 1 || /\*\s*$/.test(part)) continue;
      const frame = first(matches, isFrame);
      const halves = [trim(join(parts.slice(0, i + 1), ">>>")), trim(join(parts.slice(i + 1), ">>>"))];
      if (namesFrame.test(part) || (frame && !first(matches, (e) => !isFrame(e)))) throw new Problem("piercesFrame", null, "", halves);
      if (frame) frameAmongHosts ??= new Problem("mayPierceFrame", frame, "", halves);
    }
    for (const element of matches) found.add(element);
  }
  if (frameAmongHosts && !found.size) throw frameAmongHosts;
  return inDocumentOrder(found);
}

/**
 * Splits CSS at a separator that stands outside strings, brackets and parentheses.
 * @param {string} css
 * @param {string} separator
 */
export function splitCSS(css, separator) {
  const parts = [""];
  for (let i = 0, depth = 0, quote = ""; i < css.length; i++) {
    let piece = css[i];
    if (piece === "\\") piece += css[++i] ?? "";
    else if (quote) quote = piece === quote ? "" : quote;
    else if (piece === '"' || piece === "'") quote = piece;
    else if (piece === "(" || piece === "[") depth++;
    else if (piece === ")" || piece === "]") depth--;
    else if (!depth && css.startsWith(separator, i)) {
      i += separator.length - 1;
      push(parts, (piece = ""));
    }
    parts[parts.length - 1] += piece;
  }
  return parts;
}

/**
 * @param {string} xpath
 * @param {Node} context
 * @param {boolean} [alongAxes] whether to keep the order in which Chrome walks the axes, and not sort into document order
 */
export function evaluateXPath(xpath, context, alongAxes) {
  const type = alongAxes ? 6 : 7; // XPathResult.UNORDERED_NODE_SNAPSHOT_TYPE and ORDERED_NODE_SNAPSHOT_TYPE
  const found = withSyntaxCheck(() => native.apply(native.evaluate, document, [xpath, context, null, type, null]));
  return map({ length: found.snapshotLength }, (_, i) => /** @type {Element} */ (found.snapshotItem(i)));
}

/**
 * Whether an XPath is one path that has a step along a backward axis, outside its predicates.
 * @param {string} xpath
 */
export function stepsBackward(xpath) {
  let steps = xpath.replace(/"[^"]*"|'[^']*'/g, "");
  for (let before = ""; before !== steps; ) steps = (before = steps).replace(/\[[^[\]]*\]|\([^()]*\)/g, "");
  return /(ancestor|ancestor-or-self|preceding|preceding-sibling)\s*::/.test(steps) && !steps.includes("|");
}

/**
 * Runs a query, and turns its syntax error into a Problem.
 * @template T
 * @param {() => T} query
 */
export function withSyntaxCheck(query) {
  try {
    return query();
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem("invalid", null, /** @type {Error} */ (error).message.replace(/^Failed to execute .*?': /, ""));
  }
}

const NativeRegExp = RegExp;

/**
 * Compiles a locator's pattern: in Unicode mode, unless it is valid only without and has no Unicode escape.
 * @param {{value: string, anyCase?: boolean}} pattern
 */
export function compile({ value, anyCase }) {
  const flags = anyCase ? "i" : "";
  return withSyntaxCheck(() => {
    try {
      return new NativeRegExp(value, flags + "u");
    } catch (error) {
      if (/\\[pPu]\{/.test(value)) throw error;
      return new NativeRegExp(value, flags);
    }
  });
}

/**
 * The elements that have the text and no child that has it too. It descends only where the text can be.
 * @param {string | RegExp} wanted
 * @param {boolean} whole whether the text must be all of the element's text
 * @param {boolean} [anyCase]
 */
export function innermostWithText(wanted, whole, anyCase) {
  /** @type {Element[]} */
  const found = [];
  const letters = typeof wanted === "string" ? caseless(wanted) : "";
  /** @param {Node} node */
  const visit = (node) => {
    if (!isElement(node)) return;
    const text = normalise(rawText(node));
    if (neverShown.test(node.localName)) return;
    if (typeof wanted === "string" && !text.includes(wanted) && !caseless(text).includes(letters)) return;
    const before = found.length;
    map(renderedChildren(node), visit);
    if (found.length === before && node.localName !== "slot" && (text || wanted === "") && hasText(node, wanted, whole, anyCase)) push(found, node);
  };
  if (members(document).documentElement) visit(members(document).documentElement);
  return found;
}
