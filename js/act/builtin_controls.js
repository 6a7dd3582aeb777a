// What Chrome's own controls do only for real input: list boxes, sliders, and links under the middle button.

import { filter, fire, first, includes, map, members, native } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { closest } from "../dom/tree.js";
import { is } from "../page/listeners.js";
import { dispatch } from "./events.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * A control that is being held: what a move does to it, and what letting go does.
 * @typedef {{dragTo?: (element: Element, point: Point) => unknown, release?: (over: Element) => unknown, captures?: boolean}} Held
 */

const setValue = /** @type {(value: string) => void} */ (native.descriptor(HTMLInputElement.prototype, "value")?.set);
const isMac = /^Mac/.test(navigator.platform);

/** The width of a slider's thumb, unless the page styles it. */
const thumbWidth = 16;

/**
 * @param {Element} element
 * @returns {element is HTMLInputElement}
 */
export const isSlider = (element) => is(element, "input[type=range]:enabled");

/** @type {(element: Element, type: "input" | "change") => Promise<boolean>} */
const announce = (element, type) => dispatch(element, new native.Event(type, { bubbles: true, composed: type === "input" }));

/**
 * Refuses a press on a part of a control that only Chrome can work.
 * @param {Element} target
 * @param {Point} point
 */
export function requireEmulable(target, point) {
  const select = /** @type {HTMLSelectElement | null} */ (closest(target, (e) => e.localName === "select"));
  if (select && !isListBox(select) && native.style(select).appearance === "base-select") throw new Problem("needsTrusted", target, "opens a picker");
  if (!is(target, "input[type=number]:read-write")) return;
  const { appearance, paddingRight, direction } = native.style(target);
  const edge = boxOf(target).left + members(target).clientLeft + members(target).clientWidth - parseFloat(paddingRight);
  const onButtons = members(target).clientWidth > 60 && point.x > edge - 15 && point.x < edge;
  if (appearance === "auto" && direction === "ltr" && onButtons) throw new Problem("needsTrusted", target, "has its spin buttons there");
}

/** @param {HTMLSelectElement} select */
function isListBox(select) {
  return select.size > 1 || (select.multiple && select.size !== 1);
}

/**
 * The option of each list box from which Shift extends the selection.
 * @type {WeakMap<Element, HTMLOptionElement>}
 */
const anchors = new WeakMap();

/**
 * @param {HTMLSelectElement} select
 * @param {HTMLOptionElement} option
 * @param {MouseEventInit} press
 * @returns {Held}
 */
function holdOption(select, option, { shiftKey, ctrlKey, metaKey }) {
  const before = filter(select.options, (each) => each.selected);
  const extend = select.multiple && shiftKey;
  const toggle = select.multiple && !shiftKey && (isMac ? metaKey : ctrlKey);
  const remembered = anchors.get(select);
  const anchor = (extend && (includes(select.options, remembered) ? remembered : before[0])) || option;
  const selected = !toggle || !option.selected;
  anchors.set(select, anchor);
  /** @param {Element} over */
  const dragTo = (over) => {
    const end = first(select.options, (each) => each === over);
    if (!end || is(end, ":disabled")) return;
    if (!select.multiple) return void (end.selected = true);
    map(select.options, (each) => {
      const inRange = (each.index - anchor.index) * (each.index - end.index) <= 0;
      if (!is(each, ":disabled")) each.selected = inRange ? selected : !!toggle && includes(before, each);
    });
  };
  dragTo(option);
  return {
    dragTo,
    async release(over) {
      if (!select.contains(over) || !first(select.options, (each) => each.selected !== includes(before, each))) return;
      await announce(select, "input");
      await announce(select, "change");
    },
  };
}

/**
 * @param {HTMLInputElement} slider
 * @param {Point} point
 * @returns {Promise<Held>}
 */
async function holdSlider(slider, point) {
  const before = slider.value;
  const min = +(slider.min || 0), max = +(slider.max || 100);
  const box = boxOf(slider);
  const { writingMode, direction } = native.style(slider);
  const vertical = writingMode !== "horizontal-tb";
  const length = (vertical ? box.height : box.width) - thumbWidth;
  /** @param {Point} at */
  const fractionAt = (at) => {
    const fraction = ((vertical ? at.y - box.top : at.x - box.left) - thumbWidth / 2) / length;
    return direction === "rtl" ? 1 - fraction : fraction;
  };
  /** @type {(over: Element, at: Point) => Promise<void>} */
  const dragTo = async (_, at) => {
    const { value } = slider;
    native.apply(setValue, slider, ["" + (min + (max - min) * fractionAt(at))]);
    if (slider.value !== value) await announce(slider, "input");
  };
  const onThumb = Math.abs(fractionAt(point) - (+before - min) / (max - min)) * length < thumbWidth / 2;
  if (!onThumb) await dragTo(slider, point);
  return { dragTo, captures: true, release: () => slider.value !== before && announce(slider, "change") };
}

/**
 * Starts what the main button does on a list box or a slider.
 * @param {Element} target
 * @param {Point} point
 * @param {MouseEventInit} press
 * @returns {Promise<Held> | Held | undefined} undefined for any other element
 */
export function holdControl(target, point, press) {
  if (isSlider(target)) return holdSlider(target, point);
  const select = /** @type {HTMLSelectElement | null} */ (is(target, "option:enabled") ? members(target).closest("select:enabled") : null);
  return select && isListBox(select) ? holdOption(select, /** @type {HTMLOptionElement} */ (target), press) : undefined;
}

/**
 * Opens the link around an element in a new tab. Chrome follows a link for a synthetic click, but
 * not for an auxclick, so a copy that the page cannot see is clicked.
 * @param {Element} target
 * @param {MouseEventInit} press
 */
export function openLinkInTab(target, press) {
  const link = closest(target, (e) => is(e, ":any-link"));
  if (!link || members(/** @type {HTMLElement} */ (link)).isContentEditable) return;
  const copy = /** @type {HTMLAnchorElement} */ (document.createElementNS("http://www.w3.org/1999/xhtml", "a"));
  map(link.attributes, ({ localName, value }) => /^(href|rel|target|download|referrerpolicy|ping)$/.test(localName) && copy.setAttribute(localName, value));
  if (copy.protocol !== "javascript:") fire(copy, new native.MouseEvent("click", { ...press, button: 1 }));
}
