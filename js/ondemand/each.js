// Runs other reads on every match of a selector, all at one instant.

import { filter, map, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { isPromise, report, reportThrown, settle } from "../core/outcome.js";
import { describeWithText } from "../dom/text.js";
import { findAll, finders } from "../find/select.js";

/** @import { Command } from "../core/operations.js" */

/**
 * The outcome of a read, as _biloba.run would give it.
 * @param {Command} command
 */
function outcomeOf(command) {
  try {
    const result = reads[command.op](command, ...(command.args ?? []));
    return command.awaits && isPromise(result) ? settle(() => result) : report(result);
  } catch (error) {
    return reportThrown(error);
  }
}

// Gives a description of each match, and for each command its outcome on each match. It leaves the matches
// behind as a kind of selector, whose value is the index of one, or empty for all.
reads.each = ({ selector, awaits }, /** @type {string} */ kind, /** @type {Command[] | null} */ commands) => {
  const found = map(findAll(selector), (element) => element);
  finders[kind] = ({ value }) => (value ? filter([found[+value]], (element) => element?.isConnected) : found);
  const elements = map(found, describeWithText);
  const outcomes = map(commands ?? [], (command) => map(found, (_, i) => outcomeOf({ ...command, selector: { kind, value: "" + i } })));
  if (!awaits) return { elements, outcomes };
  return native.Promise.all(map(outcomes, (row) => native.Promise.all(row))).then((settled) => ({ elements, outcomes: settled }));
};

// Whether the selector still finds just the elements that reads.each left behind.
reads.sameMatches = ({ selector }, /** @type {string} */ kind) => {
  const before = finders[kind]?.({ kind, value: "" }), now = findAll(selector);
  return before?.length === now.length && !filter(now, (element, i) => element !== before[i]).length;
};
