// The ways to describe one element by itself, and what each costs a reader and a maintainer.

import { filter, first, map, members, native, push, queryIn, trim } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { isElement } from "../core/problem.js";
import { neverShown, normalise, rawText } from "../dom/text.js";
import { allElements, renderedChildren } from "../dom/tree.js";
import { hiddenFromAccessibility } from "../aria/hidden.js";
import { accessibleName, labelTexts } from "../aria/names.js";
import { hasAuthorName, roleOf } from "../aria/roles.js";
import { passesInOtherReading } from "../aria/spellings.js";
import { ariaState } from "../aria/states.js";
import { cssFor } from "./css.js";
import { nameOf, textOf } from "./matches.js";
import { refined } from "./spell.js";
import { hasGeneratedPart, isQuotable, isVolatile, longText, steadyPart } from "./steady.js";

/** @import { Selector } from "../find/select.js" */

/**
 * A selector that is expected to match an element, perhaps among others.
 * @typedef {{selector: Selector, cost: number}} Candidate
 */

/** What each choice adds to a locator's cost. The cheapest locator that finds only its element wins. */
export const costs = {
  name: 0, label: 1, placeholder: 2, text: 3, testID: 4, attribute: 5, content: 6, role: 9,
  part: 6, long: 14, volatile: 18, numbered: 10, visible: 2, scope: 3, outside: 12, css: 26, nth: 60,
};

export const controlRole = /^(button|link|textbox|searchbox|checkbox|radio|switch|combobox|listbox|option|menuitem(checkbox|radio)?|tab|treeitem|slider|spinbutton)$/;
export const liveRole = /^(alert|status|log|timer|marquee|progressbar|meter|tooltip)$/;
/** One of many, known by what it holds. */
const recordRole = /^(row|listitem|article|treeitem)$/;
const landmarkRole = /^(dialog|alertdialog|form|search|navigation|main|banner|contentinfo|complementary|region|menu|menubar|listbox|tablist|tabpanel|toolbar|table|grid|treegrid|tree)$/;
const groupRole = /^(group|radiogroup|list|figure|feed|application|rowgroup|cell|gridcell|columnheader|rowheader)$/;

/**
 * The role by which ByRole finds the element, or "".
 * @param {Element} element
 */
export function findableRole(element) {
  const role = roleOf(element);
  return role && !hiddenFromAccessibility(element) ? role : "";
}

/** @param {Element} element */
export function hasOwnText(element) {
  return !neverShown.test(element.localName) && !!first(renderedChildren(element), function isText(/** @type {Node} */ child) {
    return isElement(child) ? child.localName === "slot" && !!first(renderedChildren(child), isText) : !!trim(rawText(child));
  });
}

/**
 * Whether the element's text is one phrase that its children hold in scraps, such as "1", "to" and "20".
 * @param {Element} element
 */
export function isPhrase(element) {
  const { children } = members(element);
  if (children.length < 2 || children.length > 9 || first(children, (e) => !/^(span|b|i|em|strong|small)$/.test(e.localName) || e.childElementCount || e.hasAttribute("role"))) return false;
  return textOf(element).length <= longText && !!first(children, (e) => /^\p{Ll}{1,2}$/u.test(textOf(e)));
}

/**
 * The shortest reading of a name or a label, which is the one without icons and the marks that CSS adds.
 * @param {() => string} read
 * @param {boolean} [ofLabel]
 */
export function plainest(read, ofLabel) {
  let best = normalise(read());
  if (best.length > 200) return best;
  passesInOtherReading(" ", best, () => {
    const other = normalise(read());
    if (other && other.length < best.length) best = other;
  }, ofLabel);
  return best;
}

/**
 * The candidates that quote a text: all of it, and its steady part if it is long or volatile.
 * @param {string} text
 * @param {number} cost
 * @param {(text: string) => Selector} whole
 * @param {(text: string) => Selector} [partly]
 * @returns {Candidate[]}
 */
function quoting(text, cost, whole, partly) {
  const penalty = (text.length > longText ? costs.long * Math.floor(text.length / longText) : 0) + (isVolatile(text) ? costs.volatile : 0);
  const part = penalty && partly ? steadyPart(text) : "";
  return [
    ...(isQuotable(text) ? [{ selector: whole(text), cost: cost + penalty }] : []),
    ...(partly && isQuotable(part) ? [{ selector: partly(part), cost: cost + costs.part }] : []),
  ];
}

/** @type {(kind: string, attribute?: string) => (value: string) => Selector} */
const by = (kind, attribute) => (value) => ({ kind, value, attribute });
/** @type {(selector: Selector, kind: string) => (value: string) => Selector} */
const having = (selector, kind) => (value) => refined(selector, kind, { value });

/**
 * @param {Element} element
 * @param {string} role
 */
