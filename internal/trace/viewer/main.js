// The viewer's entry: it builds the page, and moves the selection on clicks and keys.

import { showDetail } from "./detail.js";
import { byID, formatTime, make, plural, toggleButton } from "./dom.js";
import { hiddenKinds, openFolds, showRows } from "./folds.js";
import { failedStep, listEntries, steps, trace } from "./model.js";
import { buildStage, showPageAt } from "./stage.js";
import { buildOverview, placeInTime, rowOf } from "./timeline.js";
import { buildVideo, seekTo } from "./video.js";

const entries = listEntries();
const rows = entries.map(rowOf);
const totalTime = Math.max(entries[entries.length - 1].start, 1);
let selected = 0;

/** @param {number} index ignored if there is no such entry */
function select(index) {
  if (!entries[index]) return;
  const { fold, kind } = entries[index];
  if (fold && rows[index].hidden && !hiddenKinds.has(kind)) setOpen(fold, true);
  rows[selected].ariaSelected = "false";
  selected = index;
  rows[index].ariaSelected = "true";
  rows[index].scrollIntoView({ block: "nearest" });
  byID("entries").setAttribute("aria-activedescendant", rows[index].id);
  placeInTime(byID("cursor"), entries[index], totalTime);
  showDetail(entries[index], (entry) => select(entries.indexOf(entry)));
  showPageAt(entries[index]);
  seekTo(entries[index]);
}

/** @param {number} time */
function selectAt(time) {
  const index = entries.findLastIndex((entry, i) => entry.start <= time && !rows[i].hidden && !entry.under);
  if (index !== selected) select(Math.max(index, 0));
}

/**
 * @param {import("./model.js").Entry} fold
 * @param {boolean} open
 */
function setOpen(fold, open) {
  openFolds[open ? "add" : "delete"](fold);
  showRows(entries, rows);
}

/** Opens or shuts the fold that is selected, or that the selected entry is in. */
function toggleFold() {
  const entry = entries[selected];
  const fold = entry.assets ? entry : entry.fold;
  if (!fold || hiddenKinds.has("network")) return;
  select(entries.indexOf(fold));
  setOpen(fold, !openFolds.has(fold));
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const target = /** @type {Element} */ (event.target);
  if (target.matches?.("#player :is(input, select)")) return;
  if (target.matches?.("#detail, #detail .body") && /^(Arrow(Up|Down)|Home|End)$/.test(event.key)) return; // These keys scroll the details.
  if (event.key === "Enter" && !target.matches?.("button")) return toggleFold();
  const stepsOnly = /^Arrow(Left|Right)$/.test(event.key);
  const stops = rows.flatMap((row, i) => (row.hidden || (stepsOnly && !entries[i].step) ? [] : i));
  let index;
  if (/^(ArrowDown|ArrowRight|j)$/.test(event.key)) index = stops.find((i) => i > selected);
  else if (/^(ArrowUp|ArrowLeft|k)$/.test(event.key)) index = stops.findLast((i) => i < selected);
  else if (event.key === "Home") index = stops[0];
  else if (event.key === "End") index = stops.at(-1);
  else return;
  event.preventDefault();
  select(index ?? -1);
}

function buildHeader() {
  const verdict = trace.failed ? "Failed" : "Passed";
  document.title = `${verdict}: ${trace.spec}`;
  byID("spec").textContent = byID("spec").title = trace.spec;
  Object.assign(byID("verdict"), { textContent: verdict, className: `pill ${trace.failed ? "bad" : "good"}` });
  const started = new Date(trace.started);
  const when = isNaN(+started) ? [] : [started.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" })];
  byID("summary").textContent = [plural(steps.length, "step"), formatTime(trace.duration), ...when].join(" · ");
  byID("notes").append(...(trace.notes ?? []).map((note) => {
    const [, prose, command] = /^(.*? run: )(.+)$/s.exec(note) ?? [];
    return command ? make("li", "", prose, make("code", "", command)) : make("li", "", note);
  }));
}

function buildFilters() {
  for (const [kind, label] of [["step", "Steps"], ["network", "Network"], ["console", "Console"], ["server", "Server"]]) {
    const ofKind = entries.filter((entry) => entry.kind === kind && !entry.assets);
    if (kind === "server" && !ofKind.length) continue;
    const button = toggleButton([label, " ", make("span", "count", String(ofKind.length))], true, () => {
      const hide = button.ariaPressed === "true";
      button.ariaPressed = String(!hide);
      hiddenKinds[hide ? "add" : "delete"](kind);
      showRows(entries, rows);
      if (rows[selected].hidden) select(rows.findIndex((row, i) => i > selected && !row.hidden));
    });
    button.className = kind;
    byID("filters").append(button);
  }
}

buildHeader();
buildFilters();
buildOverview(entries, totalTime, select);
buildVideo(totalTime, selectAt);
buildStage(() => showPageAt(entries[selected]), onKey);
rows.forEach((row, index) => {
  row.addEventListener("click", () => {
    select(index);
    if (entries[index].assets) toggleFold();
  });
  byID("entries").append(row);
});
showRows(entries, rows);
addEventListener("keydown", onKey);
select(failedStep ? entries.findIndex((entry) => entry.step === failedStep) : trace.failed ? entries.length - 1 : 0);
byID("entries").focus({ preventScroll: true });
byID("entries").scrollTop += byID("entries").scrollTop && byID("entries").clientHeight / 2;
