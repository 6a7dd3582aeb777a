// Input that may have gone astray. Listeners note each suspect and tell Go its id, by which Go knows
// the action that it belongs to. Only when a failure's message is wanted does Go ask what became of them.

import { filter, first, map, native, push } from "../core/builtins.js";
import { acting, reads } from "../core/operations.js";
import { describe, isElement } from "../core/problem.js";
import { signal } from "../core/signals.js";
import { is } from "./listeners.js";

/**
 * explain.Finding as JSON. It never holds what was typed.
 * @typedef {{kind: string, element: Element, key?: string, count?: number, quiet?: boolean}} Finding
 */

/** @typedef {{id: number, sort: string, element: Element, judge: () => Finding | false | undefined}} Suspect */

/** @type {Suspect[]} the latest */
let suspects = [];
let lastID = 0;

/**
 * Adds a suspect, in place of any of its sort on the same element: a spec that tries again has dealt with that one.
 * @param {string} sort
 * @param {Element} element
 * @param {Suspect["judge"]} judge
 */
export function suspect(sort, element, judge) {
  acquit(sort, element);
  suspects = filter(suspects, (_, i) => i > suspects.length - 20);
  push(suspects, { id: ++lastID, sort, element, judge });
  signal("input", "" + lastID);
  return lastID;
}

/**
 * Listens to the events of Biloba's input, and not to those that the page makes by itself.
 * @param {string} type
 * @param {(event: any, target: HTMLInputElement) => void} listener
 */
export function onInput(type, listener) {
  native.listen(type, (event) => {
    const target = (event.isTrusted || acting) && first(/** @type {Node[]} */ (event.composedPath()), isElement);
    if (target) listener(event, /** @type {HTMLInputElement} */ (target));
  }, true);
}

/** @param {Element | null} element */
export const isField = (element) => !!element && is(element, "input:not([type=button],[type=submit],[type=checkbox],[type=radio]),textarea,select,:read-write");

/**
 * Drops the suspects of one sort on an element.
 * @param {string} sort
 * @param {Element} element
 */
export function acquit(sort, element) {
  suspects = filter(suspects, (old) => old.sort !== sort || old.element !== element);
}

reads.astray = () => filter(map(suspects, ({ id, judge }) => {
  const finding = judge();
  return finding && { ...finding, id, element: describe(finding.element) };
}), (finding) => finding);
