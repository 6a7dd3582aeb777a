// The other ways in which a person may read a name: in the case that CSS shows, and without decoration
// such as an icon font's glyph or the asterisk that CSS puts after a label.

import { first, native, trim } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { caseless, transformed } from "../dom/spelling.js";

/**
 * How names are being read.
 * @typedef {object} Reading
 * @property {boolean} [shown] text-transform applies
 * @property {boolean} [noIcons] icon fonts give no text
 * @property {RegExp} [generatedNeeds] what CSS generates counts only if it matches
 */

/** @type {Reading} */
let reading = {};

/** @type {Reading[]} */
const otherReadings = [{ shown: true }];
for (const shown of [false, true]) {
  otherReadings.push({ shown, noIcons: true }, { shown, noIcons: true, generatedNeeds: /[\p{L}\p{N}]/u });
}
/** A label is also known by its own words alone, without one such as "(required)" that CSS adds. */
const otherLabelReadings = [...otherReadings, { noIcons: true, generatedNeeds: /^$/ }, { shown: true, noIcons: true, generatedNeeds: /^$/ }];

/**
 * A piece of a name, as it is being read.
 * @param {string} text
 * @param {Element} element the element whose style applies to it
 * @param {Node} [node] its text node
 */
export function asRead(text, element, node) {
  if (reading.noIcons) text = withoutIcons(text, native.style(element));
  return reading.shown ? transformed(text, element, node) : text;
}

/**
 * The text of ::before or ::after, as it is being read.
 * @param {string} text
 * @param {CSSStyleDeclaration} style
 */
export function generatedAsRead(text, style) {
  if (reading.noIcons) text = withoutIcons(text, style);
  if (reading.generatedNeeds?.test(text) === false) return "";
  return !reading.shown ? text : style.textTransform === "uppercase" ? text.toUpperCase() : style.textTransform === "lowercase" ? text.toLowerCase() : text;
}

/**
 * An icon font has its glyphs at private code points, or draws one in place of a word such as "add_circle".
 * @param {string} text
 * @param {CSSStyleDeclaration} style
 */
function withoutIcons(text, style) {
  if (/^([a-z\d_]+|.)$/u.test(trim(text)) && /^[^,]*(icons?\b|icomoon|symbols|awesome)/i.test(style.fontFamily)) return " ";
  return text.replace(/\p{Co}[\ufe0e\ufe0f]?/gu, " ");
}

/**
 * Whether a check passes when names are read in one of the other ways.
 * @param {string} wanted
 * @param {string} written the name as it is written, which must hold all the characters of wanted
 * @param {() => unknown} check computes the name again
 * @param {boolean} [ofLabel]
 */
export function passesInOtherReading(wanted, written, check, ofLabel) {
  if (!wanted || !isSubsequence(cached(caseless, wanted), caseless(written))) return false;
  try {
    return !!first(ofLabel ? otherLabelReadings : otherReadings, (other) => {
      reading = other;
      return check();
    });
  } finally {
    reading = {};
  }
}

/**
 * Whether the characters of part, other than spaces, are in whole in the same order.
 * @param {string} part
 * @param {string} whole
 */
function isSubsequence(part, whole) {
  for (let i = 0, at = 0; i < part.length; i++) if (part[i] !== " " && !(at = whole.indexOf(part[i], at) + 1)) return false;
  return true;
}
