// Image maps, whose areas have no boxes of their own.

import { filter, first, map, queryIn } from "../core/builtins.js";
import { boxOf, gridOver } from "../dom/geometry.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * The areas of an image's map. Any other element has none.
 * @param {Element} image
 * @returns {ArrayLike<Element>}
 */
function areasOf(image) {
  const name = image.localName === "img" && /** @type {HTMLImageElement} */ (image).useMap.slice(1);
  const imageMap = name && first(queryIn(image.getRootNode(), "map"), (e) => e.id === name || e.getAttribute("name") === name);
  return imageMap ? queryIn(imageMap, "area") : [];
}

/** @param {Element} area */
function coordinatesOf(area) {
  return map(/** @type {HTMLAreaElement} */ (area).coords.match(/-?[\d.]+/g) ?? [], (text) => +text);
}

/**
 * The area of an image's map at a point.
 * @param {Element} image
 * @param {Point} point
 */
export function areaAt(image, point) {
  return first(areasOf(image), (area) => {
    const box = boxOf(image), n = coordinatesOf(area);
    const x = point.x - box.left, y = point.y - box.top;
    const { shape } = /** @type {HTMLAreaElement} */ (area);
    if (/^default/i.test(shape)) return true;
    if (/^circ/i.test(shape)) return (x - n[0]) ** 2 + (y - n[1]) ** 2 <= n[2] ** 2;
    if (!/^poly/i.test(shape)) return (x - n[0]) * (x - n[2]) <= 0 && (y - n[1]) * (y - n[3]) <= 0;
    let inside = false;
    for (let i = 0, j = n.length - 2; i + 1 < n.length; j = i, i += 2) {
      if (n[i + 1] > y !== n[j + 1] > y && x < n[i] + ((n[j] - n[i]) * (y - n[i + 1])) / (n[j + 1] - n[i + 1])) inside = !inside;
    }
    return inside;
  });
}

/**
 * The image that shows an area, and an offset in it that is on the area. It is undefined for any other element.
 * @param {Element} area
 * @param {Point} [at] from the top left corner of the box around the area
 * @returns {{image: Element, at: Point} | undefined}
 */
export function placeOfArea(area, at) {
  const image = area.localName === "area" && first(queryIn(area.getRootNode(), "img[usemap]"), (e) => e.checkVisibility() && first(areasOf(e), (each) => each === area));
  if (!image) return undefined;
  const { left, top, width, height } = boxOf(image);
  const { shape } = /** @type {HTMLAreaElement} */ (area);
  let n = coordinatesOf(area);
  if (/^default/i.test(shape) || n.length < 3) n = [0, 0, width, height];
  else if (/^circ/i.test(shape)) n = [n[0] - n[2], n[1] - n[2], n[0] + n[2], n[1] + n[2]];
  const xs = filter(n, (_, i) => i % 2 === 0), ys = filter(n, (_, i) => i % 2);
  const around = { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
  const offset = at ? { x: around.left + at.x, y: around.top + at.y } : first(gridOver(around), ({ x, y }) => areaAt(image, { x: left + x, y: top + y }) === area);
  return offset && { image, at: offset };
}
