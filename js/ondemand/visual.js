// The page's part in a screenshot: where its subject and its masks are.

import { filter, map, native, push } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { boxOf, offsetInFrame } from "../dom/geometry.js";
import { isRendered, requireVisible } from "../dom/state.js";
import { allElements, closest } from "../dom/tree.js";
import { findAll, findOne } from "../find/select.js";
import "./visual_lazy.js";
import { borrow, borrowed, clippersOf, overlap, pageEdges, pageScroller, pinnedElements, scrollAreaIntoView, scrollBy, shifted, viewportEdges } from "./visual_scroll.js";

/** @import { Edges } from "./visual_scroll.js" */

/**
 * What is to be captured, in the coordinates of one document's viewport.
 * @typedef {object} Shot
 * @property {Edges} area
 * @property {Edges[]} masks
 * @property {boolean} scrolled whether the area had to be scrolled to
 */

reads.shot = async ({ selector }) => {
  const element = selector && requireVisible(findOne(selector));
  const area = element ? await scrollAreaIntoView(element, () => shifted(boxOf(element), 0, 0)) : viewportEdges();
  return { area, masks: [], scrolled: borrowed.length > 0 };
};

// Sticky and fixed elements are drawn where the viewport has them, so it goes to the page's start.
reads.pageShot = async () => {
  await scrollBy(pageScroller(), () => ({ left: -scrollX, top: -scrollY }));
  return { area: pageEdges(), masks: [], scrolled: borrowed.length > 0 };
};

reads.masks = ({ selector }) => {
  const all = map(filter(findAll(selector), isRendered), (element) => {
    let edges = shifted(boxOf(element), 0, 0);
    map(clippersOf(element), ({ port }) => (edges = overlap(edges, port())));
    return edges;
  });
  return filter(all, (edges) => edges.right > edges.left && edges.bottom > edges.top);
};

// Converts a Shot in a child frame's viewport to this document's.
reads.shotThrough = async ({ selector }, /** @type {Shot} */ inner) => {
  const frame = /** @type {HTMLElement} */ (requireVisible(findOne(selector)));
  const converted = (/** @type {Edges} */ { left, top, right, bottom }) => {
    const start = offsetInFrame(frame, { x: left, y: top }), end = offsetInFrame(frame, { x: right, y: bottom }), box = boxOf(frame);
    return shifted({ left: start.x, top: start.y, right: end.x, bottom: end.y }, box.left, box.top);
  };
  const area = await scrollAreaIntoView(frame, () => converted(inner.area));
  return { area, masks: map(inner.masks, converted), scrolled: inner.scrolled || borrowed.length > 0 };
};

// Chrome draws a frame of another origin only in the viewport. This gives the parts of such frames
// that are in an area but out of view, in tiles that fit between a header and a footer.
reads.foreignTiles = async (_, /** @type {Edges} */ area) => {
  /** @type {Edges[]} */
  const tiles = [];
  const width = innerWidth, height = Math.ceil(innerHeight / 2);
  map(/** @type {HTMLIFrameElement[]} */ (filter(allElements(), (e) => e.localName === "iframe" && isRendered(e))), (frame) => {
    if ((frame.contentDocument && !frame.contentWindow?.length) || closest(frame, (e) => native.style(e).position === "fixed")) return;
    let part = overlap(overlap(boxOf(frame), area), pageEdges());
    map(clippersOf(frame), ({ port }) => (part = overlap(part, port())));
    if (part.left >= 0 && part.top >= 0 && part.right <= innerWidth && part.bottom <= innerHeight) return;
    for (let top = part.top; top < part.bottom - 0.5; top += height) {
      for (let left = part.left; left < part.right - 0.5; left += width) push(tiles, overlap(part, { left, top, right: left + width, bottom: top + height }));
    }
  });
  if (tiles.length) await borrow(pageScroller());
  return tiles;
};

// Scrolls to one of those tiles, and gives its new place.
reads.showTile = async (_, /** @type {Edges} */ tile) => {
  push(borrowed, pageScroller()); // By foreignTiles.
  const x = scrollX, y = scrollY;
  return scrollAreaIntoView(document.documentElement, () => shifted(tile, x - scrollX, y - scrollY), pinnedElements());
};

// The visible area and the whole page of the main frame, for the Layout of internal/engine/capture.
reads.layout = () => {
  const { offsetLeft, offsetTop, width, height, scale } = /** @type {VisualViewport} */ (visualViewport);
  return { visible: shifted({ left: 0, top: 0, right: width, bottom: height }, offsetLeft, offsetTop), page: pageEdges(), scale };
};
