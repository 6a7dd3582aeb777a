// The panel with the details of the selected entry.

import { byID, formatTime, make, plural } from "./dom.js";
import { argumentsOf, failedStep, severalTabs, steps, trace } from "./model.js";

/** @import { Body, Entry, LogRecord, Source } from "./model.js" */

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
 * Indents JSON without reading its values, since a large number would lose digits. Other text stays as it is.
 * @param {string} text
 */
function indented(text) {
  try {
    JSON.parse(text);
  } catch {
    return text;
  }
  let depth = 0;
  const line = () => `\n${"  ".repeat(Math.min(depth, 20))}`;
  return text.replace(/"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    return /^[{[,]$/.test(token) ? token + line() : /^[}\]]$/.test(token) ? line() + token : token === ":" ? ": " : token.trim();
  });
}

/**
 * @param {string} title
 * @param {Body | null} body
 */
function bodyBlock(title, body) {
  if (!body) return [];
  const text = body.text && Object.assign(make("pre", "body", indented(body.text)), { tabIndex: 0, role: "region", ariaLabel: title });
  return [make("h3", "", title), body.note && make("p", "empty", body.note), text];
}

/**
 * Buttons that select other entries.
 * @param {string} title
 * @param {Entry[]} entries
 * @param {(entry: Entry) => void} choose
 */
function links(title, entries, choose) {
  const buttons = entries.map((entry) => {
    const button = make("button", `${entry.kind} ${entry.tone}`, make("span", "name", entry.name), " ", make("span", "text", entry.text.slice(0, 200)), " ", make("span", "status", entry.status));
    button.addEventListener("click", () => choose(entry));
    return button;
  });
  return buttons.length ? [make("h3", "", title), make("div", "links", ...buttons)] : [];
}

/**
 * @param {LogRecord} record
 * @param {Entry} entry
 * @param {(entry: Entry) => void} choose
 */
function recordDetails({ message, attrs, source, serving }, { tone, related = [] }, choose) {
  const place = source.file && `${source.file.split(/[\\/]/).slice(-2).join("/")}:${source.line}`;
  return [
    message && make("pre", tone, message),
    facts((attrs ?? []).map(([key, value]) => [key, value || '""'])),
    ...links(serving ? "Logged while serving" : "In flight at the time", related, choose),
    serving && !related.length ? make("p", "empty", `Logged while serving ${serving}`) : "",
    place && make("p", "place", place),
  ];
}

/**
 * @param {Entry} entry
 * @param {(entry: Entry) => void} choose
 * @returns {(Node | string)[]}
 */
function detailsOf(entry, choose) {
  const { step, request, message, record, assets, tone, related = [] } = entry;
  if (record) return recordDetails(record, entry, choose);
  if (assets) return links("Loaded without an error", assets, choose);
  const error = trace.error && make("pre", "bad error", trace.error);
  if (step) {
    const result = step === failedStep && trace.error.includes(step.result) ? "" : step.result;
    return [sourceBlock(step.source), step === failedStep ? error : "", facts([["Arguments", argumentsOf(step).join(", ")], ["Result", result]])];
  }
  if (request) {
    return [
      facts([["URL", request.url], ["Failure", request.failure]]),
      ...bodyBlock("Request body", request.body),
      ...bodyBlock("Response body", request.responseBody),
      ...links("Logged while serving it", related.filter((other) => other.record?.serving), choose),
      ...links("Logged while it was in flight", related.filter((other) => !other.record?.serving), choose),
      ...headerList("Request headers", request.headers),
      ...headerList("Response headers", request.responseHeaders),
    ];
  }
  return message ? [make("pre", tone, message.text)] : [sourceBlock(trace.errorSource), error];
}

/**
 * @param {Entry} entry
 * @param {(entry: Entry) => void} choose selects another entry
 */
export function showDetail(entry, choose) {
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
  byID("detail").replaceChildren(head, ...detailsOf(entry, choose));
  byID("detail").scrollTop = 0;
}
