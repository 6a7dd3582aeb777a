// Saying why no press can reach an element.

import { filter, first, members, native } from "../core/builtins.js";
import { describe, Problem } from "../core/problem.js";
import { contains } from "../dom/geometry.js";
import { describeWithText } from "../dom/text.js";
import { closest, renderedParent } from "../dom/tree.js";
import { shownBy } from "../act/image_maps.js";
import { controlAround, hitAt, ignoresPointer, liesAt } from "./reach.js";
import { clipsOverflow } from "./view.js";

/** @import { Point } from "../dom/geometry.js" */

/**
 * The problem with an element that its own ancestor is drawn over.
 * @param {Element} element
 * @param {Element} ancestor
 */
function underAncestor(element, ancestor) {
  const drawn = filter(["::after", "::before"], (name) => {
    const { content, display, pointerEvents, visibility } = native.style(ancestor, name);
    return content !== "none" && display !== "none" && pointerEvents !== "none" && visibility === "visible";
  });
  const positioned = first(drawn, (name) => /absolute|fixed/.test(native.style(ancestor, name).position));
  const sunk = closest(element, (e) => e === ancestor || +native.style(e).zIndex < 0) !== ancestor;
  const pseudo = positioned ?? (sunk ? undefined : drawn[0]);
  if (pseudo) return new Problem("covered", element, `the ${pseudo} pseudo-element of ${describe(ancestor)}`);
  return new Problem("behind", element, describe(ancestor));
}

/**
 * The element or ancestor that cuts the element off at a point, if there is one.
 * @param {Element} element
 * @param {Point} point
 */
function clipperAt(element, point) {
  const shown = shownBy(element);
  return closest(shown, (e) => {
    const { clipPath, clip } = native.style(e);
    return clipPath !== "none" || clip !== "auto" || (e !== shown && clipsOverflow(e) && !contains(members(e).getBoundingClientRect(), point));
  });
}

/**
 * @param {Element} element
 * @param {Point[]} tried points of its box at which a press reaches something else
 * @param {Point} [at] the offset that the spec asked for
 */
export function whyUnreachable(element, tried, at) {
  const points = filter(tried, hitAt);
  if (!points.length) return new Problem("outOfView", element);
  const control = ignoresPointer(element) && controlAround(element);
  const holder = control && !ignoresPointer(control) ? control : element;
  const covered = first(points, (point) => liesAt(holder, point));
  const hit = /** @type {Element} */ (hitAt(covered ?? points[0]));
  if (!covered && ignoresPointer(holder)) return new Problem("noPointer", element, describeWithText(hit));
  const isAncestor = closest(renderedParent(element), (e) => e === hit);
  if (covered) return isAncestor ? underAncestor(element, hit) : new Problem("covered", element, describeWithText(hit));
  if (at) return new Problem("offElement", element, `At(${at.x}, ${at.y})`, [describe(hit)]);
  const clipper = clipperAt(element, points[0]);
  if (clipper) return new Problem("clippedAway", element, clipper === element ? "its own clip or clip-path" : describe(clipper));
  return isAncestor ? new Problem("noSurface", element) : new Problem("covered", element, describeWithText(hit));
}
