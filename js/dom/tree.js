// The tree as it is rendered, through open shadow roots and slots.

import { filter, map, push } from "../core/builtins.js";
import { onResetCaches } from "../core/cache.js";

/**
 * The parent as rendered: a slotted node's slot, and the host of a shadow root's child.
 * @param {Node} node
 * @returns {Element | null}
 */
export function renderedParent(node) {
  return /** @type {Element} */ (node).assignedSlot ?? node.parentElement ?? /** @type {ShadowRoot | null} */ (node.parentNode)?.host ?? null;
}

/**
 * The children as rendered: a shadow root's rather than its host's, and what a slot shows.
 * @param {Element} element
 * @returns {ArrayLike<Node>}
 */
export function renderedChildren(element) {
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
export function closest(element, wanted) {
  while (element && !wanted(element)) element = renderedParent(element);
  return element;
}

/**
 * @param {Element | null} element
 * @returns {Element[]} the element and its ancestors, innermost first
 */
export function selfAndAncestors(element) {
  const chain = [];
  for (; element; element = renderedParent(element)) chain[chain.length] = element;
  return chain;
}

/**
 * The first child element with a tag name, or null.
 * @param {Element} parent
 * @param {string} tag
 */
export function childNamed(parent, tag) {
  let child = parent.firstElementChild;
  while (child && child.localName !== tag) child = child.nextElementSibling;
  return child;
}

/** @type {Element[] | undefined} */
let elementsCache;
onResetCaches(() => (elementsCache = undefined));

/** Every element, those in open shadow roots too, in the order in which they are rendered. */
export function allElements() {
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

/** @param {Set<Element>} elements */
export function inDocumentOrder(elements) {
  return elements.size < 2 ? [...elements] : filter(allElements(), (element) => elements.has(element));
}

/** The focused element, even if it is inside an open shadow root. */
export function focusedElement() {
  let active = document.activeElement;
  while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement;
  return /** @type {HTMLElement | null} */ (active);
}

/** @param {Element} element */
export function isFocused(element) {
  return /** @type {Document} */ (element.getRootNode()).activeElement === element;
}