function byName(element, role) {
  const base = by("role")(role);
  if (!nameOf(element)) return [];
  // Such a name is all that the element holds, with the values of its fields.
  const ofContent = !hasAuthorName(element) && (role === "row" || (/cell|header|treeitem/.test(role) && queryIn(element, "input, select, textarea, [role=group]").length));
  // ARIA gives these fields no role, so a reader would not expect one.
  const cost = members(element).matches("input:is([type=password], [type=file], [type^=date], [type=time], [type=month], [type=week])") ? costs.placeholder + 0.5 : costs.name;
  return ofContent ? [] : quoting(plainest(() => accessibleName(element)), cost, having(base, "name"), having(base, "nameContains"));
}

/**
 * @param {Element} element
 * @param {string} attribute
 * @returns {Candidate[]}
 */
function byTestID(element, attribute) {
  const id = members(element).getAttribute(attribute) ?? "";
  if (!isQuotable(id) || hasGeneratedPart(id)) return [];
  return [{ selector: by("testID", attribute)(id), cost: costs.testID + (/\d$/.test(id) ? costs.numbered : 0) }];
}

/** How many elements show each text. */
function textCounts() {
  /** @type {Map<string, number>} */
  const counts = new native.Map();
  map(filter(allElements(), hasOwnText), (element) => counts.set(textOf(element), (counts.get(textOf(element)) ?? 0) + 1));
  return counts;
}

/**
 * The texts inside an element that best tell it from others of its kind.
 * @param {Element} container
 * @returns {{text: string, cost: number}[]}
 */
function keyTexts(container) {
  /** @type {{text: string, cost: number}[]} */
  const keys = [];
  /** @type {(whole: string, cost: number) => void} */
  const add = (whole, cost) => {
    const text = whole.length > longText ? steadyPart(whole) : whole, shared = (cached(textCounts, document).get(whole) ?? 1) > 1;
    if (isQuotable(text)) push(keys, { text, cost: cost + (shared ? 2 : 0) + (isVolatile(text) || !/\p{L}/u.test(text) ? 8 : 0) });
  };
  let budget = 120;
  /** @type {(element: Element, titles: boolean) => void} */
  const visit = (element, titles) => {
    const role = roleOf(element);
    if (--budget < 0 || keys.length > 11 || neverShown.test(element.localName) || element.localName === "select" || liveRole.test(role)) return;
    titles ||= /^(heading|rowheader)$/.test(role) || /^(legend|caption)$/.test(element.localName);
    if (hasOwnText(element) && members(element).checkVisibility()) {
      const cost = (titles ? 0 : 1) + (role === "button" ? 2 : 0);
      // The words beside a row's buttons are a better key than they are with the buttons' text.
      const beside = members(element).querySelector("button, a, select, [role]") && first(renderedChildren(element), (child) => !isElement(child) && /\p{L}{2}/u.test(rawText(child)));
      if (beside) add(normalise(rawText(beside)), cost);
      add(textOf(element), cost + (beside ? 1 : 0));
    }
    const children = renderedChildren(element);
    for (let i = 0; i < children.length && budget > 0; i++) if (isElement(children[i])) visit(/** @type {Element} */ (children[i]), titles);
  };
  visit(container, false);
  return keys.sort((a, b) => a.cost - b.cost).slice(0, 3);
}

/**
 * Narrows a candidate by what its element holds. An exact text tells "Item 1" from "Item 10".
 * @param {Element} element
 * @param {Candidate} kind
 * @returns {Candidate[]}
 */
function byContent(element, { selector, cost }) {
  /** @type {Candidate[]} */
  const found = [];
  const keys = cached(keyTexts, element);
  for (const key of keys) {
    push(found, { selector: refined(selector, "containingText", { value: key.text }), cost: cost + key.cost });
    push(found, { selector: refined(selector, "containing", { selector: by("text")(key.text) }), cost: cost + key.cost + 0.5 });
  }
  if (keys.length > 1) push(found, { selector: refined(found[0].selector, "containingText", { value: keys[1].text }), cost: found[0].cost + keys[1].cost + 4 });
  const named = members(element).querySelector("[aria-label], img[alt]:not([alt=''])"), role = named && findableRole(named);
  if (named && role) map(byName(named, role), (inner) => push(found, { selector: refined(selector, "containing", { selector: inner.selector }), cost: cost + inner.cost + 5 }));
  return found;
}

/**
 * @param {Element} element
 * @returns {Candidate[]}
 */
function byCSS(element) {
  return map(cssFor(element), ([css, cost]) => ({ selector: by("css")(css), cost: costs.css + cost }));
}

/**
 * A card or a field's wrapper that has no name of any kind. The child that holds its caption tells it from the elements around it.
 * @param {Element} element
 * @returns {Candidate[]}
 */
