// Problems, and the short descriptions of nodes that they carry.

import { members, native } from "./builtins.js";

/** Thrown when an operation cannot be done. internal/explain has the words for each code. */
export class Problem {
  /**
   * @param {string} code
   * @param {Node | null} [node]
   * @param {string} [detail]
   * @param {string[]} [list]
   */
  constructor(code, node, detail = "", list = []) {
    this.outcome = { problem: code, element: node ? describe(node) : "", detail, list, ofTarget: false };
  }
}

/**
 * @param {string} text
 * @param {number} limit
 */
export function clip(text, limit) {
  return text.length > limit ? text.slice(0, limit) + "…" : text;
}

/**
 * A node's opening tag, with only the attributes that help to recognise it.
 * @param {Node} node
 */
export function describe(node) {
  if (!isElement(node)) return node.nodeName;
  let tag = "<" + members(node).localName;
  for (const name of ["id", "class", "name", "type", "role", "data-testid"]) {
    const value = members(node).getAttribute(name);
    if (value) tag += " " + name + "=" + native.quote(clip(value, 40));
  }
  return tag + ">";
}

/**
 * @param {Node} node
 * @returns {node is Element}
 */
export function isElement(node) {
  return members(node).nodeType === 1;
}
