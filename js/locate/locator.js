// The generator of locators: for an element, the Go locator that a careful person would write.

import { filter, first, map, members, push } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { closest, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { asScope, asTarget, costs, findableRole } from "./candidates.js";
import { finds, matches } from "./matches.js";
import { refined, spell } from "./spell.js";
import { wholesOf } from "./steady.js";

/** @import { Selector } from "../find/select.js" */
/** @import { Candidate } from "./candidates.js" */

/**
 * @typedef {object} Located
 * @property {string} go the Go expression, such as b.ByRole("button").WithName("Save")
 * @property {Selector} selector the same, for findAll
 * @property {boolean} fragile whether it rests on CSS or on a position
 * @property {string[]} quotes the page's texts of which it has all or a part
 */

/** @typedef {Candidate & {depth: number, element: Element}} Scope */

/** @param {string} testID */
const scopeReader = (testID) => (/** @type {Element} */ element) => asScope(element, testID);

/**
 * The descriptions of an element's ancestors, the cheapest first. Of two alike, the nearer is cheaper.
 * @param {Element} element
 * @param {string} testID
 */
function scopesAround(element, testID) {
  /** @type {Scope[]} */
  const scopes = [];
  map(selfAndAncestors(renderedParent(element)), (ancestor, depth) => {
    for (const { selector, cost } of cached(cached(scopeReader, testID), ancestor)) {
      push(scopes, { selector, cost: costs.scope + cost + Math.min(depth, 20) / 10, depth, element: ancestor });
    }
  });
  return scopes.sort((a, b) => a.cost - b.cost).slice(0, 40);
}

/** @type {(candidate: Candidate, scope: Candidate) => Candidate} */
const within = (candidate, scope) => ({ selector: refined(candidate.selector, "within", { selector: scope.selector }), cost: candidate.cost + scope.cost });

/**
 * Leaves out the dialog or landmark that holds a rival of the element.
 * @param {Candidate} candidate
 * @param {Element} element
 * @returns {Candidate | undefined}
 */
function outsideRivals({ selector, cost }, element) {
  const rival = first(matches(selector), (match) => match !== element) ?? null;
  const place = closest(rival, (e) => e !== rival && /^(dialog|alertdialog|navigation|banner|contentinfo|complementary|form|menu|listbox|table|grid|list)$/.test(findableRole(e)));
  return place ? { selector: refined(selector, "notwithin", { selector: { kind: "role", value: findableRole(place) } }), cost: cost + costs.outside } : undefined;
}

/**
 * @param {Element} element
 * @param {string} testID
 * @returns {Selector | undefined}
 */
function cheapest(element, testID) {
  /** @type {Selector | undefined} */
  let best;
  let limit = Infinity;
  /** @type {Scope[] | undefined} */
  let scopes;

  /**
   * Keeps the candidate if it is the best so far, by itself or with a position.
   * @param {Candidate | undefined} candidate
   * @returns {number} how many elements it finds, or 0 if it is too dear or misses the element
   */
  const consider = (candidate) => {
    if (!candidate || candidate.cost >= limit) return 0;
    const { selector, cost } = candidate, found = matches(selector);
    let index = 0;
    while (index < found.length && found[index] !== element) index++;
    if (index === found.length) return 0;
    // A position among few is steadier than one among many.
    const total = found.length === 1 ? cost : cost + costs.nth + 3 * Math.log2(found.length);
    if (total < limit) [best, limit] = [found.length === 1 ? selector : refined(selector, "nth", { number: index }), total];
    return found.length;
  };

  /** @type {Candidate[]} */
  const ambiguous = [];
  for (const own of asTarget(element, testID)) if (consider(own) > 1) push(ambiguous, own);
  for (let own of ambiguous.slice(0, 6)) {
    let count = matches(own.selector).length;
    if (own.selector.kind !== "role") {
      const visible = { selector: refined(own.selector, "visible"), cost: own.cost + costs.visible }, shown = consider(visible);
      if (shown && shown < count) [own, count] = [visible, shown];
    }
    if (own.cost + costs.scope >= limit) continue;
    /** @type {Scope[]} */
    const helpful = [];
    for (const scope of (scopes ??= scopesAround(element, testID))) {
      if (own.cost + scope.cost >= limit) break;
      const left = finds(scope.selector, scope.element) ? consider(within(own, scope)) : 0;
      if (left > 1 && left < count && helpful.length < 6) push(helpful, scope);
    }
    for (const inner of helpful) for (const outer of filter(helpful, ({ depth }) => depth > inner.depth)) consider(within(within(own, inner), outer));
    if (count < 10) consider(outsideRivals(own, element));
  }
  return best;
}

/**
 * @param {Selector} selector
 * @returns {boolean}
 */
function isFragile({ kind, refine = [] }) {
  return kind === "css" || !!first(refine, (r) => r.kind === "nth" || (r.selector && isFragile(r.selector)));
}

/**
 * @param {Selector} selector
 * @param {string[]} quotes
 */
function quotesOf(selector, quotes = []) {
  for (const { kind, value } of [selector, ...(selector.refine ?? [])]) {
    if (value && kind !== "role") map([value, ...(/Contains|containingText/.test(kind) ? wholesOf(value) : [])], (text) => push(quotes, text));
  }
  map(selector.refine ?? [], (r) => r.selector && quotesOf(r.selector, quotes));
  return quotes;
}

/**
 * The locator that finds this element of the document and no other. What it learns of the page is kept
 * until resetCaches, so outside a command call that first and afterwards.
 * @param {Element} element
 * @param {string} [testID] the attribute that ByTestID reads
 * @returns {Located | null} null if no locator reaches the element, as in a closed shadow root
 */
export function locatorFor(element, testID = "data-testid") {
  const selector = members(element).isConnected && cheapest(element, testID);
  return selector ? { go: spell(selector), selector, fragile: isFragile(selector), quotes: quotesOf(selector) } : null;
}
