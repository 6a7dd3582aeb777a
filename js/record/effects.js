// Watches what an action does to the page, and suggests the check that would notice if it did not.

import { members } from "../core/builtins.js";
import { isInSight } from "../dom/state.js";
import { neverShown, normalise, shownText } from "../dom/text.js";
import { allElements, closest, selfAndAncestors } from "../dom/tree.js";
import { roleOf } from "../aria/roles.js";
import { controlRole } from "../locate/candidates.js";
import { goString } from "../locate/spell.js";
import { afresh, locate, send } from "./channel.js";

/** How long after an action a change still counts as its effect, and how often the page is read meanwhile. */
const patience = 5000, interval = 150;

/** A text that the next run will not repeat, or that only says to wait. */
const passing = /\d:\d\d|\d[/.-]\d+[/.-]\d|\d{5}|(?=[a-f]*\d)[a-f\d]{8}|\d ?(ms|%)|\b(ago|just now)\b|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d|(…|\.\.\.)$|^(loading|please wait)\b/i;

/**
 * @typedef {object} Watch
 * @property {Set<string>} texts what the page showed before
 * @property {Set<Element>} dialogs those that were open before
 * @property {{element: Element, locator: string}[]} leavers what may go away, the most telling first
 * @property {Set<Node>} touched what has changed since, with all that is inside
 * @property {Map<Element, Set<string>>} seen the texts that each element has had since
 * @property {number} until
 * @property {boolean} due whether there are changes that have not been read
 * @property {boolean} [goesOn] whether the action is an edit, of which a replay makes only the last state
 * @property {boolean} [stands] whether the last suggestion is for a message, which holds even if it has gone since
 * @property {boolean} [arrived] whether the action was in the document before this one
 */

/** @type {Watch | undefined} */
let watch;

const observer = new MutationObserver(note);

/** @param {MutationRecord[]} records */
function note(records) {
  for (const { type, target, addedNodes } of records) {
    for (const node of type === "childList" ? addedNodes : [target]) touch(node.nodeType === 3 ? node.parentNode : node);
    touch(null);
  }
}

/** @param {Node | null} node what has changed, or null if something has only gone */
export function touch(node) {
  if (!watch) return;
  if (node) watch.touched.add(node);
  if (!watch.due) setTimeout(suggest, interval);
  watch.due = true;
}

/** @param {Element} element */
const isDialog = (element) => members(element).matches("dialog, [role=dialog], [role=alertdialog]");

/** @param {Element} element */
function ownText(element) {
  let text = "";
  for (const node of members(element).childNodes) if (node.nodeType === 3) text += node.nodeValue;
  return neverShown.test(members(element).localName) ? "" : normalise(text);
}

/** @param {Element} element */
const shows = (element) => members(element).checkVisibility({ visibilityProperty: true });

/** @param {Pick<Watch, "texts"> & Partial<Watch>} start */
function begin(start) {
  watch = { dialogs: new Set(), leavers: [], touched: new Set(), seen: new Map(), until: performance.now() + patience, due: false, ...start };
  observer.disconnect();
  for (const root of [document, ...afresh(allElements).map((element) => members(element).shadowRoot)]) {
    if (root) observer.observe(root, { subtree: true, childList: true, characterData: true, attributes: true });
  }
}

/** Makes the last suggestion for the action before. Call it before Go is told of the next one. */
export function endWatch() {
  note(observer.takeRecords());
  suggest();
  observer.disconnect();
  watch = undefined;
}

/**
 * Starts to watch for the effect of an action that the page has not had yet.
 * @param {Element} element what is acted on
 * @param {string} locator
 */
export function watchEffect(element, locator) {
  const all = afresh(allElements), texts = new Set(all.filter((e) => ownText(e) && shows(e)).map(ownText));
  const dialogs = all.filter((e) => isDialog(e) && shows(e));
  begin({ texts, dialogs: new Set(dialogs), leavers: [...dialogs.map((e) => ({ element: e, locator: locate(e) })), { element, locator }] });
  send("before", { texts: [...texts].slice(0, 3000).map((text) => text.slice(0, 200)) });
}

