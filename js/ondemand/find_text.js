// Finding where a text lies in an element or a field. It is part of the module gestures.js.

import { filter, first, join, map, members, native, push } from "../core/builtins.js";
import { isElement, Problem } from "../core/problem.js";
import { transformed } from "../dom/spelling.js";
import { isRendered, requireReachable, requireUsable } from "../dom/state.js";
import { neverShown, normalise } from "../dom/text.js";
import { renderedChildren } from "../dom/tree.js";
import { isTextField } from "../act/selection.js";

/** @import { Caret } from "../act/selection.js" */

/**
 * The text of a node, or the value of a field. One without a node is the break between two lines.
 * @typedef {{node?: Node, text: string, parent?: Element, locked?: boolean}} Piece
 */

/**
 * A character as it is compared, and the part of a node that it comes from.
 * @typedef {{letter: string, node?: Node, start: number, end: number}} Letter
 */

/** @typedef {{from: Caret, to: Caret}} Span */

/**
 * Collects the text that an element shows, and the text fields in it.
 * @param {Element} element
 * @param {Piece[]} pieces
 * @param {HTMLInputElement[]} fields
 */
function collect(element, pieces, fields) {
  const { display, visibility, userSelect, contentVisibility } = native.style(element), name = members(element).localName;
  if (isTextField(element)) return void (isRendered(element) && push(fields, element));
  if (display === "none" || contentVisibility === "hidden" || neverShown.test(name) || /^(select|canvas|video|audio|iframe)$/.test(name)) return;
  const breaks = name === "br" || !/^(inline|contents|ruby)/.test(display), closed = members(element).matches("details:not([open])");
  const locked = userSelect === "none" && !members(/** @type {HTMLElement} */ (element)).isContentEditable;
  if (breaks) push(pieces, { text: " " });
  map(renderedChildren(element), (node) => {
    if (closed && node.nodeName !== "SUMMARY") return;
    if (isElement(node)) collect(node, pieces, fields);
    else if (node.nodeType === 3 && visibility === "visible") push(pieces, { node, text: node.nodeValue ?? "", parent: element, locked });
  });
  if (breaks) push(pieces, { text: " " });
}

/**
 * Spells pieces with their white space collapsed, accents apart and no invisible break marks.
 * @param {Piece[]} pieces
 */
function lettersOf(pieces) {
  /** @type {Letter[]} */
  const letters = [];
  map(pieces, ({ node, text }) => {
    let start = 0;
    for (const character of text) {
      const end = start + character.length, plain = character.replace(/[\u00ad\u200b\u2060\ufeff]/, "").replace(/[\s\u0085]/, " ").normalize("NFD");
      if (plain !== " " || letters[letters.length - 1]?.letter !== " ") for (let i = 0; i < plain.length; i++) push(letters, { letter: plain[i], node, start, end });
      start = end;
    }
  });
  return letters;
}

/** @type {(letters: Letter[]) => string} */
const spell = (letters) => join(map(letters, ({ letter }) => letter), "");

/**
 * @param {Piece[]} pieces
 * @param {string} text
 * @returns {Span | undefined}
 */
function search(pieces, text) {
  const letters = lettersOf(pieces), all = spell(letters), wanted = spell(lettersOf([{ text }]));
  for (let at = wanted ? all.indexOf(wanted) : -1; at >= 0; at = all.indexOf(wanted, at + 1)) {
    const last = letters[at + wanted.length - 1], next = letters[at + wanted.length];
    if (next && (next.node === last.node && next.start === last.start || /\p{Mn}/u.test(next.letter))) continue; // Only a part of a character.
    const found = filter(letters, ({ node }, i) => node && i >= at && i < at + wanted.length), end = found[found.length - 1];
    if (found[0]?.node && end.node) return { from: { node: found[0].node, offset: found[0].start }, to: { node: end.node, offset: end.end } };
  }
  return undefined;
}

/**
 * A piece as text-transform shows it, unless that changes its length.
 * @param {Piece} piece
 */
function asShown(piece) {
  const text = piece.parent ? transformed(piece.text, piece.parent, piece.node) : piece.text;
  return text.length === piece.text.length ? { ...piece, text } : piece;
}

/**
 * The first place at which an element, or else a field in it, shows a text.
 * @param {Element} element
 * @param {string} text
 * @returns {Span}
 */
export function findText(element, text) {
  /** @type {Piece[]} */
  const pieces = [];
  /** @type {HTMLInputElement[]} */
  const fields = [];
  collect(requireReachable(element), pieces, fields);
  const free = filter(pieces, ({ locked }) => !locked);
  const span = search(free, text) ?? search(map(free, asShown), text);
  if (span) return span;
  for (let i = 0; i < fields.length; i++) {
    const node = fields[i], at = node.value.indexOf(text);
    const inField = at >= 0 ? { from: { node, offset: at }, to: { node, offset: at + text.length } } : search([{ node, text: node.value }], text);
    if (inField && requireUsable(node)) return inField;
  }
  if (search(pieces, text) ?? search(map(pieces, asShown), text)) throw new Problem("unselectable", element, text);
  const shown = normalise(join(map(pieces, (piece) => piece.text), "") + " " + join(map(fields, (field) => (field.type === "password" ? "" : field.value)), " "));
  if (!shown && first(fields, (field) => field.type === "password")) throw new Problem("noSuchPassword", element);
  throw new Problem("noSuchText", element, text, [shown]);
}
