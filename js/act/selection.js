// What a press does to the caret and the selection.

import { filter, first, map, members, native, push, trim } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { editingHost } from "../dom/controls.js";
import { closest, focusedElement, renderedChildren, selfAndAncestors } from "../dom/tree.js";
import { is } from "../page/listeners.js";
import { dispatch } from "./events.js";
import { isWithin, liesAt, topmostAt } from "./target.js";

/** @import { Point } from "../dom/geometry.js" */

/** @typedef {{node: Node, offset: number}} Caret in a text field, node is the field and offset counts in its value */

const { Segmenter } = Intl;
const { indexOf } = Array.prototype;

/**
 * @param {Node} node
 * @returns {node is HTMLInputElement}
 */
export function isTextField(node) {
  const { localName, type } = /** @type {HTMLInputElement} */ (node);
  return localName === "textarea" || (localName === "input" && /^(text|search|url|tel|password|email|number)$/.test(type));
}

/**
 * Whether a press on the element starts a selection. One on a control or a link leaves it as it is.
 * @param {Element} element
 */
function isSelectable(element) {
  if (isTextField(element) || members(/** @type {HTMLElement} */ (element)).isContentEditable) return true;
  const { userSelect } = native.style(element);
  if (userSelect === "none" || is(element, "input,select,option,img,canvas,area")) return false;
  return userSelect !== "auto" || !closest(element, (e) => is(e, "button,a[href]"));
}

/**
 * The texts within an element, in order.
 * @param {Element} element
 * @param {(element: Element) => boolean} [enters] whether to look into a child. One that is passed over gives null.
 * @param {(Text | null)[]} [found]
 */
function textsIn(element, enters = () => true, found = []) {
  map(renderedChildren(element), (node) => {
    if (node.nodeType === 3) push(found, /** @type {Text} */ (node));
    else if (isElement(node) && enters(node)) textsIn(node, enters, found);
    else if (isElement(node)) push(found, null);
  });
  return found;
}

/**
 * The place between two characters that is nearest to a point.
 * @param {Element} element what is at the point
 * @param {Point} point
 * @returns {Caret}
 */
function caretAt(element, point) {
  if (isWithin(topmostAt(point), element)) {
    const shadowRoots = /** @type {ShadowRoot[]} */ (filter(map(selfAndAncestors(element), (e) => members(e).shadowRoot), (root) => root));
    const caret = document.caretPositionFromPoint?.(point.x, point.y, { shadowRoots });
    if (caret && (!isTextField(element) || caret.offsetNode === element)) return { node: caret.offsetNode, offset: caret.offset };
  }
  // Chrome does not say where a point is in what is covered or out of view, so the characters are measured.
  if (isTextField(element)) return { node: element, offset: element.value.length };
  /** @type {Caret} */
  let best = { node: element, offset: 0 };
  let bestDistance = Infinity, budget = 2000;
  const range = document.createRange();
  map(textsIn(element), (node) => {
    for (let i = 0; node && i < node.length && budget-- > 0; i++) {
      range.setStart(node, i);
      range.setEnd(node, i + 1);
      const { left, right, top, bottom, width } = range.getBoundingClientRect();
      const distance = Math.max(top - point.y, point.y - bottom, 0) * 1e4 + Math.max(left - point.x, point.x - right, 0);
      if (!width || distance >= bestDistance) continue;
      bestDistance = distance;
      best = { node, offset: point.x > (left + right) / 2 ? i + 1 : i };
    }
  });
  return best;
}

/**
 * The start and the end of the word at a caret. A word can span several inline elements.
 * @param {Caret} caret
 * @returns {Caret[]}
 */
function wordAt(caret) {
  const { node } = caret;
  const isInline = (/** @type {Element} */ e) => /^(inline|contents)$/.test(native.style(e).display) && !is(e, "br,img");
  const block = closest(members(node).parentElement, (e) => !isInline(e));
  if (isTextField(node) && node.type === "password") return [{ node, offset: 0 }, { node, offset: node.value.length }];
  const nodes = isTextField(node) || !block ? [node] : textsIn(block, isInline);
  let text = "", index = -1;
  const starts = map(nodes, (each) => {
    const start = text.length;
    if (each === node) index = start + caret.offset;
    text += !each ? "\0" : isTextField(each) ? each.value : (each.nodeValue ?? "");
    return start;
  });
  // Past the end of a field or of the page it is the last word, and past the end of a paragraph it is none.
  const isLast = () => isTextField(node) || members(members(node).parentElement)?.isContentEditable ||
    filter(textsIn(document.documentElement, (e) => native.style(e).display !== "none"), (each) => each && trim(each.data)).pop() === node;
  if (/^\s*(\0|$)/.test(text.slice(index))) index = isLast() ? text.slice(0, index).trimEnd().length - 1 : -1;
  const word = new Segmenter(undefined, { granularity: "word" }).segment(text).containing(index);
  if (!word) return [caret, caret];
  return map([word.index, word.index + word.segment.length], (at, isEnd) => {
    let i = 0;
    while (i + 1 < nodes.length && starts[i + 1] + isEnd <= at) i++;
    return { node: nodes[i] ?? node, offset: nodes[i] ? at - starts[i] : caret.offset };
  });
}

/**
 * @param {Caret} from
 * @param {Caret} to
 */
export function select(from, to) {
  const selection = document.getSelection();
  const { node } = to;
  if (!members(node).isConnected || !members(from.node).isConnected) return;
  if (!isTextField(node)) return selection?.setBaseAndExtent(from.node, from.offset, node, to.offset);
  if (node.selectionStart !== null) {
    const backward = to.offset < from.offset;
    return node.setSelectionRange(backward ? to.offset : from.offset, backward ? from.offset : to.offset, backward ? "backward" : "forward");
  }
  // Email and number fields have no setSelectionRange.
  if (focusedElement() !== node) return;
  selection?.modify("move", "backward", "documentboundary");
  for (let i = 0; i < to.offset; i++) selection?.modify(i < from.offset ? "move" : "extend", "forward", "character");
}

