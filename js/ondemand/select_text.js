// Selecting a text with the pointer, on both tracks. It is part of the module gestures.js.

import { filter, map, members, native, pause } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { editingHost } from "../dom/controls.js";
import { boxOf, viewportEdges } from "../dom/geometry.js";
import { caseless } from "../dom/spelling.js";
import { closest, focusedElement, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { onOne } from "../find/select.js";
import { is } from "../page/listeners.js";
import { dispatch, stateAt } from "../act/events.js";
import { enter, movePointer } from "../act/hover.js";
import { edgesOf } from "../act/image_maps.js";
import { Press } from "../act/mouse.js";
import { scrollToElement } from "../act/scroll.js";
import { isTextField, select } from "../act/selection.js";
import { clipsOverflow } from "../trusted/view.js";
import { findText } from "./find_text.js";

/** @import { Point } from "../dom/geometry.js" */
/** @import { Caret } from "../act/selection.js" */
/** @import { Span } from "./find_text.js" */

/** @type {(caret: Caret) => Element} */
const holderOf = ({ node }) => (isTextField(node) ? node : /** @type {Element} */ (renderedParent(node)));

/**
 * The least number between two that passes a test which all greater ones pass too, or else the greater of the two.
 * @param {number} low
 * @param {number} high
 * @param {(n: number) => boolean} passes
 */
function least(low, high, passes) {
  while (high - low > 1) {
    const middle = (low + high) / 2;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * Scrolls a field's text until a caret shows, and gives about where that is. The text has no boxes to measure.
 * @param {HTMLInputElement} field
 * @param {number} offset
 */
function pointInField(field, offset) {
  const box = boxOf(field), isLine = field.localName === "input", left = box.left + field.clientLeft + 1, top = box.top + field.clientTop + 1;
  const hasButtons = !isLine || field.type === "number" || field.type === "search"; // Or the corner that resizes it.
  const right = left + Math.max(field.clientWidth - (hasButtons ? 24 : 3), 1), bottom = top + field.clientHeight - 6;
  const shadowRoots = /** @type {ShadowRoot[]} */ (filter(map(selfAndAncestors(field), (e) => members(e).shadowRoot), (root) => root));
  /** @type {(x: number, y: number) => number} */
  const offsetAt = (x, y) => document.caretPositionFromPoint?.(x, y, { shadowRoots })?.offset ?? offset;
  const overflow = isLine ? field.scrollWidth - field.clientWidth : field.scrollHeight - field.clientHeight;
  /** @param {number} distance */
  const showsAfter = (distance) => {
    field.scrollTo({ [isLine ? "left" : "top"]: distance, behavior: "instant" });
    return offsetAt(right, bottom) >= offset;
  };
  if (overflow > 0 && (offsetAt(left, top) > offset || offsetAt(right, bottom) < offset)) showsAfter(least(0, overflow, showsAfter) + 8);
  const y = isLine ? top + field.clientHeight / 2 : least(top, bottom, (at) => offsetAt(right, at) >= offset) + 4;
  return { x: least(left, right, (at) => offsetAt(at, y) >= offset), y };
}

/**
 * A point just inside the first or the last character of a span.
 * @param {Span} span
 * @param {boolean} isEnd
 * @returns {Point}
 */
function pointOf({ from, to }, isEnd) {
  const { node, offset } = isEnd ? to : from;
  if (isTextField(node)) return pointInField(node, offset);
  const range = document.createRange();
  range.setStart(node, isEnd ? (from.node === node ? from.offset : 0) : offset);
  range.setEnd(node, isEnd ? offset : to.node === node ? to.offset : (node.nodeValue ?? "").length);
  const boxes = filter(range.getClientRects(), ({ width }) => width > 0), holder = holderOf({ node, offset });
  const { left, right, top, bottom } = boxes[isEnd ? boxes.length - 1 : 0] ?? boxOf(holder);
  return { x: isEnd === (native.style(holder).direction === "rtl") ? left + 1 : right - 1, y: (top + bottom) / 2 };
}

/**
 * Scrolls an end of a span into view, and gives its point.
 * @param {Span} span
 * @param {boolean} isEnd
 */
function reveal(span, isEnd) {
  const holder = holderOf(isEnd ? span.to : span.from);
  if (isTextField(holder)) scrollToElement(holder, "nearest");
  else {
    map([...filter(selfAndAncestors(holder), clipsOverflow), document.scrollingElement], (scroller) => {
      const view = scroller && scroller !== document.scrollingElement ? boxOf(scroller) : viewportEdges(), { x, y } = pointOf(span, isEnd);
      /** @type {(at: number, min: number, max: number) => number} */
      const toMiddle = (at, min, max) => (at > min && at < max ? 0 : at - (min + max) / 2);
      members(scroller)?.scrollBy({ left: toMiddle(x, view.left, view.right), top: toMiddle(y, view.top, view.bottom), behavior: "instant" });
    });
  }
  return pointOf(span, isEnd);
}

/**
 * Whether a span starts in a link or a control, where a press starts no selection and its click would do something else.
 * @param {Span} span
 */
function startsInControl({ from }) {
  const holder = holderOf(from);
  return !isTextField(holder) && !members(/** @type {HTMLElement} */ (holder)).isContentEditable && !!closest(holder, (e) => is(e, "a[href],button,summary,label,[draggable=true]"));
}

/**
 * Removes the selection, since a press on selected text would drag it.
 * @param {Span} span
 */
function deselect({ from }) {
  if (isTextField(from.node)) select(from, from);
  else document.getSelection()?.removeAllRanges();
}

/** The selected text, also of a field. Chrome leaves out what lies in another tree than its start. */
const selected = () => native.text(document.getSelection());

/**
 * Ends a drag over a text: the selection is made exact, and the page hears of it before the button goes up.
 * @param {Element} element
 * @param {string} text
 * @param {Span} span
 * @param {boolean} allowed whether the page has let the press start a selection
 */
async function settle(element, text, { from, to }, allowed) {
  /** @param {string} each */
  const letters = (each) => caseless(each).replace(/[\s\u00ad\u200b\u2060\ufeff]/g, "");
  if (!allowed && letters(selected()) !== letters(text)) throw new Problem("notSelected", element, text, [selected()]);
  if (allowed) select(from, to);
  /** @param {Caret} caret */
  const editorAt = (caret) => {
    const holder = /** @type {HTMLElement} */ (holderOf(caret));
    return members(holder).isContentEditable && editingHost(holder);
  };
  if (editorAt(from) !== editorAt(to) && letters(selected()) !== letters(text)) throw new Problem("partlySelected", element, text, [selected()]);
  await pause(0);
}

/**
 * @param {Element} element
 * @param {string} text
 * @param {Span} span
 */
async function selectText(element, text, span) {
  deselect(span);
  const start = stateAt(reveal(span, false)), inControl = startsInControl(span);
  await movePointer(holderOf(span.from), start);
  const press = new Press(holderOf(span.from), 0, 1);
  try {
    await press.down(start);
    const allowed = !!press.held && (!!press.held.dragTo || !!press.held.release ||
      (inControl && (await dispatch(span.from.node, new native.Event("selectstart", { bubbles: true, cancelable: true })))));
    await pause(0);
    if (!members(span.from.node).isConnected || !members(span.to.node).isConnected) span = findText(element, text); // An editor may redraw on focus.
    const end = stateAt(reveal(span, true)), under = () => holderOf(span.to) ?? element;
    await press.move(under, end);
    try {
      await settle(element, text, span, allowed);
    } finally {
      press.held = null;
      if (inControl) press.target = document.createElement("span"); // A press on what is not in the document ends in no click.
      await press.up(under, end);
      await enter(under(), end);
    }
  } finally {
    press.end();
  }
}

actions.selectText = onOne((element, text) => {
  const span = findText(element, text);
  return () => selectText(element, text, span);
});

// Where trusted input presses or lets go, from the element's top left corner. It is null where it cannot press.
reads.placeOfText = onOne((element, text, isEnd) => {
  const span = findText(element, text);
  if (!isEnd && startsInControl(span)) return null;
  if (!isEnd) deselect(span);
  const { x, y } = reveal(span, isEnd), { left, top } = edgesOf(element);
  return { x: x - left, y: y - top };
});

actions.settleSelection = onOne((element, text) => {
  const span = findText(element, text);
  return () => settle(element, text, span, isTextField(span.from.node) ? focusedElement() === span.from.node : !!document.getSelection()?.rangeCount);
});
