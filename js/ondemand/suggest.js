// Why a selector found nothing, and what its author may have meant.

import { filter, first, includes, join, map, members, native, push, queryIn, split, trim } from "../core/builtins.js";
import { clip, isElement } from "../core/problem.js";
import { describeWithText, normalise, rawText } from "../dom/text.js";
import { allElements, renderedChildren } from "../dom/tree.js";
import { hiddenFromAccessibility } from "../aria/hidden.js";
import { accessibleName, labelTexts } from "../aria/names.js";
import { roleOf } from "../aria/roles.js";
import { innermostWithText, queryPiercing, splitCSS } from "../find/query.js";
import { refiners } from "../find/refine.js";
import { findAll, finders, withRole } from "../find/select.js";
import { locatorFor } from "../locate/locator.js";
import { quoteOnlyWholeTexts } from "../locate/steady.js";
import { whyHidden, whyInaccessible } from "./why_hidden.js";

/** @import { Selector } from "../find/select.js" */
/** @import { Hint } from "./diagnose.js" */

/**
 * How many single edits, a swap of neighbours among them, turn one text into another.
 * @param {string} a
 * @param {string} b
 */
function editDistance(a, b) {
  let older = [0], old = map({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, old] = [old, row];
  }
  return old[b.length];
}

/**
 * The distinct candidates that resemble the wanted text, the closest first.
 * @param {string} wanted
 * @param {ArrayLike<string>} candidates
 * @param {number} [within] the largest edit distance, as a fraction of the longer text
 */
function nearest(wanted, candidates, within = 0.4) {
  const a = wanted.toLowerCase().slice(0, 80);
  const scored = map([...new native.Set(filter(candidates, (text) => text && text.length < 300))].slice(0, 5000), (text) => {
    const b = text.toLowerCase().slice(0, 80);
    const [short, long] = a.length < b.length ? [a, b] : [b, a];
    const contained = short.length > 2 && long.includes(short) && (short === a || short.length * 2 > long.length);
    return { text, score: Math.min(editDistance(a, b) / long.length, contained ? 0.4 - (0.2 * short.length) / long.length : 1) };
  });
  return map(filter(scored, ({ score }) => score <= within).sort((x, y) => x.score - y.score), ({ text }) => text);
}

/** @param {string} name */
const attributeValues = (name) => map(allElements(), (element) => members(element).getAttribute(name) ?? "");

const classNames = () => split(join(attributeValues("class"), " "), /\s+/);

const textHolders = () => filter(allElements(), (e) => e.localName === "input" || first(renderedChildren(e), (n) => n.nodeType === 3 && trim(rawText(n))));
const textOf = (/** @type {Element} */ element) => normalise(rawText(element));
const shortTexts = () => map(textHolders(), textOf);

let testID = "data-testid";

/** @param {string} attribute the one that ByTestID reads, for the locators in hints */
export function useTestID(attribute) {
  testID = attribute || testID;
}

/**
 * A hint with a locator for each element.
 * @param {string} kind
 * @param {Element[]} elements
 * @returns {Hint[]}
 */
export function locatorsHint(kind, elements) {
  quoteOnlyWholeTexts();
  const locators = filter(map(filter(elements, isElement), (element) => locatorFor(element, testID)?.go ?? ""), (go) => go);
  return locators.length ? [[kind, ...locators]] : [];
}

/**
 * CSS for an element within its own tree, short if it can be.
 * @param {Element} element
 * @returns {string}
 */
function selectorFor(element) {
  const tag = CSS.escape(members(element).localName), id = members(element).getAttribute("id");
  const named = filter(["name", "title", "src"], (name) => members(element).getAttribute(name));
  const candidates = [...(id ? ["#" + CSS.escape(id)] : []), tag, ...map(named, (name) => `${tag}[${name}="${members(element).getAttribute(name)?.replace(/["\\\n]/g, "\\$&")}"]`)];
  const unique = first(candidates, (css) => css.length < 80 && queryIn(members(element).getRootNode(), css)[0] === element);
  if (unique) return unique;
  const parent = members(element).parentElement;
  const siblings = filter(members(/** @type {Element} */ (members(element).parentNode)).children, (e) => e.localName === members(element).localName);
  return (parent ? selectorFor(parent) + " > " : "") + `${tag}:nth-of-type(${siblings.indexOf(element) + 1})`;
}

