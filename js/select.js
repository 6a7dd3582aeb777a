// From a selector to elements. selectors.go writes the Selector.

/**
 * @typedef {object} Selector
 * @property {string} kind
 * @property {string} value
 */

/**
 * Each kind of selector only finds all of its matches, in document order.
 * @type {Record<string, (selector: Selector) => ArrayLike<Element>>}
 */
const finders = {
  css: ({ value }) => checkingSyntax(() => queryIn(document, value)),
  xpath: ({ value }) => {
    const ordered = 7; // XPathResult.ORDERED_NODE_SNAPSHOT_TYPE
    const found = checkingSyntax(() => native.apply(native.evaluate, document, [value, document, null, ordered, null]));
    return map({ length: found.snapshotLength }, (_, i) => /** @type {Element} */ (found.snapshotItem(i)));
  },
};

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
  return finders[selector.kind](selector);
}

/** @param {Selector} selector */
function findOne(selector) {
  const found = findAll(selector);
  if (!found.length) throw new Problem("missing");
  return found[0];
}
