// Image maps, whose areas have no boxes of their own.

import { filter, first, map, members, queryIn } from "../core/builtins.js";
import { boxOf, gridOver } from "../dom/geometry.js";

/** @import { Edges, Point } from "../dom/geometry.js" */

/**
 * The areas of an image's map. Any other element has none.
 * @param {Element} image
 * @returns {ArrayLike<Element>}
 */
function areasOf(image) {
  const name = image.localName === "img" && /** @type {HTMLImageElement} */ (image).useMap.slice(1);
  const imageMap = name && first(queryIn(image.getRootNode(), "map"), (e) => e.id === name || members(e).getAttribute("name") === name);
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
 * The element whose box shows this one: for an area of an image map the image, and otherwise itself.
 * @param {Element} element
 */
export function shownBy(element) {
  const imageMap = element.localName === "area" && /** @type {HTMLMapElement | null} */ (element.closest("map"));
  if (!imageMap) return element;
  const images = filter(queryIn(members(element).getRootNode(), "img[usemap]"), (image) => {
    const name = image.getAttribute("usemap");
    return name === "#" + imageMap.name || name === "#" + imageMap.id;
  });
  return first(images, (image) => image.checkVisibility()) ?? element;
}

/**
 * The box of an element, or the box around an area of an image map.
 * @param {Element} element
 * @returns {Edges}
 */
export function edgesOf(element) {
  const image = shownBy(element), box = boxOf(image);
  if (image === element) return box;
  const { shape } = /** @type {HTMLAreaElement} */ (element);
  let numbers = coordinatesOf(element);
  if (/^default/i.test(shape) || numbers.length < 3) return box;
  if (/^circ/i.test(shape)) numbers = [numbers[0] - numbers[2], numbers[1] - numbers[2], numbers[0] + numbers[2], numbers[1] + numbers[2]];
  const { offsetWidth, offsetHeight } = members(/** @type {HTMLElement} */ (image));
  const xs = map(filter(numbers, (_, i) => i % 2 === 0), (x) => box.left + (x * box.width) / offsetWidth);
  const ys = map(filter(numbers, (_, i) => i % 2 === 1), (y) => box.top + (y * box.height) / offsetHeight);
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

/**
 * The image that shows an area, and an offset in it that is on the area. It is undefined for any other element.
 * @param {Element} area
 * @param {Point} [at] from the top left corner of the box around the area
 * @returns {{image: Element, at: Point} | undefined}
 */
export function placeOfArea(area, at) {
  const image = shownBy(area);
  if (image === area) return undefined;
  const edges = edgesOf(area), { left, top } = boxOf(image);
  const point = at ? { x: edges.left + at.x, y: edges.top + at.y } : first(gridOver(edges), (each) => areaAt(image, each) === area);
  return point && { image, at: { x: point.x - left, y: point.y - top } };
}
