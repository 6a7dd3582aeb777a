// The entries as a list, and as bars against time.

import { byID, formatTime, make } from "./dom.js";
import { severalTabs } from "./model.js";

/** @import { Entry } from "./model.js" */

const signs = { good: "✓", bad: "✕", warn: "!", plain: "–" };
/** @type {Record<string, string>} */
const kindSigns = { network: "⇅", console: "›", server: "≡" };

/**
 * @param {Entry} entry
 * @param {number} index
 */
export function rowOf(entry, index) {
  const { kind, tone, step } = entry;
  const sign = make("span", "sign", entry.assets ? "▸" : entry.under ? "↳" : (kindSigns[kind] ?? signs[tone]));
  sign.ariaHidden = "true";
  const row = make("div", `row ${kind} ${tone}`, sign, make("span", "name", entry.name), " ", make("span", "text", entry.text.slice(0, 200)), " ");
  if (entry.assets) row.classList.add("fold");
  if (entry.fold) row.classList.add("folded");
  if (entry.under) row.classList.add("under");
  if (step && severalTabs && step.tab) row.append(make("span", "tag", `tab ${step.tab}`), " ");
  if (step && step.attempts > 1) row.append(make("span", "tag", `×${step.attempts}`), " ");
  if (entry.status) row.append(make("span", step ? "spoken" : "status", entry.status), " ");
  if (step) row.append(make("span", "time", formatTime(entry.duration)));
  return Object.assign(row, { id: `entry-${index}`, role: "option", ariaSelected: "false" });
}

/**
 * @param {HTMLElement} element
 * @param {{start: number, duration: number}} span
 * @param {number} total
 */
export function placeInTime(element, { start, duration }, total) {
  element.style.left = `${(100 * Math.max(start, 0)) / total}%`;
  element.style.width = `${(100 * Math.max(duration, 0)) / total}%`;
  return element;
}

/**
 * @param {Entry[]} entries
 * @param {number} total
 * @param {(index: number) => void} choose
 */
export function buildOverview(entries, total, choose) {
  const magnitude = 10 ** Math.floor(Math.log10(total / 8));
  const interval = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= total / 10) ?? 10);
  for (let start = 0; start < total * 0.95; start += interval) {
    byID("ruler").append(placeInTime(make("span", "", formatTime(start)), { start, duration: Math.min(interval, total - start) }, total));
  }
  if (entries.some((entry) => entry.record)) document.querySelector("#overview .names")?.append(make("span", "", "Server"));
  entries.forEach((entry, index) => {
    if (entry.assets) return;
    const bar = placeInTime(make("div", `span ${entry.kind} ${entry.tone}`), entry, total);
    bar.title = `${entry.name} ${entry.text.slice(0, 200)}`;
    bar.addEventListener("click", () => choose(index));
    byID("lanes").append(bar);
  });
}
