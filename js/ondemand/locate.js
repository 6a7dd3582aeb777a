// The generator of locators, for internal/explore.

import { filter, map, members } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { isElement, Problem } from "../core/problem.js";
import { boxOf, offsetInFrame } from "../dom/geometry.js";
import { faceOfBox, faceOfSelect } from "../dom/stand_ins.js";
import { allElements, isFrame, renderedParent } from "../dom/tree.js";
import { findAll, onOne } from "../find/select.js";
import { locatorFor } from "../locate/locator.js";
import { factsOf, thingsIn } from "../locate/things.js";
import { unclippedPart } from "../locate/unclipped.js";

/**
 * Where a frame's viewport starts in this one, and how it is scaled.
 * @param {HTMLElement} frame
 */
function placementOf(frame) {
  const box = boxOf(frame), start = offsetInFrame(frame, { x: 0, y: 0 }), unit = offsetInFrame(frame, { x: 1, y: 1 });
  return { x: box.left + (start.x || 0), y: box.top + (start.y || 0), scaleX: unit.x - start.x || 1, scaleY: unit.y - start.y || 1 };
}

/**
 * @param {any} element
 * @param {string} testID
 */
function itemFor(element, testID) {
  const located = locatorFor(element, testID);
  if (!located) return null;
  const face = element.localName === "select" ? faceOfSelect(element) : members(element).matches("input:is([type=checkbox], [type=radio])") ? faceOfBox(element) : element;
  const { left: x, top: y, width, height } = boxOf(face);
  return {
    ...factsOf(element), locator: located.go, fragile: located.fragile, quotes: located.quotes, box: { x, y, width, height },
    unclipped: unclippedPart(face, { left: x, top: y, right: x + width, bottom: y + height }),
    ...(isFrame(element) && { selector: located.selector, placement: placementOf(element) }),
  };
}

/** @param {Element} match which XPath may have made a text node */
const elementOf = (match) => (isElement(match) ? match : /** @type {Element} */ (renderedParent(match)));

reads.explore = ({ selector }, /** @type {string} */ testID, /** @type {number} */ limit) => {
  const roots = selector ? map(findAll(selector), elementOf) : [members(document).documentElement];
  if (!roots.length) throw new Problem("missing");
  const things = thingsIn(filter(roots, (root) => root), testID);
  // What was asked for by name always has a line.
  if (selector && !things.length) things[0] = roots[0];
  return { items: filter(map(things.slice(0, limit), (thing) => itemFor(thing, testID)), (item) => item), omitted: Math.max(0, things.length - limit) };
};

reads.locate = onOne((element, /** @type {string} */ testID) => itemFor(elementOf(element), testID));
reads.locateFrames = (_, /** @type {string} */ testID) => filter(map(filter(allElements(), isFrame), (frame) => itemFor(frame, testID)), (item) => item);
reads.framePlacement = onOne(placementOf);
