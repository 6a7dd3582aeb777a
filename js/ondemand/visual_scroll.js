// Bringing a screenshot's subject into view, and out from under sticky and fixed bars.

import { filter, first, includes, map, members, native, nextFrame, push } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { isRendered } from "../dom/state.js";
import { allElements, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { onRestore, waitForPaint } from "./visual_still.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Edges */

/**
 * @param {Edges} edges
 * @param {number} x
 * @param {number} y
 * @returns {Edges}
 */
export function shifted({ left, top, right, bottom }, x, y) {
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

/**
 * @param {Edges} a
 * @param {Edges} b
 * @returns {Edges}
 */
export function overlap(a, b) {
  return { left: Math.max(a.left, b.left), top: Math.max(a.top, b.top), right: Math.min(a.right, b.right), bottom: Math.min(a.bottom, b.bottom) };
}

/** @returns {Edges} */
export function viewportEdges() {
  return { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
}

/**
 * The ancestors that clip their overflow, innermost first. port gives the area in which each shows its content.
 * @param {Element} element
 * @returns {{clipper: Element, port: () => Edges}[]}
 */
export function clippersOf(element) {
  const container = (/** @type {Element} */ e) => (/^(absolute|fixed)$/.test(native.style(e).position) ? members(/** @type {HTMLElement} */ (e)).offsetParent : renderedParent(e));
  /** @type {ReturnType<typeof clippersOf>} */
  const found = [];
  for (let e = container(element); e && e !== document.documentElement; e = container(e)) {
    const clipper = e;
    const { overflowX, overflowY, display } = native.style(clipper);
    if ((overflowX === "visible" && overflowY === "visible") || /^(inline|contents|table-row.*)$/.test(display) || !("offsetWidth" in clipper)) continue;
    if (clipper === document.body && native.style(document.documentElement).overflow === "visible") continue; // The body's overflow then applies to the viewport.
    const port = () => {
      const { left, top, right, bottom } = members(clipper).getBoundingClientRect();
      const x = overflowX === "visible" ? Infinity : -members(clipper).clientLeft, y = overflowY === "visible" ? Infinity : -members(clipper).clientTop;
      return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
    };
    push(found, { clipper, port });
  }
  return found;
}

/**
 * How far to scroll along one axis. It centres an area that fits, and shows the start of one that does not.
 * @param {number} start of the area, from the port's start
 * @param {number} end of the area, from the port's end
 */
export function scrollNeeded(start, end) {
  if (start > -0.5 && end < 0.5) return 0;
  return Math.round(end > start ? start : (start + end) / 2);
}

export const pageScroller = () => document.scrollingElement ?? document.documentElement;

/** @type {Element[]} the scrollers that this command has borrowed */
export const borrowed = [];

/**
 * Hides a scroller's events from the page until "restore", which puts it back where it is now.
 * @param {Element} scroller
 */
export async function borrow(scroller) {
  if (includes(borrowed, scroller)) return;
  push(borrowed, scroller);
  await waitForPaint(); // Lets the page first receive the events of its own earlier scrolling.
  const source = scroller === document.scrollingElement ? document : scroller;
  const hideEvent = (/** @type {Event} */ event) => event.target === source && event.stopImmediatePropagation();
  const types = ["scroll", "scrollend"];
  const before = { left: members(scroller).scrollLeft, top: members(scroller).scrollTop };
  map(types, (type) => native.listen(type, hideEvent, true));
  onRestore(async () => {
    members(scroller).scrollTo({ ...before, behavior: "instant" });
    native.nextFrame(() => map(types, (type) => native.unlisten(type, hideEvent, true))); // Scroll events arrive with the next frame, however late it is.
    await nextFrame();
  });
}

/**
 * Scrolls until "restore".
 * @param {Element} scroller
 * @param {() => {left?: number, top?: number}} needed how far
 */
export async function scrollBy(scroller, needed) {
  if (!needed().left && !needed().top) return;
  await borrow(scroller);
  members(scroller).scrollBy({ ...needed(), behavior: "instant" });
  await waitForPaint();
}

/**
 * @param {Element} scroller
 * @param {() => Edges} area
 * @param {() => Edges} port
 */
function scrollToShow(scroller, area, port) {
  return scrollBy(scroller, () => ({ left: scrollNeeded(area().left - port().left, area().right - port().right), top: scrollNeeded(area().top - port().top, area().bottom - port().bottom) }));
}

/** @typedef {{start: "top" | "left", end: "bottom" | "right", from: "left" | "top", to: "right" | "bottom"}} Axis from and to run across it */

/** @type {Axis[]} */
const axes = [{ start: "top", end: "bottom", from: "left", to: "right" }, { start: "left", end: "right", from: "top", to: "bottom" }];

/** How far a bar may float from the edge, or from the bar before it. */
const maxBarGap = 32;

export const pinnedElements = () => filter(allElements(), (e) => /^(fixed|sticky)$/.test(native.style(e).position) && isRendered(e));

/**
 * The sticky and fixed elements that could be drawn over an element, and are not part of it.
 * @param {Element} element
 */
function pinnedBeside(element) {
  const around = selfAndAncestors(element);
  return filter(pinnedElements(), (e) => !includes(around, e) && !includes(selfAndAncestors(e), element));
}

/**
 * The stretch of a port that the bars along its two ends leave free, and how much of the area they cover.
 * A menu or a tooltip is no bar: the picture may be meant to show it.
 * @param {Element[]} pinned
 * @param {Edges} area
 * @param {Edges} port
 * @param {Axis} axis
 */
function spaceBetweenBars(pinned, area, port, { start, end, from, to }) {
  const free = { start: port[start], end: port[end] };
  const bars = filter(map(pinned, (bar) => ({ style: native.style(bar), box: overlap(members(bar).getBoundingClientRect(), port) })), ({ style, box }) => {
    const length = box[end] - box[start];
    if (length <= 0 || length > 0.9 * (port[end] - port[start]) || box[to] <= area[from] || box[from] >= area[to]) return false;
    if (style.position === "sticky") return style[start] !== "auto" || style[end] !== "auto";
    const onEdge = box[start] === port[start] || box[end] === port[end];
    return box[to] - box[from] >= (port[to] - port[from]) / 2 || (onEdge && box[from] <= area[from] && box[to] >= area[to]);
  });
  for (let bar; (bar = first(bars, ({ box }) => box[start] <= free.start + maxBarGap && box[end] > free.start)); ) free.start = bar.box[end];
  for (let bar; (bar = first(bars, ({ box }) => box[end] >= free.end - maxBarGap && box[start] < free.end)); ) free.end = bar.box[start];
  const within = (/** @type {number} */ a, /** @type {number} */ b) => Math.max(0, Math.min(b, area[end]) - Math.max(a, area[start]));
  return { ...free, covered: within(port[start], free.start) + within(free.end, port[end]) };
}

/**
 * Scrolls an area out from under the bars of a scroller. It stays where it is if that would not help.
 * @param {Element} scroller
 * @param {Element[]} pinned
 * @param {() => Edges} area
 * @param {() => Edges} port
 */
async function scrollClearOfBars(scroller, pinned, area, port) {
  for (let i = 0; i < axes.length; i++) {
    const axis = axes[i], { start, end } = axis;
    const space = () => spaceBetweenBars(pinned, area(), port(), axis);
    if (space().covered < 0.5) continue;
    await borrow(scroller);
    const before = { left: members(scroller).scrollLeft, top: members(scroller).scrollTop };
    // A bar may stick, or another take its place, only once the scroller has moved.
    for (let tries = 0; tries < 3 && space().covered >= 0.5; tries++) {
      const over = area()[start] - space().start, under = area()[end] - space().end;
      members(scroller).scrollBy({ [start]: under > over ? Math.floor(over) : Math.round((over + under) / 2), behavior: "instant" });
    }
    // Only in the main viewport can a part that is pushed out of the port still be captured.
    const cutOff = (window !== top || scroller !== pageScroller()) && (area()[start] < port()[start] - 0.5 || area()[end] > port()[end] + 0.5);
    if (space().covered >= 0.5 || cutOff) members(scroller).scrollTo({ ...before, behavior: "instant" });
    await waitForPaint();
  }
}

/**
 * Scrolls an area that moves with an element into view, and gives the part of it that is then visible.
 * @param {Element} element
 * @param {() => Edges} area
 * @param {Element[]} pinned the elements that may be bars
 */
export async function scrollAreaIntoView(element, area, pinned = pinnedBeside(element)) {
  let shown = area;
  const clippers = clippersOf(element);
  for (let i = 0; i < clippers.length; i++) {
    const { clipper, port } = clippers[i], inner = shown;
    if (/auto|scroll/.test(native.style(clipper).overflow)) {
      await scrollToShow(clipper, inner, port);
      await scrollClearOfBars(clipper, pinned, inner, port);
    }
    shown = () => overlap(inner(), port());
  }
  // Chrome can draw beyond the main viewport, but resizes the page to do so.
  const whole = shown();
  if (window !== top || (whole.right - whole.left <= innerWidth && whole.bottom - whole.top <= innerHeight)) {
    await scrollToShow(pageScroller(), shown, viewportEdges);
  }
  await scrollClearOfBars(pageScroller(), pinned, shown, viewportEdges);
  const edges = window === top ? shown() : overlap(shown(), viewportEdges());
  if (edges.right < edges.left || edges.bottom < edges.top) throw new Problem("outOfView", element);
  return edges;
}

/** The whole page, in the coordinates of its viewport. */
export function pageEdges() {
  const page = pageScroller();
  const growsLeft = page && native.style(document.body ?? page).direction === "rtl";
  const x = scrollX + (growsLeft ? page.scrollWidth - page.clientWidth : 0);
  return shifted({ left: 0, top: 0, right: Math.max(page?.scrollWidth ?? 0, innerWidth), bottom: Math.max(page?.scrollHeight ?? 0, innerHeight) }, -x, -scrollY);
}
