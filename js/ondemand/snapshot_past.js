// The document as it was at an earlier action, worked out by undoing on paper what page/history.js saw.

import { filter, first, map, members, native } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { catchUp, recentMoments } from "../page/history.js";

/**
 * What differs from the present.
 * @typedef {object} Past
 * @property {import("../page/history.js").Moment} moment
 * @property {Map<Node, Node[]>} children
 * @property {Map<Node, Map<string, string | null>>} attributes null for one that was absent
 * @property {Map<Node, string>} texts
 * @property {Map<Element, {value: string, checked: boolean}>} states has each field, selected option, modal dialog and open popover
 */

/**
 * @param {MutationRecord} change
 * @param {Past} past
 */
function undo({ type, target, attributeName, oldValue, addedNodes, removedNodes, previousSibling }, { children, attributes, texts }) {
  if (type === "characterData") texts.set(target, oldValue ?? "");
  else if (type === "attributes") attributes.set(target, (attributes.get(target) ?? new native.Map()).set(attributeName, oldValue));
  else {
    let list = children.get(target) ?? map(members(target).childNodes, (node) => node);
    if (addedNodes.length === 1 && list[list.length - 1] === addedNodes[0]) list.length--;
    else if (addedNodes.length) {
      const added = new native.Set(addedNodes);
      list = filter(list, (node) => !added.has(node));
    }
    if (removedNodes.length) list = list.toSpliced(previousSibling ? list.lastIndexOf(previousSibling) + 1 : 0, 0, ...removedNodes);
    children.set(target, list);
  }
}

/**
 * @param {number} step
 * @returns {Past}
 */
export function pastAt(step) {
  catchUp();
  const moments = recentMoments(), moment = first(moments, ({ mark }) => mark[0] === step);
  if (!moment) throw new Problem("missing");
  /** @type {Past} */
  const past = { moment, children: new native.Map(), attributes: new native.Map(), texts: new native.Map(), states: new native.Map() };
  map(moment.states, ([element, value, checked]) => past.states.set(element, { value, checked }));
  for (let i = moments.length - 1; moments[i + 1] !== moment; i--) {
    for (const records of moments[i].changes.toReversed()) for (const change of records.toReversed()) undo(change, past);
  }
  return past;
}
