// How much of an element is in view, for drawing on a picture of the page.

import { members, native } from "../core/builtins.js";
import { isContainingBlock, scrollsViewport } from "../dom/clipping.js";
import { renderedParent } from "../dom/tree.js";

/**
 * The part of an element's box that the overflow of its ancestors shows, as they are scrolled now.
 * @param {Element} element
 * @param {{left: number, right: number, top: number, bottom: number}} box
 */
export function unclippedPart(element, { left, right, top, bottom }) {
  let position = "static";
  for (let e = /** @type {Element | null} */ (element); e; e = renderedParent(e)) {
    const style = native.style(e);
    if (style.display === "contents" || !isContainingBlock(style, position)) continue;
    position = /absolute|fixed/.test(style.position) ? style.position : "static";
    if (e !== element && style.overflow !== "visible" && style.display !== "inline" && !scrollsViewport(e)) {
      const box = members(e).getBoundingClientRect();
      if (style.overflowX !== "visible") [left, right] = [Math.max(left, box.left), Math.min(right, box.right)];
      if (style.overflowY !== "visible") [top, bottom] = [Math.max(top, box.top), Math.min(bottom, box.bottom)];
    }
    if (style.getPropertyValue("overlay") === "auto") break;
  }
  return { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}
