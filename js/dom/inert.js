// Inert content, which takes neither the pointer nor the focus.

import { members, native, queryIn } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { closest, focusedElement, renderedParent } from "./tree.js";

/**
 * What makes an element inert, or null.
 * @param {Element} element
 * @returns {{cause: "attribute" | "style" | "modal", culprit: Element} | null} for "modal", the culprit is the dialog
 */
export function inertness(element) {
  const modal = topModalDialog();
  /** @type {Element | null} */
  let styled = null;
  // A modal dialog escapes the inertness of its ancestors.
  const end = closest(element, (e) => {
    if (members(/** @type {HTMLElement} */ (e)).inert === true) return true;
    if (native.style(e).getPropertyValue("interactivity") === "inert") styled = e;
    return e === modal;
  });
  if (end && members(/** @type {HTMLElement} */ (end)).inert) return { cause: "attribute", culprit: end };
  if (styled) return { cause: "style", culprit: styled };
  return modal && !end ? { cause: "modal", culprit: modal } : null;
}

/**
 * Whether input cannot reach a node. What holds the modal dialog, such as the body, does not count:
 * input that is aimed at it goes to the dialog.
 * @param {Node} node
 */
export function isInert(node) {
  const element = members(node).nodeType === 1 ? /** @type {Element} */ (node) : renderedParent(node);
  if (!element || !inertness(element)) return false;
  const modal = topModalDialog();
  return !modal || !closest(renderedParent(modal), (e) => e === element);
}

/** The topmost modal dialog, or null. */
export function topModalDialog() {
  return cached(findTopModalDialog, document);
}

/**
 * The DOM does not list the top layer, so the dialog is found by the focus, which can only be inside
 * it, or by a hit test, which its backdrop catches. Both work through shadow roots.
 * @param {Document} page
 * @returns {Element | null}
 */
function findTopModalDialog(page) {
  const isModal = (/** @type {Element} */ e) => e.localName === "dialog" && e.matches(":modal");
  const focused = closest(focusedElement(), isModal);
  if (focused) return focused;
  let hit = members(page).elementFromPoint(0, 0);
  for (let inner; (inner = hit && members(hit).shadowRoot?.elementFromPoint(0, 0)) && inner !== hit; ) hit = inner;
  const open = queryIn(page, "dialog:modal");
  return closest(hit, isModal) ?? open[open.length - 1] ?? null;
}
