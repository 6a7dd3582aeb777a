// The generator of locators for the trace's viewer. A snapshot runs no script, so the bundler makes this a
// function of the snapshot's window, in which `document` and the like are that window's.

import { members } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { closest } from "../dom/tree.js";
import { locatorFor } from "./locator.js";
import { isControl } from "./things.js";

/**
 * What a click on an element means: the control that it is a part of, or else itself.
 * @param {Element} element
 */
export function meantBy(element) {
  resetCaches();
  return closest(element, isControl) ?? closest(element, (e) => !(/** @type {SVGElement} */ (members(e)).ownerSVGElement)) ?? element;
}

/**
 * @param {Element} element
 * @param {string} [testID]
 * @returns {string | undefined} its locator in Go
 */
export function locate(element, testID) {
  resetCaches();
  return locatorFor(element, testID)?.go;
}
