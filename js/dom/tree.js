// The tree as it is rendered, through open shadow roots and slots.

import { filter, map, members, native, push } from "../core/builtins.js";
import { onResetCaches } from "../core/cache.js";

/**
 * The parent as rendered: a slotted node's slot, and the host of a shadow root's child.
 * @param {Node} node
 * @returns {Element | null}
 */
export function renderedParent(node) {
  const own = members(/** @type {Element} */ (node));
  return own.assignedSlot ?? own.parentElement ?? (own.parentNode === document ? null : /** @type {ShadowRoot | null} */ (own.parentNode)?.host) ?? null;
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
  return (members(element).shadowRoot ?? members(element)).childNodes;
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
  let child = members(parent).firstElementChild;
  while (child && child.localName !== tag) child = members(child).nextElementSibling;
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
    const shadow = members(element).shadowRoot;
    if (shadow) for (let child = shadow.firstElementChild; child; child = members(child).nextElementSibling) visit(child);
    if (element.localName === "slot") map(/** @type {HTMLSlotElement} */ (element).assignedElements?.() ?? [], visit);
    for (let child = members(element).firstElementChild; child; child = members(child).nextElementSibling) if (!shadow || !members(child).assignedSlot) visit(child);
  };
  if (members(document).documentElement) visit(members(document).documentElement);
  return all;
}

/** @param {Set<Element>} elements */
export function inDocumentOrder(elements) {
  return elements.size < 2 ? [...elements] : filter(allElements(), (element) => elements.has(element));
}

/** The focused element, even if it is inside an open shadow root. */
export function focusedElement() {
  let active = members(document).activeElement;
  for (let inner; (inner = active && members(active).shadowRoot?.activeElement); ) active = inner;
  return /** @type {HTMLElement | null} */ (active);
}

/** @param {Element} element */
export function isFocused(element) {
  return members(/** @type {Document} */ (members(element).getRootNode())).activeElement === element;
}

/**
 * The control of the label that an element is, or is a plain part of. A link or a field in a label stands for itself.
 * @param {Element} element
 * @returns {Element | null}
 */
export function labelledControl(element) {
  const nearest = closest(element, (e) => members(e).matches?.("label, a[href], button, input, select, textarea, summary, [tabindex]"));
  return nearest?.localName === "label" ? /** @type {HTMLLabelElement} */ (nearest).control : null;
}

/**
 * Whether the element can hold another document.
 * @param {Element} element
 */
export function isFrame(element) {
  return "contentWindow" in native.prototypeOf(element);
}
