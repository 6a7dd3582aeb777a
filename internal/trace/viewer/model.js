// The data that render.go writes, and the timeline's entries: steps, requests, console messages and log records in one list.

import { withFolds } from "./folds.js";

/**
 * @typedef {{file: string, line: number, text: string}} Source
 * @typedef {{url: string, width: number, height: number, rebuilt: boolean}} Snapshot
 * @typedef {{name: string, args: string[] | null, tab: number, source: Source, start: number, duration: number,
 *   attempts: number, outcome: string, result: string, snapshot: Snapshot | null}} Step
 * @typedef {{time: number, tab: number, type: string, text: string}} Message
 * @typedef {{text: string, note: string}} Body
 * @typedef {{time: number, level: string, message: string, attrs: [string, string][] | null, source: Source,
 *   serving: string, requests: number[] | null}} LogRecord
 * @typedef {{start: number, duration: number, method: string, url: string, status: number, failure: string,
 *   headers: Record<string, string> | null, responseHeaders: Record<string, string> | null,
 *   asset: string, body: Body | null, responseBody: Body | null}} Exchange
 * @typedef {{title: string, png: string}} Picture
 * @typedef {{spec: string, started: string, duration: number, failed: boolean, error: string, errorSource: Source,
 *   notes: string[] | null, steps: Step[] | null, console: Message[] | null, requests: Exchange[] | null,
 *   log: LogRecord[] | null, images: Picture[] | null, video: {time: number, tab: number, jpeg: string}[] | null,
 *   fonts: Record<string, string> | null, testID: string, pieces: string[], pages: (number[] | null)[]}} Trace
 */

/**
 * A line of the timeline.
 * @typedef {object} Entry
 * @property {"step" | "network" | "console" | "server" | "end"} kind
 * @property {"good" | "bad" | "warn" | "plain"} tone
 * @property {number} start
 * @property {number} duration
 * @property {string} name
 * @property {string} text
 * @property {string} status
 * @property {Step} [step]
 * @property {Message} [message]
 * @property {Exchange} [request]
 * @property {LogRecord} [record]
 * @property {Entry[]} [related] the requests that a record may belong to, or the records that may belong to a request
 * @property {Entry} [under] the request that a record is listed under
 * @property {Entry[]} [assets] the requests in a fold
 * @property {Entry} [fold] the fold that the entry is in
 */

/** @type {Trace} */
export const trace = JSON.parse(document.getElementById("data")?.textContent ?? "");
export const steps = trace.steps ?? [];
export const images = trace.images ?? [];
export const severalTabs = new Set(steps.map((step) => step.tab)).size > 1;

/** The step that failed the spec. A matcher that "did not match" may have been meant not to. */
export const failedStep = !trace.failed ? undefined
  : steps.findLast(({ source }) => source.line > 0 && source.file === trace.errorSource.file && source.line === trace.errorSource.line)
    ?? steps.findLast((step) => step.outcome === "failed");

/** @returns {Entry[]} in order of time, except that a log record follows its request */
export function listEntries() {
  /** @type {Entry[]} */
  const all = [];
  for (const step of steps) {
    const tone = step === failedStep || step.outcome === "failed" ? "bad" : step.outcome === "did not match" ? "plain" : "good";
    all.push({ kind: "step", tone, start: step.start, duration: step.duration, name: step.name, text: argumentsOf(step).join(", "), status: step.outcome, step });
  }
  for (const request of trace.requests ?? []) {
    // Chrome also calls a response aborted when the page does not read its body.
    const failed = request.failure && !(request.status && request.failure === "net::ERR_ABORTED");
    const tone = failed || request.status >= 400 ? "bad" : request.status ? "plain" : "warn";
    const status = failed ? "failed" : String(request.status || "pending");
    const duration = status === "pending" ? trace.duration - request.start : request.duration;
    all.push({ kind: "network", tone, start: request.start, duration, name: request.method, text: request.url.replace(/^https?:\/\/[^/]+/, ""), status, request, related: [] });
  }
  all.push(...logEntries(all.filter((entry) => entry.request)));
  for (const message of trace.console ?? []) {
    const tone = /^(error|uncaught|assert)$/.test(message.type) ? "bad" : /^warn/.test(message.type) ? "warn" : "plain";
    all.push({ kind: "console", tone, start: message.time, duration: 0, name: message.type, text: message.text, status: "", message });
  }
  const place = new Map(all.map((entry, i) => [entry, i]));
  /** @param {Entry} entry */
  const placeOf = (entry) => place.get(entry.under ?? entry) ?? 0;
  all.sort((a, b) => (a.under ?? a).start - (b.under ?? b).start || placeOf(a) - placeOf(b));
  const end = all.reduce((latest, entry) => Math.max(latest, entry.start + entry.duration), trace.duration);
  all.push({ kind: "end", tone: trace.failed ? "bad" : "good", start: end, duration: 0, name: trace.failed ? "Failed" : "Passed", text: trace.error, status: "" });
  return withFolds(all);
}

/**
 * @param {Entry[]} requests in the trace's order
 * @returns {Entry[]}
 */
function logEntries(requests) {
  return (trace.log ?? []).map((record) => {
    const tone = record.level.startsWith("ERROR") ? "bad" : record.level.startsWith("WARN") ? "warn" : "plain";
    const text = [record.message, ...(record.attrs ?? []).map((pair) => pair.join("="))].join(" ");
    const related = (record.requests ?? []).map((index) => requests[index]);
    // A record stays in its own place rather than move up past a step.
    const moves = related.length === 1 && !steps.some((step) => step.start > related[0].start && step.start < record.time);
    /** @type {Entry} */
    const entry = { kind: "server", tone, start: record.time, duration: 0, name: record.level, text, status: "", record, related, under: moves ? related[0] : undefined };
    for (const request of related) request.related?.push(entry);
    return entry;
  });
}

/**
 * A step's arguments, without the backquotes that messages put around a selector.
 * @param {Step} step
 */
export function argumentsOf(step) {
  return (step.args ?? []).map((arg, i) => (i ? arg : arg.replace(/^`([^`]*)`$/, "$1")));
}

/**
 * The HTML of a step's snapshot, put together from its pieces.
 * @param {Step} step
 */
export function pageOf(step) {
  return (trace.pages[steps.indexOf(step)] ?? []).map((index) => trace.pieces[index]).join("");
}
