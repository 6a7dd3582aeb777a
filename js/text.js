// Text as a person reads and types it.

/**
 * Collapses white space, drops invisible break marks and composes accents. locators.go does the
 * same to the other side.
 * @param {string} text
 */
function normalise(text) {
  if (/[^ -~]/.test(text)) text = text.replace(/[\u00ad\u200b\u2060\ufeff]/g, "").replace(/\u0085/g, " ").normalize();
  return trim(text.replace(/\s+/g, " "));
}

const neverShown = /^(head|script|style|noscript|template|title|desc|textarea)$/;
const breaksLine = /^(br|hr|p|div|li|ul|ol|dl|dt|dd|h[1-6]|t[rdh]|table|caption|section|article|aside|header|footer|main|nav|form|fieldset|legend|pre|blockquote|address|figure|figcaption|details|summary|dialog|option)$/;

/** @type {Map<Node, string> | undefined} */
let textCache;

/**
 * A node's text through shadow roots and slots, shown or not. It asks for no style, to stay quick.
 * @param {Node} node
 * @returns {string}
 */
function rawText(node) {
  if (!isElement(node)) return node.nodeType === 3 || node.nodeType === 4 ? /** @type {Text} */ (node).data : "";
  let text = (textCache ??= new native.Map()).get(node);
  if (text !== undefined) return text;
  text = "";
  const name = node.localName;
  if (name === "input") {
    const { type, value } = /** @type {HTMLInputElement} */ (node);
    if (type === "submit" || type === "button" || type === "reset") text = value;
  } else if (name === "slot" || node.shadowRoot) {
    text = join(map(renderedChildren(node), rawText), "");
  } else if (!neverShown.test(name)) {
    for (let child = node.firstChild; child; child = child.nextSibling) text += rawText(child);
  }
  if (breaksLine.test(name)) text = " " + text + " ";
  textCache.set(node, text);
  return text;
}

/**
 * The elements that have the text and no child that has it too. It descends only where the text is.
 * @param {string} wanted
 * @param {boolean} whole
 */
function innermostWithText(wanted, whole) {
  /** @type {Element[]} */
  const found = [];
  /** @param {Node} node */
  const visit = (node) => {
    if (!isElement(node)) return;
    const text = normalise(rawText(node));
    if (!text.includes(wanted) || neverShown.test(node.localName)) return;
    const before = found.length;
    map(renderedChildren(node), visit);
    if (found.length === before && node.localName !== "slot" && (!whole || text === wanted)) push(found, node);
  };
  if (document.documentElement) visit(document.documentElement);
  return found;
}

/**
 * The text that is shown. innerText would stop at a shadow root or a slot.
 * @param {Node} node
 * @returns {string}
 */
function shownText(node) {
  if (!isElement(node)) return rawText(node);
  const isSeam = (/** @type {Element} */ e) => e.shadowRoot || e.localName === "slot";
  if (!isSeam(node) && !first(queryIn(node, "*"), isSeam)) return node.localName === "input" ? rawText(node) : innerTextOf(node);
  return join(map(renderedChildren(node), (child) => {
    const { display, visibility } = native.style(isElement(child) ? child : node);
    if (!isElement(child)) return visibility === "visible" ? rawText(child) : "";
    if (display === "none") return "";
    return child.localName !== "br" && (display === "contents" || display.startsWith("inline")) ? shownText(child) : " " + shownText(child) + " ";
  }), "");
}
