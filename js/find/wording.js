// Whether an element has a text, a name or a label, as it is written or as a person reads it.

import { first, native } from "../core/builtins.js";
import { onResetCaches } from "../core/cache.js";
import { caseless } from "../dom/spelling.js";
import { normalise, rawText, transformedText } from "../dom/text.js";
import { accessibleName, labelTexts } from "../aria/names.js";
import { passesInOtherReading } from "../aria/spellings.js";

/** @type {Set<Element> | undefined} */
let readOtherwise;
onResetCaches(() => (readOtherwise = undefined));

/**
 * Whether the element has matched a string only as a person reads it, and not as it is written.
 * @param {Element} element
 */
export function matchedByReading(element) {
  return !!readOtherwise?.has(element);
}

/** @param {Element} element */
function noteReading(element) {
  (readOtherwise ??= new native.Set()).add(element);
  return true;
}

/** @type {(text: string, wanted: string, whole: boolean) => boolean} */
const fits = (text, wanted, whole) => (whole ? normalise(text) === wanted : normalise(text).includes(wanted));

/** @typedef {(element: Element, wanted: string, whole: boolean) => boolean} HasWording */

/** @type {HasWording} */
export const hasText = (element, wanted, whole) => {
  const written = normalise(rawText(element));
  if (whole ? written === wanted : written.includes(wanted)) return true;
  return fits(caseless(written), caseless(wanted), whole) && fits(transformedText(element), wanted, whole) && noteReading(element);
};

/** @type {HasWording} */
export const hasName = (element, wanted, whole) => {
  const written = accessibleName(element);
  return fits(written, wanted, whole) || (passesInOtherReading(wanted, written, () => fits(accessibleName(element), wanted, whole)) && noteReading(element));
};

/** @type {HasWording} */
export const hasLabel = (element, wanted, whole) => {
  const anyFits = (/** @type {string[]} */ texts) => first(texts, (text) => fits(text, wanted, whole)) !== undefined;
  const written = labelTexts(element);
  if (!written.length) return false;
  return anyFits(written) || (passesInOtherReading(wanted, "" + written, () => anyFits(labelTexts(element)), true) && noteReading(element));
};