/**
 * A selector that leads from the document to an element, ending in " >>> ".
 * @param {Element} host
 * @returns {string}
 */
export function pathThroughShadows(host) {
  const outer = /** @type {ShadowRoot} */ (members(host).getRootNode()).host;
  return (members(host).getRootNode() === document ? "" : pathThroughShadows(outer)) + selectorFor(host) + " >>> ";
}

/** @param {string} css */
function countCSS(css) {
  try {
    return queryPiercing(css).length;
  } catch {
    return 0;
  }
}

/**
 * @param {string} css
 * @returns {Hint[]}
 */
function hintsForCSS(css) {
  const inner = trim(splitCSS(css, ">>>").pop() ?? "");
  const host = first(allElements(), (e) => members(e).shadowRoot && queryIn(/** @type {ShadowRoot} */ (e.shadowRoot), inner).length);
  if (host) return [["inShadow", pathThroughShadows(host) + inner]];

  const parts = /#([\w-]+)|\.([\w-]+)|\[([\w-]+)=["']?([^"'\]]*)["']?\]|(?<![\w:(-])([a-zA-Z][\w-]*)/g;
  /** @type {string[]} */
  const repairs = [];
  for (const { 0: part, 1: id, 2: className, 3: attribute, 4: value, 5: tag, index } of css.matchAll(parts)) {
    const word = id ?? className ?? value ?? tag;
    /** @type {(prefix: string, names: string[]) => string[]} */
    const spelled = (prefix, names) => map(nearest(word, names), (name) => prefix + CSS.escape(name));
    const others = attribute
      ? map(nearest(word, attributeValues(attribute)), (text) => `[${attribute}=${native.quote(text)}]`)
      : [...(className ? [] : spelled("#", attributeValues("id"))), ...spelled(".", classNames()), ...(className ? spelled("#", attributeValues("id")) : []),
        ...(tag ? spelled("", map(allElements(), (e) => members(e).localName)) : [])];
    if (countCSS(part)) continue;
    for (const other of others.slice(0, 20)) {
      const repaired = css.slice(0, index) + other + css.slice(index + part.length);
      if (countCSS(repaired)) push(repairs, repaired);
    }
  }
  if (repairs.length) return [["selectors", ...repairs.slice(0, 3)]];
  if (innermostWithText(normalise(css), true).length) return [["isText", css]];
  for (let end = css.length - 1; end > 0; end--) {
    const prefix = trim(css.slice(0, end));
    const count = /[ .#:[>]/.test(css[end]) ? countCSS(prefix) : 0;
    if (count) return [["partly", prefix, "" + count, describeWithText(queryPiercing(prefix)[0])]];
  }
  return [];
}

/**
 * A hint that lists the candidates most like the wanted text, if there are any.
 * @param {string} kind what the message calls them, such as "labels"
 * @param {string} wanted
 * @param {ArrayLike<string>} candidates
 * @param {number} [within]
 * @returns {Hint[]}
 */
function nearestHint(kind, wanted, candidates, within) {
  const found = filter(nearest(wanted, candidates, within), (text) => text !== wanted);
  return found.length ? [["nearest", kind, "" + found.length, ...map(found.slice(0, 5), (text) => clip(text, 80))]] : [];
}

/**
 * nearestHint for the texts of elements, and then locators for the few whose text is nearest of all.
 * @param {string} kind
 * @param {string} wanted
 * @param {ArrayLike<Element>} elements
 * @param {(element: Element) => string} read
 * @param {number} [within]
 * @returns {Hint[]}
 */
function nearMisses(kind, wanted, elements, read, within) {
  const texts = map(elements, read), hint = nearestHint(kind, wanted, texts, within), best = hint[0]?.[3];
  return hint.length ? [...hint, ...locatorsHint("paste", filter(elements, (_, i) => texts[i] !== wanted && clip(texts[i], 80) === best).slice(0, 3))] : [];
}

/** Roughly what a pattern's matches look like. It ends in a space, so that nearestHint takes no text for the pattern itself. */
const wordsOf = (/** @type {string} */ pattern) => pattern.replace(/\\d/g, "0").replace(/\\s/g, " ").replace(/\\[a-z]|[\\^$*+?()]/gi, "") + " ";

/**
 * A hint for a pattern that is written as a literal, or that would match in another case.
 * @param {string} pattern
 * @param {() => ArrayLike<Element>} inAnyCase
 * @returns {Hint | undefined}
 */
function patternHint(pattern, inAnyCase) {
  if (/^\/.+\/[gimsu]*$/.test(pattern)) return ["patternLiteral"];
  const found = inAnyCase();
  return found.length ? ["otherCase", describeWithText(found[0])] : undefined;
}

/** @type {Record<string, (selector: Selector) => Hint[]>} */
const hintsByKind = {
  css: ({ value }) => hintsForCSS(value),
  xpath({ value }) {
    const known = [...shortTexts(), ...attributeValues("id"), ...classNames()];
    const literal = first(map([...value.matchAll(/'([^']*)'|"([^"]*)"/g)], (m) => trim(m[1] ?? m[2])), (text) => text && !includes(known, text));
    return literal ? nearestHint("values", literal, known) : [];
  },
  role: ({ value }) => nearestHint("roles", value, map(filter(allElements(), (e) => !hiddenFromAccessibility(e)), roleOf), 1),
  text: ({ value }) => nearMisses("texts", value, textHolders(), textOf),
  label({ value }) {
    if (includes(map(attributeValues("placeholder"), normalise), value)) return [["isPlaceholder", value]];
    if (first(allElements(), (e) => e.localName === "label" && normalise(rawText(e)) === value)) return [["looseLabel"]];
    return nearMisses("labels", value, allElements(), (e) => normalise(labelTexts(e)[0] ?? ""), 1);
  },
  attribute: ({ value, attribute = "" }) => nearMisses(attribute + " values", value, allElements(), (e) => normalise(members(e).getAttribute(attribute) ?? ""), 1),
};
hintsByKind.textContains = hintsByKind.text;
hintsByKind.textMatching = ({ value }) => nearMisses("texts", wordsOf(value), textHolders(), textOf);
hintsByKind.labelContains = hintsByKind.label;
hintsByKind.testID = hintsByKind.attribute;

/**
 * @param {Selector} selector
 * @returns {Hint[]}
 */
export function whyMissing(selector) {
  const refine = selector.refine ?? [];
  /** @type {(found: ArrayLike<Element>, count: number) => ArrayLike<Element>} */
  const refined = (found, count) => {
    for (let i = 0; i < count; i++) found = refiners[refine[i].kind](found, refine[i]);
    return found;
  };
  if (findAll(selector).length) return [["late"]];
  if (selector.kind === "role") {
    /** @type {ArrayLike<Element>} */
    let shownOrNot = withRole(selector.value);
    for (const r of refine) if (r.kind !== "visible") shownOrNot = refiners[r.kind](shownOrNot, r);
    const hidden = shownOrNot[0];
    if (hidden && hiddenFromAccessibility(hidden)) return [["skipped", describeWithText(hidden)], ...whyInaccessible(hidden)];
  }
  const base = finders[selector.kind](selector);
  let step = 0;
  while (step < refine.length - 1 && refined(base, step + 1).length) step++;
  const excluded = base.length && /^(not|visible)/.test(refine[step].kind);
  const named = !excluded && first(refine, ({ kind }) => kind === "name");
  const sameName = named && first(allElements(), (e) => roleOf(e) && roleOf(e) !== selector.value && !hiddenFromAccessibility(e) && normalise(accessibleName(e)) === named.value && !/cell|row/.test(roleOf(e)));
  if (sameName && selector.kind === "role") return locatorsHint("otherRole", [sameName]);
  if (!base.length) {
    const hint = selector.kind === "textMatching" && patternHint(selector.value, () => finders.textMatching({ ...selector, anyCase: true }));
    return hint ? [hint] : (hintsByKind[selector.kind]?.(selector) ?? []);
  }

  const before = refined(base, step);
  const { kind, value, selector: inner } = refine[step];
  const hint = kind === "nameMatching" && patternHint(value, () => refiners.nameMatching(before, { ...refine[step], anyCase: true }));
  if (hint) return [hint];
  if (kind.startsWith("name")) {
    const names = nearMisses(selector.kind === "role" ? selector.value + " names" : "names", kind === "nameMatching" ? wordsOf(value) : value, before, (e) => normalise(accessibleName(e)), 1);
    if (names.length) return names;
  }
  if (inner && !findAll(inner).length) return [["innerMissing", kind], ...whyMissing(inner)];
  return [["narrowed", "" + step, "" + before.length, describeWithText(before[0])], ...(kind === "visible" && isElement(before[0]) ? whyHidden(before[0]) : [])];
}
