// Where a synthetic gesture lands: its point, and the element there that gets its events. Only what
// is inside the chosen element counts, so it may be covered or scrolled out of view.

import { filter, first, map, members, native } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { isElement } from "../core/problem.js";
import { boxOf, elementAt, hasExtent } from "../dom/geometry.js";
import { isInert, isRendered } from "../dom/state.js";
import { closest, focusedElement, renderedChildren, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { areaAt, placeOfArea } from "./image_maps.js";
import { keepsPress, soleControl } from "./wrappers.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * @typedef {object} Spot
 * @property {Point} point
 * @property {Element} target what gets the events when the gesture starts
 * @property {() => Element} now what gets them once the page has reacted to earlier ones
 */

/** @type {(box: DOMRect, point: Point) => boolean} */
const holds = (box, { x, y }) => x >= box.left && x < box.right && y >= box.top && y < box.bottom;

/** @type {(inner: Element | null, outer: Element) => boolean} */
export const isWithin = (inner, outer) => !!closest(inner, (e) => e === outer);

/**
 * Whether one of the boxes of an element or a text holds the point.
 * @param {Node} node
 * @param {Point} point
 */
export function liesAt(node, point) {
  if (isElement(node)) return !!first(members(node).getClientRects(), (box) => holds(box, point));
  const range = document.createRange();
  range.selectNodeContents(node);
  return !!first(range.getClientRects(), (box) => holds(box, point));
}

/**
 * The middle of the element's first line or box, or an offset from its top left corner.
 * @param {Element} element
 * @param {Point} [at]
 * @returns {Point}
 */
export function pointOn(element, at) {
  const box = (!at && first(members(element).getClientRects(), hasExtent)) || boxOf(element);
  return { x: box.left + (at ? at.x : box.width / 2), y: box.top + (at ? at.y : box.height / 2) };
}

/**
 * The innermost element at a point within another, judged by boxes alone: positioned children lie
 * over the others, and later ones over earlier ones.
 * @param {Element} element
 * @param {Point} point
 * @returns {Element | null}
 */
function innermostByBoxes(element, point) {
  const inside = liesAt(element, point);
  const style = native.style(element);
  if (style.display === "none" || (!inside && style.display !== "contents" && style.overflow !== "visible")) return null;
  /** @type {Element | null} */
  let best = null;
  let bestLayer = -Infinity;
  let onText = false;
  map(renderedChildren(element), (child) => {
    if (!isElement(child)) return void (onText ||= child.nodeType === 3 && style.display === "contents" && liesAt(child, point));
    // A child that is elsewhere is seldom worth entering, and a table has thousands.
    const box = members(child).getBoundingClientRect();
    const hit = (!box.width || !box.height || holds(box, point)) && innermostByBoxes(child, point);
    if (!hit) return;
    const { position, zIndex } = native.style(child);
    const layer = position === "static" ? 0 : +zIndex || 0.5;
    if (layer >= bestLayer) [best, bestLayer] = [hit, layer];
  });
  return best ?? ((inside || onText) && style.pointerEvents !== "none" && isRendered(element) && !isInert(element) ? element : null);
}

/**
 * The closed shadow roots that scripts have attached, by host. No selector enters one, but a press does.
 * @type {WeakMap<Element, ShadowRoot>}
 */
const closedRoots = new WeakMap();
const closedRootOf = closedRoots.get.bind(closedRoots), noteClosedRoot = closedRoots.set.bind(closedRoots);

Element.prototype.attachShadow = new Proxy(Element.prototype.attachShadow, {
  apply(target, host, args) {
    const root = native.apply(target, host, args);
    if (root.mode === "closed") noteClosedRoot(host, root);
    return root;
  },
});

/**
 * What is at a point in the element's closed shadow root, or else the element.
 * @param {Element} element
 * @param {Point} point
 * @returns {Element}
 */
function pastClosedRoot(element, point) {
  const inner = filter(map(closedRootOf(element)?.children ?? [], (child) => innermostByBoxes(child, point)), (hit) => hit).pop();
  return inner ? pastClosedRoot(inner, point) : element;
}

/**
 * What Chrome would send a real pointer's events to. Text in a slot belongs to that slot.
 * @param {Point} point
 */
export function topmostAt(point) {
  const hit = elementAt(point.x, point.y);
  const text = hit && members(hit).shadowRoot && first(members(hit).childNodes, (node) => node.nodeType === 3 && liesAt(node, point));
  return (text && renderedParent(text)) || (hit && pastClosedRoot(hit, point));
}

/**
 * The innermost element at a point, of the element and those inside it.
 * @param {Element} element
 * @param {Point} point
 * @returns {Element}
 */
function innermostAt(element, point) {
  const top = topmostAt(point);
  if (top && isWithin(top, element)) return top;
  const inner = pastClosedRoot(innermostByBoxes(element, point) ?? element, point);
  return areaAt(inner, point) ?? inner;
}

/**
 * Where a gesture on an element lands.
 * @param {Element} element
 * @param {Point} [at]
 * @param {boolean} [presses] whether a wrapper passes the gesture to its control, and a backdrop or a card keeps it
 * @returns {Spot}
 */
export function spotOn(element, at, presses) {
  const place = placeOfArea(element, at);
  if (place) return spotOn(place.image, place.at);
  const point = pointOn(element, at);
  const hit = innermostAt(element, point);
  const chooses = presses && !at, control = chooses && soleControl(element);
  if (control && !isWithin(hit, control)) return spotOn(control);
  const keeps = /^(iframe|frame)$/.test(hit.localName) ||
    (chooses && !control && keepsPress(element, filter(selfAndAncestors(hit), (e) => e !== element && isWithin(e, element))));
  const wasOnIt = liesAt(element, point);
  const ancestors = selfAndAncestors(element);
  const inView = isWithin(topmostAt(point), element);
  let focused = focusedElement();
  const now = () => {
    const top = topmostAt(point);
    if (top && isWithin(top, element)) return keeps ? element : top;
    // Finding the modal dialog is costly, and one that opens takes the focus.
    if (focused !== (focused = focusedElement())) resetCaches();
    if (members(element).isConnected && isRendered(element) && !isInert(element)) {
      if (!wasOnIt || liesAt(element, point)) return keeps ? element : innermostAt(element, point);
      // A real pointer would have been somewhere else, so it cannot be said to miss what has moved.
      if (!inView) return keeps ? element : innermostAt(element, pointOn(element, at));
    }
    const around = first(ancestors, (e) => members(e).isConnected && liesAt(e, point)) ?? document.documentElement;
    return (inView && top) || innermostAt(around, point);
  };
  return { point, target: keeps ? element : hit, now };
}