function byCaption(element) {
  const { children, localName } = members(element);
  if (children.length > 12 || !/^(div|span|p)$/.test(localName)) return [];
  const caption = first(children, (child) => /^(h[1-6]|label|span|p|b|strong)$/.test(child.localName) && hasOwnText(child));
  return caption ? map(byCSS(element).slice(-1), ({ selector, cost }) => ({ selector: by("css")(`${selector.value}:has(> ${caption.localName})`), cost })) : [];
}

/** @param {Candidate[]} candidates */
const cheapestFirst = (candidates) => candidates.sort((a, b) => a.cost - b.cost);

/**
 * The ways to describe the element that a locator is for.
 * @param {Element} element
 * @param {string} testID the attribute that ByTestID reads
 */
export function asTarget(element, testID) {
  const role = findableRole(element), ids = byTestID(element, testID), css = byCSS(element);
  const control = controlRole.test(roleOf(element)), live = liveRole.test(role);
  const found = [...ids, ...css];
  const add = (/** @type {Candidate[]} */ more) => map(more, (candidate) => push(found, candidate));
  if (role) {
    const bare = by("role")(role), named = byName(element, role), level = role === "heading" && ariaState(element, "level");
    // A lone button is still known by its name. A message is known by its role, since its text is what a spec checks.
    const cost = live ? 2 : landmarkRole.test(role) ? costs.content : costs.role + (named.length ? 12 : control ? 0 : 8);
    add([...named, { selector: bare, cost }]);
    if (typeof level === "number") {
      add(map(named, (c) => ({ selector: refined(c.selector, "level", { number: level }), cost: c.cost + 5 })));
      add([{ selector: refined(bare, "level", { number: level }), cost: level === 1 ? costs.role : cost - 1 }]);
    }
    if (!control || !named.length) add(byContent(element, { selector: bare, cost: hasOwnText(element) ? costs.text + costs.part : recordRole.test(role) ? 1 : costs.content }));
  }
  if (labelTexts(element).length) add(quoting(plainest(() => labelTexts(element)[0] ?? "", true), costs.label, by("label"), by("labelContains")));
  for (const name of ["placeholder", "alt", "title"]) {
    add(quoting(normalise(members(element).getAttribute(name) ?? ""), name === "placeholder" ? costs.placeholder : costs.attribute, by("attribute", name)));
  }
  // The text of a field is its value.
  const editable = /** @type {HTMLElement} */ (members(element)).isContentEditable || /^(textbox|combobox|listbox)$/.test(role);
  if (!editable && (hasOwnText(element) || isPhrase(element))) {
    const text = textOf(element), figure = !control && !/\p{L}/u.test(text);
    // What is not a control is there to be checked, and then a test id is steadier than its text.
    add(quoting(text, (control || !ids.length ? costs.text : costs.attribute) + (figure ? (isVolatile(text) ? 7 : 25) : 0), by("text"), by("textContains")));
  } else if (!editable) {
    for (const kind of [...ids, ...css.slice(0, 2)]) add(byContent(element, { ...kind, cost: kind.cost + 2 }));
  }
  return cheapestFirst(found);
}

/**
 * The ways to describe an element as the place where another is.
 * @param {Element} element
 * @param {string} testID
 */
export function asScope(element, testID) {
  const role = findableRole(element), ids = byTestID(element, testID);
  const found = map(ids, (id) => ({ ...id, cost: id.cost - 2 }));
  const add = (/** @type {Candidate[]} */ more) => map(more, (candidate) => push(found, candidate));
  const record = recordRole.test(role), landmark = landmarkRole.test(role);
  if (record || landmark || groupRole.test(role) || controlRole.test(role) || liveRole.test(role)) {
    const bare = by("role")(role);
    add(map(byName(element, role), (c) => ({ ...c, cost: c.cost + (record || landmark || /group/.test(role) ? 0 : 4) })));
    if (landmark || liveRole.test(role)) add([{ selector: bare, cost: 1 }]);
    else if (!record && !/cell|header/.test(role)) add([{ selector: bare, cost: costs.role }]);
    if (role !== "main") add(byContent(element, { selector: bare, cost: record ? 0 : 7 }));
  } else if (labelTexts(element).length) {
    add(quoting(normalise(labelTexts(element)[0]), costs.label + 2, by("label")));
  }
  const css = /^(html|body)$/.test(element.localName) ? [] : filter(byCSS(element), (c) => c.cost < costs.css + 12).slice(0, 2);
  add(css);
  for (const kind of [...ids, ...filter(css, (c) => c.cost > costs.css)]) add(byContent(element, kind));
  if (!record && !css.length) map(byCaption(element), (kind) => add(byContent(element, kind)));
  return cheapestFirst(found);
}
