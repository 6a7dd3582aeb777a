// Gathers hints on why a step failed. It runs once, when the failure's message is wanted.

import { filter, map, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { isInSight } from "../dom/state.js";
import { describeWithText } from "../dom/text.js";
import { allElements } from "../dom/tree.js";
import { whatDisables } from "../aria/states.js";
import { findAll, findBest } from "../find/select.js";
import { tellSecret } from "../page/secrets.js";
import { locatorsHint, pathThroughShadows, useTestID, whyMissing } from "./suggest.js";
import { suggestLabel, whyDisabled, whyHidden } from "./why_hidden.js";

/** @import { Selector } from "../find/select.js" */

/**
 * A hint's name, then its details. internal/explain/hints.go has the words for each name.
 * @typedef {string[]} Hint
 */

/**
 * Explains why the first match fails a check, and says if another match passes it.
 * @param {Selector} selector
 * @param {(element: Element) => unknown} passes
 * @param {(element: Element) => Hint[]} why
 */
function whyNot(selector, passes, why) {
  const found = findAll(selector), chosen = findBest(selector)[0];
  if (!chosen || passes(chosen)) return chosen ? [["late"]] : [];
  const other = map(found, (e) => !!passes(e)).indexOf(true);
  return [...why(chosen), ...(other > 0 && chosen === found[0] ? [["otherMatch", "" + other, "" + found.length]] : [])];
}

/** @type {Record<string, (selector: Selector) => Hint[]>} */
const diagnoses = {
  missing: whyMissing,
  ambiguous: (selector) => locatorsHint("paste", filter(findBest(selector), (_, i) => i < 10)),
  frameOnly: () => [], // Go says so if the frame is missing.
  hidden: (selector) => whyNot(selector, isInSight, (element) => [...whyHidden(element), ...suggestLabel(element)]),
  disabled: (selector) => whyNot(selector, (e) => !whatDisables(e), whyDisabled),
  present(selector) {
    const found = findAll(selector);
    return found.length ? [["present", "" + found.length, describeWithText(found[0])]] : [];
  },
};

reads.diagnose = ({ selector }, problem, testID) => {
  useTestID(testID);
  return diagnoses[problem](selector);
};
reads.frameSelectors = () => map(filter(allElements(), (e) => e.localName === "iframe" || e.localName === "frame").slice(0, 10), (e) => pathThroughShadows(e).slice(0, -5));

/** Tells Go of the secret fields, and gives the names and values in storage. */
reads.secrets = () => {
  map(allElements(), (element) => tellSecret(element));
  try {
    return map([localStorage, sessionStorage], (area) => map(native.keys(area).slice(0, 500), (key) => [key, native.text(area[key]).slice(0, 16384)]));
  } catch {
    return []; // The document has no storage.
  }
};
