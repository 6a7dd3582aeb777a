// Which of a page's words and identifiers are likely to be the same on the next run, and which must not be shown.

import { filter, first, join, map, native, split, trim } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { normalise, rawText } from "../dom/text.js";
import { allElements } from "../dom/tree.js";

/** The longest text that a locator quotes whole, if it has a choice. */
export const longText = 50;

/** Hexadecimal ids, and runs in which letters and digits take turns. */
const hash = /(?<![a-z\d])(?=[a-f]*\d)[a-f\d]{6,}(?![a-z\d])|\d[a-z]+\d|[a-z]\d+[a-z]+\d|(?<![a-z])[a-z]{1,3}\d+[a-z]{2,}|\d{4,}/i;

/** Counts, amounts, dates and times. A number that ends a name, as in "Address line 2", is none of them. */
const quantity = /\d[.,:/-]\d|[([]\d+\+?[)\]]|\p{Sc} ?\d|\d ?[%\p{Sc}]|(^| )\d+ ?\p{L}|[:=#] ?-?\d|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d|\b(ago|just now)$/iu;

/** A state that a widget writes into its name. */
const stateInName = /\((?:un|not )?(?:checked|selected|pressed|expanded|collapsed|sorted)\)/i;

/**
 * Whether a text holds something that changes with the data or the time.
 * @param {string} text
 */
export function isVolatile(text) {
  return quantity.test(text) || hash.test(text) || stateInName.test(text);
}

/**
 * The words to know a long or volatile text by: the start of its longest stretch without a number.
 * @param {string} text
 * @returns {string} "" if there are none
 */
export function steadyPart(text) {
  if (cached(cuts, document).forbidden) return "";
  let part = "";
  for (const stretch of isVolatile(text) ? split(text.slice(0, 300).replace(stateInName, "0"), /[\w.,:/-]*\d[\w.,:/-]*|\b(?:\w+ ago|just now)$/) : [text.slice(0, 300)]) {
    const words = stretch.replace(/^[^\p{L}]+|[^\p{L}\p{M}]+$/gu, "");
    if (words.length > part.length && part.length < 12) part = words;
  }
  if (part.length > 32) part = trim((/^.{12,32}(?= )/u.exec(part) ?? /^.{0,32}\p{M}*/u.exec(part))?.[0] ?? "");
  if ((part.length < 4 && !/[^ -~]./.test(part)) || /[{}<>]|":/.test(part)) return "";
  cached(cuts, document).wholes.set(part, [...wholesOf(part).slice(0, 20), text]);
  return part;
}

/** @type {() => {wholes: Map<string, string[]>, forbidden: boolean}} */
const cuts = () => ({ wholes: new native.Map(), forbidden: false });

/** Has the rest of the command quote only whole texts, in which Go can still recognise a secret. */
export function quoteOnlyWholeTexts() {
  cached(cuts, document).forbidden = true;
}

/**
 * The texts that steadyPart has cut this one from. Only in those can Go recognise a secret.
 * @param {string} part
 */
export function wholesOf(part) {
  return cached(cuts, document).wholes.get(part) ?? [];
}

const generatorPrefix = /^(radix|headlessui|react-aria|react-select|base-ui|reka|mantine|chakra|downshift|floating-ui|rc[-_]|ember|ext-|yui|gwt-uid|cdk-|ng-|_ng|css-|sc-|jsx-|jss|emotion-|svelte-|astro-|styled-|makeStyles|tippy-|data-v-)/;

/**
 * Whether an id or a class reads as words that a person chose. One with a digit is taken for a counter or a hash.
 * @param {string} name
 */
export function isHandwritten(name) {
  if (name.length > 40 || !/^[a-z][a-z_-]*$/i.test(name) || generatorPrefix.test(name)) return false;
  if (/^[A-Za-z]+_[A-Za-z-]+__[\w-]{5}$/.test(name)) return false; // A CSS module: File_class__hash.
  return !first(split(name, /[_-]+/), (piece) => {
    const words = piece.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [];
    const scraps = filter(words, (word) => word.length < 3 && !/^(to|in|on|of|by|up|is|my|id|ok|no|go)$/i.test(word));
    return (words.length > 1 && scraps.length > 0) || first(words, (word) => /[^aeiouy]{5}|q[^ul]|[jvwxz][^aeiouy]{3}/i.test(word));
  });
}

/**
 * Whether a value that an author's code gave, such as a test id or a field's name, has a generated part.
 * @param {string} value
 */
export function hasGeneratedPart(value) {
  return hash.test(value) || generatorPrefix.test(value) || /[:«_][rR]_?[a-z\d]{1,4}[:»_]/.test(value);
}

/**
 * Whether a field holds a password. A "show password" button changes its type, but not its other attributes.
 * @param {Element} element
 */
export function isPassword(element) {
  if (element.localName !== "input") return false;
  const { type, labels } = /** @type {HTMLInputElement} */ (element);
  if (type !== "text") return type === "password";
  const words = [...map(["autocomplete", "name", "id", "placeholder", "aria-label"], (name) => element.getAttribute(name) ?? ""), ...map(labels ?? [], (label) => label.textContent ?? "")];
  return /passw(or)?d|passphrase|passcode|\bpwd\b/i.test(join(words, " "));
}

function shownPasswords() {
  const fields = /** @type {HTMLInputElement[]} */ (filter(allElements(), (e) => e.localName === "input" && isPassword(e)));
  // One that the page's own text has, such as "password", would be given away by masking it.
  return filter(map(fields, (field) => (field.type === "password" ? "" : normalise(field.value))), (value) => value && !normalise(rawText(allElements()[0])).includes(value));
}

/**
 * Masks the passwords that a "show password" button has revealed. A name includes the values of the fields in its element.
 * @param {string} text
 */
export function withoutPasswords(text) {
  for (const password of cached(shownPasswords, document)) text = join(split(text, password), "•••");
  return text;
}

/**
 * Whether a locator may quote a text. Go cannot spell half of a surrogate pair.
 * @param {string} text
 */
export function isQuotable(text) {
  return !!text && text.length <= 200 && text.isWellFormed() && withoutPasswords(text) === text;
}
