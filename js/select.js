// From a selector to elements. selectors.go writes the Selector.

/**
 * @typedef {object} Selector
 * @property {string} kind
 * @property {string} value
 * @property {string} [attribute]
 * @property {Refinement[]} [refine] applied in order
 * @property {boolean} [strict] whether several matches are a problem where one is wanted
 */

/**
 * Each kind of selector only finds all of its matches, in document order.
 * @type {Record<string, (selector: Selector) => ArrayLike<Element>>}
 */
const finders = {
  css: ({ value }) => checkingSyntax(() => queryPiercing(value)),
  xpath: ({ value }) => evaluateXPath(value, document),
  role: ({ value }) => exposed(withRole(value)),
  text: ({ value }) => innermostWithText(value, true),
  textContains: ({ value }) => innermostWithText(value, false),
  label: ({ value }) => labelled((text) => text === value),
  labelContains: ({ value }) => labelled((text) => text.includes(value)),
  attribute: ({ value, attribute = "" }) => filter(allElements(), (element) => {
    const text = element.getAttribute(attribute);
    return text !== null && normalise(text) === value;
  }),
  testID: ({ value, attribute = "" }) => filter(allElements(), (element) => element.getAttribute(attribute) === value),
  pinned: ({ value }) => filter([pinned[+value]], (element) => element?.isConnected),
};

/**
 * The elements of a ClickEach that takes more than one command.
 * @type {Element[]}
 */
let pinned = [];

/** @type {Element[] | undefined} */
let elementsCache;

/** Forgets what was computed from the DOM, which may since have changed. */
function resetCaches() {
  elementsCache = textCache = undefined;
  resetAriaCaches();
}

/** Every element, those in open shadow roots too, in the order in which they are rendered. */
function allElements() {
  if (elementsCache) return elementsCache;
  /** @type {Element[]} */
  const all = (elementsCache = []);
  /** @param {Element} element */
  const visit = (element) => {
    push(all, element);
    const shadow = element.shadowRoot;
    if (shadow) for (let child = shadow.firstElementChild; child; child = child.nextElementSibling) visit(child);
    if (element.localName === "slot") map(/** @type {HTMLSlotElement} */ (element).assignedElements?.() ?? [], visit);
    for (let child = element.firstElementChild; child; child = child.nextElementSibling) if (!shadow || !child.assignedSlot) visit(child);
  };
  if (document.documentElement) visit(document.documentElement);
  return all;
}

/** @param {string} role */
function withRole(role) {
  return filter(allElements(), (element) => roleOf(element) === role);
}

/** @param {ArrayLike<Element>} elements */
function exposed(elements) {
  return filter(elements, (element) => !hiddenFromAccessibility(element));
}

/** @param {(text: string) => boolean} wanted */
function labelled(wanted) {
  return filter(allElements(), (element) => first(labelTexts(element), (text) => wanted(normalise(text))) !== undefined);
}

/**
 * @param {string} xpath
 * @param {Node} context
 */
function evaluateXPath(xpath, context) {
  const ordered = 7; // XPathResult.ORDERED_NODE_SNAPSHOT_TYPE
  const found = checkingSyntax(() => native.apply(native.evaluate, document, [xpath, context, null, ordered, null]));
  return map({ length: found.snapshotLength }, (_, i) => /** @type {Element} */ (found.snapshotItem(i)));
}

/**
 * Splits CSS at a separator that stands outside strings, brackets and parentheses.
 * @param {string} css
 * @param {string} separator
 */
function splitCSS(css, separator) {
  const parts = [""];
  for (let i = 0, depth = 0, quote = ""; i < css.length; i++) {
    let piece = css[i];
    if (piece === "\\") piece += css[++i] ?? "";
    else if (quote) quote = piece === quote ? "" : quote;
    else if (piece === '"' || piece === "'") quote = piece;
    else if (piece === "(" || piece === "[") depth++;
    else if (piece === ")" || piece === "]") depth--;
    else if (!depth && css.startsWith(separator, i)) {
      i += separator.length - 1;
      push(parts, (piece = ""));
    }
    parts[parts.length - 1] += piece;
  }
  return parts;
}

/**
 * CSS in which `host >>> inner` steps into the host's shadow root.
 * @param {string} css
 * @returns {ArrayLike<Element>}
 */
function queryPiercing(css) {
  if (!css.includes(">>>")) return queryIn(document, css);
  const found = new native.Set();
  for (const alternative of splitCSS(css, ",")) {
    /** @type {Node[]} */
    let roots = [document];
    /** @type {Element[]} */
    let matches = [];
    for (const part of splitCSS(alternative, ">>>")) {
      queryIn(document.createDocumentFragment(), part); // A mistake counts even when no host matches.
      matches = [];
      for (const root of roots) for (const element of queryIn(root, part)) push(matches, element);
      roots = map(filter(matches, (host) => host.shadowRoot), (host) => /** @type {Node} */ (host.shadowRoot));
    }
    for (const element of matches) found.add(element);
  }
  return inDocumentOrder(found);
}

/** @param {Set<Element>} elements */
function inDocumentOrder(elements) {
  return elements.size < 2 ? [...elements] : filter(allElements(), (element) => elements.has(element));
}

/**
 * @template T
 * @param {() => T} query
 */
function checkingSyntax(query) {
  try {
    return query();
  } catch (error) {
    throw new Problem("invalid", null, /** @type {Error} */ (error).message.replace(/^Failed to execute .*?': /, ""));
  }
}

/** @param {Selector} selector */
function findAll(selector) {
  const refine = selector.refine ?? [];
  // A name leaves few elements, so whether they are hidden is asked after it.
  const named = selector.kind === "role" && refine[0]?.kind === "name";
  let found = named ? exposed(refiners.name(withRole(selector.value), refine[0])) : finders[selector.kind](selector);
  for (let i = named ? 1 : 0; i < refine.length; i++) found = refiners[refine[i].kind](found, refine[i]);
  return found;
}

/**
 * @param {Selector} selector
 * @param {(found: ArrayLike<Element>) => boolean} [areOne] whether several matches count as one
 */
function findOne(selector, areOne) {
  const found = findAll(selector);
  if (!found.length) throw new Problem("missing");
  if (selector.strict && found.length > 1 && !areOne?.(found)) {
    throw new Problem("ambiguous", null, "" + found.length, map(filter(found, (_, i) => i < 10), describeWithText));
  }
  return found[0];
}

/** @param {Element} element */
function describeWithText(element) {
  const text = normalise(rawText(element));
  return describe(element) + (text && " " + native.quote(clip(text, 60)));
}
