// What has changed since each of the last few actions, so that ondemand/snapshot_past.js can show the
// page as it was if the spec fails. Nothing is copied until then.

import { map, push, queryIn } from "../core/builtins.js";
import { beforeCommand } from "../core/operations.js";
import { whenFound } from "../find/select.js";
import { shadowRoots } from "./changes.js";

/**
 * The start of an action.
 * @typedef {object} Moment
 * @property {number[]} mark the numbers of the step and of its attempt
 * @property {MutationRecord[][]} changes those from then until the next moment
 * @property {number} size how many they are
 * @property {[Element, string, boolean][]} states the value and checkedness of what an observer cannot follow
 * @property {string} url
 * @property {string} scroll
 * @property {unknown} selector
 * @property {Element} [target]
 */

const maxMoments = 5, maxChanges = 20000;

/** @type {Moment[]} */
export const moments = [];

/** @param {MutationRecord[]} records */
function keep(records) {
  const latest = moments[moments.length - 1];
  if (!latest || !records.length) return;
  push(latest.changes, records);
  latest.size += records.length;
  if (latest.size < maxChanges) return;
  moments.length = 0;
  observer.disconnect();
}

const observer = new MutationObserver(keep);

/** Brings the latest moment's changes up to date. */
export const catchUp = () => keep(observer.takeRecords());

beforeCommand.push(({ mark, selector }) => {
  if (!mark) return;
  catchUp();
  const latest = moments[moments.length - 1];
  if (latest?.mark[1] === mark[1]) return void (latest.selector = selector);
  const roots = shadowRoots();
  if (!roots) return;
  /** @type {Moment} */
  const moment = { mark, selector, changes: [], size: 0, states: [], url: location.href, scroll: `${scrollX} ${scrollY}` };
  push(/** @type {Node[]} */ (roots), document);
  map(roots, (root) => {
    observer.observe(root, { subtree: true, childList: true, attributeOldValue: true, characterDataOldValue: true });
    map(queryIn(root, "input,textarea,option:checked,dialog:modal,[popover]:popover-open"), (/** @type {any} */ e) => push(moment.states, [e, e.value, e.checked]));
  });
  if (latest?.mark[0] === mark[0]) { // Only a step's last attempt is shown.
    moments.length--;
    map(latest.changes, keep);
  }
  if (moments.length === maxMoments) {
    map(moments, (_, i) => (moments[i] = moments[i + 1]));
    moments.length--;
  }
  push(moments, moment);
});

whenFound.push((element, selector) => {
  const latest = moments[moments.length - 1];
  if (latest?.selector === selector) latest.target ??= element;
});
