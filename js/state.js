// Whether a person could see and use an element.

/**
 * The parent as rendered: through slots, and out of shadow roots.
 * @param {Node} node
 * @returns {Element | null}
 */
function renderedParent(node) {
  return /** @type {Element} */ (node).assignedSlot ?? node.parentElement ?? /** @type {ShadowRoot | null} */ (node.parentNode)?.host ?? null;
}

/**
 * The children as rendered: a shadow root's rather than its host's, and what a slot shows.
 * @param {Element} element
 * @returns {ArrayLike<Node>}
 */
function renderedChildren(element) {
  if (element.localName === "slot") {
    const assigned = /** @type {HTMLSlotElement} */ (element).assignedNodes();
    if (assigned.length) return assigned;
  }
  return (element.shadowRoot ?? element).childNodes;
}

/**
 * @param {Element | null} element
 * @param {(element: Element) => unknown} wanted
 * @returns {Element | null} the element itself or its nearest such ancestor
 */
function closest(element, wanted) {
  while (element && !wanted(element)) element = renderedParent(element);
  return element;
}

/**
 * The box of an element's or a text's content.
 * @param {Node} node
 */
function contentBox(node) {
  const range = document.createRange();
  range.selectNodeContents(node);
  return range.getBoundingClientRect();
}

/**
 * Rendered, and with a width or a height. Opacity and what lies on top do not count.
 * @param {Node} node
 * @returns {boolean}
 */
function isVisible(node) {
  if (!isElement(node)) {
    const parent = renderedParent(node);
    return node.nodeType === 3 && !!parent && native.style(parent).visibility === "visible" && !skipsContent(parent) && hasExtent(contentBox(node));
  }
  if (!node.checkVisibility({ visibilityProperty: true })) {
    return native.style(node).display === "contents" && !!first(renderedChildren(node), isVisible);
  }
  const { offsetWidth: width, offsetHeight: height } = /** @type {HTMLElement} */ (node);
  return hasExtent(width === undefined ? node.getBoundingClientRect() : { width, height });
}

/**
 * Whether content-visibility, as in a closed details, keeps the element's text from being shown.
 * @param {Element} element
 */
function skipsContent(element) {
  const boxed = closest(element, (e) => native.style(e).display !== "contents");
  return !boxed?.checkVisibility() || boxed.matches("details:not([open])");
}

/** @param {{width: number, height: number}} box */
function hasExtent(box) {
  return box.width > 0 || box.height > 0;
}

/**
 * The element whose being disabled keeps this one from being used, or null.
 * @param {Element} element
 */
function disabledBy(element) {
  if (!isElement(element)) return null;
  if (element.matches(":disabled") || /** @type {HTMLInputElement} */ (element).disabled === true) return element;
  return closest(element, (e) => e.localName === "button" && e.matches(":disabled"));
}

/** @param {Element} element */
function requireVisible(element) {
  if (!isVisible(element)) throw new Problem("hidden", element);
  return element;
}

/** @param {Element} element */
function requireUsable(element) {
  if (disabledBy(requireVisible(element))) throw new Problem("disabled", element);
  return element;
}

/** The focused element, inside whatever open shadow root. */
function focusedElement() {
  let active = document.activeElement;
  while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement;
  return /** @type {HTMLElement | null} */ (active);
}
