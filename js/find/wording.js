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

/**
 * @param {string} text
 * @param {string | RegExp} wanted
 * @param {boolean} whole whether a string must be all of the text
 * @param {boolean} [anyCase]
 * @returns {boolean}
 */
export function fits(text, wanted, whole, anyCase) {
  text = normalise(text);
  if (typeof wanted !== "string") return wanted.test(text);
  if (anyCase) return fits(folded(text), folded(wanted), whole);
  return whole ? text === wanted : text.includes(wanted);
}

/** Both ways, so that ß, ẞ and SS become the same, and so do İ and i. */
const folded = (/** @type {string} */ text) => text.toLowerCase().replace(/i\u0307/g, "i").toUpperCase().normalize();

/** What a text must hold for another reading of it to be worth computing. A pattern rules nothing out. */
const lettersOf = (/** @type {string | RegExp} */ wanted) => (typeof wanted === "string" ? wanted : " ");

/** @typedef {(element: Element, wanted: string | RegExp, whole: boolean, anyCase?: boolean) => boolean} HasWording */

/** @type {HasWording} */
export const hasText = (element, wanted, whole, anyCase) => {
  const written = rawText(element);
  if (fits(written, wanted, whole, anyCase)) return true;
  if (typeof wanted === "string" && !fits(caseless(normalise(written)), caseless(wanted), whole)) return false;
  return fits(transformedText(element), wanted, whole, anyCase) && noteReading(element);
};

/** @type {HasWording} */
export const hasName = (element, wanted, whole, anyCase) => {
  const written = accessibleName(element);
  const nameFits = (name = accessibleName(element)) => fits(name, wanted, whole, anyCase);
  return nameFits(written) || (passesInOtherReading(lettersOf(wanted), written, nameFits) && noteReading(element));
};

/** @type {HasWording} */
export const hasLabel = (element, wanted, whole, anyCase) => {
  const anyFits = (/** @type {string[]} */ texts) => first(texts, (text) => fits(text, wanted, whole, anyCase)) !== undefined;
  const written = labelTexts(element);
  if (!written.length) return false;
  return anyFits(written) || (passesInOtherReading(lettersOf(wanted), "" + written, () => anyFits(labelTexts(element)), true) && noteReading(element));
};
