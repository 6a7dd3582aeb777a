// The panel with the details of the selected entry.

import { byID, formatTime, make, plural } from "./dom.js";
import { argumentsOf, failedStep, severalTabs, steps, trace } from "./model.js";

/** @import { Entry, Source } from "./model.js" */

/** @param {Source} source */
function sourceBlock({ file, line, text }) {
  if (!file) return "";
  const place = make("span", "place", `${file.split(/[\\/]/).pop()}:${line}`);
  place.title = `${file}:${line}`;
  return make("div", "source", place, make("code", "", ...highlight(text.trim())));
}

/**
 * Colours the strings and calls of a line of Go.
 * @param {string} code
 */
function highlight(code) {
  return code.split(/("(?:[^"\\]|\\.)*"|`[^`]*`|\b\w+(?=\())/).map((part, i) => (i % 2 ? make("span", /^["`]/.test(part) ? "string" : "call", part) : part));
}

/** @param {[string, string][]} pairs those without a value are left out */
function facts(pairs) {
  return make("dl", "", ...pairs.flatMap(([name, value]) => (value ? [make("dt", "", name), make("dd", "", value)] : [])));
}

/**
 * @param {string} title
 * @param {Record<string, string> | null} headers
 */
function headerList(title, headers) {
  const pairs = Object.entries(headers ?? {});
  return pairs.length ? [make("h3", "", title), facts(pairs)] : [];
}

/**
 * @param {Entry} entry
 * @returns {(Node | string)[]}
 */
function detailsOf({ step, request, message, tone }) {
  const error = trace.error && make("pre", "bad error", trace.error);
  if (step) {
    const result = step === failedStep && trace.error.includes(step.result) ? "" : step.result;
    return [sourceBlock(step.source), step === failedStep ? error : "", facts([["Arguments", argumentsOf(step).join(", ")], ["Result", result]])];
  }
  if (request) {
    return [facts([["URL", request.url], ["Failure", request.failure]]), ...headerList("Request headers", request.headers), ...headerList("Response headers", request.responseHeaders)];
  }
  return message ? [make("pre", tone, message.text)] : [sourceBlock(trace.errorSource), error];
}

/** @param {Entry} entry */
export function showDetail(entry) {
  const { step, message } = entry;
  const tab = (step ?? message)?.tab;
  const measures = [
    step && `step ${steps.indexOf(step) + 1} of ${steps.length}`,
    severalTabs && tab && `tab ${tab}`,
    `at ${formatTime(entry.start)}`,
    entry.duration > 0 && `took ${formatTime(entry.duration)}`,
    step && step.attempts > 1 && plural(step.attempts, "attempt"),
  ];
  const status = entry.status && make("span", `pill ${entry.tone}`, entry.status);
  const head = make("div", "head", make("h2", "", entry.name), status, make("span", "measures", measures.filter(Boolean).join(" · ")));
  byID("detail").replaceChildren(head, ...detailsOf(entry));
  byID("detail").scrollTop = 0;
}