/**
 * Where the selection starts and ends, for a press on the element: in a field, that is the field's own.
 * @param {Element} element
 * @returns {Caret[]} the anchor and the focus, or nothing
 */
function selectionFor(element) {
  if (isTextField(element)) {
    const start = element.selectionStart ?? 0;
    const end = element.selectionEnd ?? (focusedElement() === element ? native.text(document.getSelection()).length : 0);
    return map(element.selectionDirection === "backward" ? [end, start] : [start, end], (offset) => ({ node: element, offset }));
  }
  const { anchorNode, anchorOffset = 0, focusNode, focusOffset = 0 } = document.getSelection() ?? {};
  return anchorNode && focusNode ? [{ node: anchorNode, offset: anchorOffset }, { node: focusNode, offset: focusOffset }] : [];
}

/**
 * What selectByPress needs to know of the time before the page saw the press.
 * @param {Element} element
 */
export function beforePress(element) {
  const focused = focusedElement();
  const field = isTextField(element) ? element : members(/** @type {HTMLElement} */ (element)).isContentEditable && editingHost(/** @type {HTMLElement} */ (element));
  const entersField = field && focused !== field ? field : null;
  const outside = entersField && !(focused && (isTextField(focused) || members(focused).isContentEditable)) ? selectionFor(document.documentElement)[0] : undefined;
  return { ends: selectionFor(element), entersField, outside };
}

/** @type {(a?: Caret, b?: Caret) => boolean} */
const same = (a, b) => a?.node === b?.node && a?.offset === b?.offset;

/** @type {(a: Caret, b: Caret) => boolean} */
const precedes = (a, b) => (a.node === b.node ? a.offset < b.offset : !!(members(a.node).compareDocumentPosition(b.node) & a.node.DOCUMENT_POSITION_FOLLOWING));

/**
 * The ends of the word that the last double click selected. Shift extends such a selection by whole words.
 * @type {Caret[]}
 */
let selectedWord = [];

/**
 * Whether a caret is in a selection that is not empty.
 * @param {Caret} caret
 * @param {Caret[]} ends
 */
function isSelected({ node, offset }, ends) {
  if (same(ends[0], ends[1])) return false;
  if (isTextField(node)) return (offset - ends[0].offset) * (offset - ends[1].offset) <= 0;
  return !!document.getSelection()?.getRangeAt(0).isPointInRange(node, offset);
}

/**
 * Places the caret, extends the selection or selects a word, as a press does.
 * @param {Element} element
 * @param {Point} point
 * @param {MouseEventInit} press
 * @param {ReturnType<typeof beforePress>} before
 * @returns {Promise<{release?: () => void, dragTo?: (element: Element, point: Point) => void}>} what is left to do
 *   if the button goes up without a move, and what a move does
 */
export async function selectByPress(element, point, { button, detail, shiftKey }, before) {
  if (!members(element).isConnected || !isSelectable(element)) return {};
  const caret = caretAt(element, point);
  const ends = selectionFor(element);
  const extend = shiftKey && ends.length && !before.entersField;
  const parent = members(before.entersField)?.parentNode;
  if (shiftKey && before.outside && parent) {
    // Shift extends a selection in the page up to a field, but not into it.
    select(before.outside, { node: parent, offset: native.apply(indexOf, members(parent).childNodes, [before.entersField]) });
    return {};
  }
  if (detail === 2 && !same(ends[0], ends[1])) return {};
  if (detail !== 2 && !extend && isSelected(caret, ends)) {
    // A selection that the page made in answer to this press stays, as does one for a context menu.
    return button === 2 || !same(ends[0], before.ends[0]) || !same(ends[1], before.ends[1]) ? {} : {
      release: () => (isTextField(element) || members(/** @type {HTMLElement} */ (element)).isContentEditable ? select(caret, caret) : document.getSelection()?.removeAllRanges()),
    };
  }
  if (!isTextField(element)) {
    const text = first(renderedChildren(element), (node) => node.nodeType === 3 && liesAt(node, point));
    if (!(await dispatch(text ?? element, new native.Event("selectstart", { bubbles: true, cancelable: true })))) return {};
  }
  const whole = native.style(element).userSelect === "all" && closest(element, (e) => !members(e).parentElement || native.style(members(e).parentElement ?? e).userSelect !== "all");
  if (whole && !isTextField(element)) document.getSelection()?.selectAllChildren(whole);
  else if (detail === 2) {
    selectedWord = wordAt(caret);
    select(selectedWord[0], selectedWord[1]);
    // Past the end of a paragraph, the break to the next one is selected.
    if (same(selectedWord[0], selectedWord[1]) && !isTextField(element)) document.getSelection()?.modify("extend", "forward", "character");
  } else if (extend && !same(ends[0], ends[1]) && first(selectedWord, (end) => same(end, ends[0]))) {
    const word = wordAt(caret);
    if (precedes(caret, selectedWord[0])) select(selectedWord[1], word[0]);
    else select(selectedWord[0], word[1]);
  } else {
    selectedWord = [];
    select(extend ? ends[0] : caret, caret);
  }
  return {
    dragTo(over, to) {
      if (isTextField(element)) select(caret, over === element ? caretAt(over, to) : { node: element, offset: to.y < point.y ? 0 : element.value.length });
      else if (isSelectable(over) && !isTextField(over)) select(caret, caretAt(over, to));
    },
  };
}
