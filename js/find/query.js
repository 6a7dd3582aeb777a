// CSS, XPath and text queries.

import { filter, map, native, push, queryIn } from "../core/builtins.js";
import { isElement, Problem } from "../core/problem.js";
import { neverShown, normalise, rawText } from "../dom/text.js";
import { inDocumentOrder, renderedChildren } from "../dom/tree.js";

/**
 * CSS in which `host >>> inner` steps into the host's shadow root.
 * @param {string} css
 * @returns {ArrayLike<Element>}
 */
export function queryPiercing(css) {
  if (!css.includes(">>>")) return queryIn(document, css);
  const found = new native.Set();
  for (const alternative of splitCSS(css, ",")) {
    /** @type {Node[]} */
    let roots = [document];
    /** @type {Element[]} */
    let matches = [];
    for (const part of splitCSS(alternative, ">>>")) {
      queryIn(document.createDocumentFragment(), part); // Reports a syntax error even when no host matches.
      matches = [];
      for (const root of roots) for (const element of queryIn(root, part)) push(matches, element);
      roots = map(filter(matches, (host) => host.shadowRoot), (host) => /** @type {Node} */ (host.shadowRoot));
    }
    for (const element of matches) found.add(element);
  }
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
 */
export function evaluateXPath(xpath, context) {
  const ordered = 7; // XPathResult.ORDERED_NODE_SNAPSHOT_TYPE
  const found = withSyntaxCheck(() => native.apply(native.evaluate, document, [xpath, context, null, ordered, null]));
  return map({ length: found.snapshotLength }, (_, i) => /** @type {Element} */ (found.snapshotItem(i)));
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
    throw new Problem("invalid", null, /** @type {Error} */ (error).message.replace(/^Failed to execute .*?': /, ""));
  }
}

/**
 * The elements that have the text and no child that has it too. It descends only where the text is.
 * @param {string} wanted
 * @param {boolean} whole whether the text must be all of the element's text
 */
export function innermostWithText(wanted, whole) {
  /** @type {Element[]} */
  const found = [];
  /** @param {Node} node */
  const visit = (node) => {
    if (!isElement(node)) return;
    const text = normalise(rawText(node));
    if (!text.includes(wanted) || neverShown.test(node.localName)) return;
    const before = found.length;
    map(renderedChildren(node), visit);
    if (found.length === before && node.localName !== "slot" && (!whole || text === wanted)) push(found, node);
  };
  if (document.documentElement) visit(document.documentElement);
  return found;
}
