// What has changed since each of the last few actions, so that ondemand/snapshot_past.js can show the
// page as it was if the spec fails. Nothing is copied until then.

import { globals, map, native, push, queryIn } from "../core/builtins.js";
import { beforeCommand } from "../core/operations.js";
import { whenFound } from "../find/select.js";
import { shadowRoots } from "./changes.js";

/**
 * The start of an action.
 * @typedef {object} Moment
 * @property {number[]} mark the numbers of the step and of its attempt
 * @property {MutationRecord[][]} changes those from then until the next moment
 * @property {number} size what they keep alive, counted in nodes
 * @property {[Element, string, boolean][]} states the value and checkedness of what an observer cannot follow
 * @property {string} url
 * @property {string} scroll
 * @property {unknown} selector
 * @property {Element} [target]
 */

const maxMoments = 5, maxSize = 50000, charactersPerNode = 200;
const { construct } = Reflect, { deref } = WeakRef.prototype, { getElementsByTagName } = Element.prototype;

/** @type {WeakRef<Moment[]> | undefined} */
let log;
/**
 * What keeps the log alive, and with it removed nodes. It is null once the page watches what is collected, as a test for a leak does.
 * @type {{moments?: Moment[]} | null}
 */
let anchor = {};

/** @returns {Moment[]} the oldest first */
export const recentMoments = () => (log && native.apply(deref, log, [])) ?? [];

globals.WeakRef = WeakRef.prototype.constructor = new Proxy(WeakRef, {
  construct: (target, args, newTarget) => ((anchor = null), construct(target, args, newTarget)),
});
FinalizationRegistry.prototype.register = new Proxy(FinalizationRegistry.prototype.register, {
  apply: (target, self, args) => ((anchor = null), native.apply(target, self, args)),
});

/** @param {MutationRecord[]} records */
function keep(records) {
  const moments = recentMoments(), latest = moments[moments.length - 1];
  if (!latest) return observer.disconnect();
  if (records.length) push(latest.changes, records);
  map(records, ({ oldValue, removedNodes }) => {
    latest.size += 1 + (oldValue?.length ?? 0) / charactersPerNode;
    map(removedNodes, (/** @type {any} */ node) => {
      latest.size += node.nodeType === 1 ? native.apply(getElementsByTagName, node, ["*"]).length : 0;
      latest.size += (node.textContent?.length ?? 0) / charactersPerNode;
    });
  });
  if (latest.size > maxSize) moments.length = 0;
}

const observer = new MutationObserver(keep);

/** Brings the latest moment's changes up to date. */
export const catchUp = () => keep(observer.takeRecords());

/** Whether the latest command had a mark. One that has none leaves the log alone, since reading a WeakRef keeps its target for the task. */
let marked = false;

beforeCommand.push(({ mark, selector }) => {
  marked = !!mark;
  if (!mark) return;
  catchUp();
  const moments = recentMoments(), latest = moments[moments.length - 1];
  if (latest?.mark[1] === mark[1]) return void (latest.selector = selector);
  const roots = shadowRoots();
  if (!roots) return;
  if (latest?.mark[0] === mark[0]) { // Only a step's last attempt is shown.
    moments.length--;
    map(latest.changes, keep);
  }
  /** @type {Moment} */
  const moment = { mark, selector, changes: [], size: 0, states: [], url: location.href, scroll: `${scrollX} ${scrollY}` };
  push(/** @type {Node[]} */ (roots), document);
  map(roots, (root) => {
    observer.observe(root, { subtree: true, childList: true, attributeOldValue: true, characterDataOldValue: true });
    map(queryIn(root, "input,textarea,option:checked,dialog:modal,[popover]:popover-open"), (/** @type {any} */ e) => push(moment.states, [e, e.value, e.checked]));
  });
  if (moments.length === maxMoments) {
    map(moments, (_, i) => (moments[i] = moments[i + 1]));
    moments.length--;
  }
  push(moments, moment);
  log = new native.WeakRef(moments);
  if (anchor) anchor.moments = moments;
});

whenFound.push((element, selector) => {
  if (!marked) return;
  const moments = recentMoments(), latest = moments[moments.length - 1];
  if (latest?.selector === selector) latest.target ??= element;
});