/** Gives the watch its full time again, for an action that goes on. */
export function keepWatching() {
  if (watch) Object.assign(watch, { until: performance.now() + patience, goesOn: true });
}

/**
 * Watches this document as the effect of an action in the one before.
 * @param {string[]} texts what that one showed
 */
export function watchArrival(texts) {
  if (watch) return;
  begin({ texts: new Set(texts), arrived: true });
  touch(document.documentElement);
}

/**
 * What stands for a new text, and how telling that is: the lower the better.
 * @param {Element} element
 * @returns {{element: Element, rank: number} | null}
 */
function ranked(element) {
  const around = (/** @type {RegExp} */ roles) => closest(element, (e) => roles.test(roleOf(e)));
  if (around(/^(tooltip|timer|marquee|progressbar)$/) || /** @type {HTMLElement} */ (members(element)).isContentEditable) return null;
  const alert = around(/^alert$/), status = around(/^status$/), heading = around(/^heading$/);
  if (alert) return { element: alert, rank: 0 };
  if (status) return { element: status, rank: 2 };
  if (heading) return { element: heading, rank: 3 };
  return { element, rank: (around(controlRole) ? 6 : 4) + (/\p{L}/u.test(ownText(element)) ? 0 : 1) };
}

/**
 * @param {Watch} w
 * @returns {{element: Element, rank: number, text?: string}[]} what has appeared, the most telling first
 */
function newcomers(w) {
  const found = [];
  for (const element of allElements()) {
    const own = ownText(element), opened = isDialog(element) && !w.dialogs.has(element);
    if (!opened && (!own || w.texts.has(own) || w.texts.has(own.slice(0, 200)))) continue;
    // What shows although nothing has changed it is only under the pointer.
    if (!shows(element) || !selfAndAncestors(element).some((e) => w.touched.has(e)) || !isInSight(element)) continue;
    const had = w.seen.get(element) ?? new Set();
    w.seen.set(element, had.add(own));
    const rank = opened ? null : ranked(element), text = rank && normalise(shownText(rank.element));
    if (opened) found.push({ element, rank: 1 });
    else if (rank && text && !passing.test(text) && isInSight(rank.element)) found.push({ ...rank, text, rank: rank.rank + (had.size > 3 ? 9 : 0) });
    if (found.length > 200) break;
  }
  return found.sort((a, b) => a.rank - b.rank);
}

/** @param {string} locator */
const isFragile = (locator) => /\.(ByCSS|Nth|First)\(/.test(locator);

/** @param {Watch} w */
function bestCheck(w) {
  const located = afresh(() => newcomers(w)).slice(0, 5).map((newcomer) => ({ ...newcomer, locator: locate(newcomer.element) })).filter(({ locator }) => locator);
  const best = located.find(({ locator }) => !isFragile(locator)) ?? located.find(({ locator }) => !/\.(Nth|First)\(/.test(locator));
  const gone = w.leavers.find(({ element, locator }) => locator && !isFragile(locator) && !(members(element).isConnected && shows(element)));
  if (gone && isDialog(gone.element) && (!best || best.rank > 2) && !afresh(allElements).some((e) => isDialog(e) && shows(e))) return { check: "hidden", locator: gone.locator };
  if (best) {
    const isQuoted = !best.text || best.locator.includes(goString(best.text));
    return { check: isQuoted ? "visible" : "text", locator: best.locator, text: best.text, alert: best.rank === 0, isMessage: best.rank === 0 || best.rank === 2 };
  }
  // An element that was drawn again has a twin in its place.
  const hasTwin = gone && afresh(allElements).filter((e) => members(e).localName === members(gone.element).localName && shows(e) &&
    members(e).textContent === members(gone.element).textContent).slice(0, 20).some((e) => locate(e) === gone.locator);
  return gone && !hasTwin ? { check: "hidden", locator: gone.locator } : null;
}

function suggest() {
  if (!watch?.due) return;
  watch.due = false;
  if (performance.now() > watch.until + interval) {
    observer.disconnect();
    return;
  }
  const check = bestCheck(watch);
  if (!check && watch.stands) return;
  watch.stands = !watch.goesOn && !!check?.isMessage;
  send("effect", { ...check, arrived: watch.arrived }); // One without a locator takes back the last.
}
