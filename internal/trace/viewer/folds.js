// Which rows of the list are in sight: the filters hide a kind, and a fold hides the assets that loaded.

import { plural } from "./dom.js";

/** @import { Entry } from "./model.js" */

/** Fewer assets than this between two steps are not worth a fold. */
const fewest = 3;

/**
 * Gathers the assets that loaded between two steps, and their routine log records, under one entry.
 * @param {Entry[]} entries in order
 * @returns {Entry[]}
 */
export function withFolds(entries) {
  /** @type {Entry[][]} */
  const runs = [[]];
  for (const entry of entries) {
    if (entry.step) runs.push([]);
    runs[runs.length - 1].push(entry);
  }
  return runs.flatMap((run) => {
    const troubled = new Set(run.flatMap((entry) => (entry.under && entry.tone !== "plain" ? entry.under : [])));
    const assets = new Set(run.filter((entry) => entry.request?.asset && entry.tone === "plain" && !troubled.has(entry)));
    if (assets.size < fewest) return run;
    /** @param {Entry} entry */
    const isRoutine = ({ record, tone, related }) => record && tone === "plain" && related?.length && related.every((request) => assets.has(request));
    const members = run.filter((entry) => assets.has(entry) || isRoutine(entry));
    const fold = foldOf([...assets]);
    for (const member of members) member.fold = fold;
    return run.flatMap((entry) => (entry === members[0] ? [fold, ...members] : entry.fold ? [] : entry));
  });
}

/**
 * @param {Entry[]} assets
 * @returns {Entry}
 */
function foldOf(assets) {
  const counts = new Map();
  for (const { request } of assets) counts.set(request?.asset, (counts.get(request?.asset) ?? 0) + 1);
  const text = [...counts].sort((a, b) => b[1] - a[1]).map(([kind, count]) => plural(count, kind)).join(", ");
  const { start } = assets[0];
  const end = assets.reduce((latest, asset) => Math.max(latest, asset.start + asset.duration), start);
  return { kind: "network", tone: "plain", start, duration: end - start, name: `${assets.length} assets`, text, status: "", assets };
}

/** @type {Set<string>} */
export const hiddenKinds = new Set();
/** @type {Set<Entry>} */
export const openFolds = new Set();

/**
 * @param {Entry[]} entries
 * @param {HTMLElement[]} rows
 */
export function showRows(entries, rows) {
  entries.forEach((entry, i) => {
    const folded = entry.fold !== undefined && !openFolds.has(entry.fold) && !hiddenKinds.has("network");
    rows[i].hidden = folded || hiddenKinds.has(entry.kind);
    if (!entry.assets) return;
    const open = openFolds.has(entry);
    rows[i].classList.toggle("open", open);
    rows[i].ariaLabel = `${entry.name}: ${entry.text}, ${open ? "unfolded" : "folded"}`;
  });
}
