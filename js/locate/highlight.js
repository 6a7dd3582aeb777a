// Marks the element under a person's pointer.

import { members } from "../core/builtins.js";
import { closest } from "../dom/tree.js";
import { roleOf } from "../aria/roles.js";
import { controlRole } from "./candidates.js";
import { newOverlay } from "./overlay.js";

const style = `
  .box { position: fixed; box-sizing: border-box; border: 2px solid #2f81f7; border-radius: 3px; background: #2f81f722; }
  .label {
    position: fixed; box-sizing: border-box; width: max-content; max-width: calc(100vw - 8px); padding: 2px 7px; border: 1px solid #8b949e; border-radius: 5px;
    background: #1f2328; color: #fff; font: 12px/18px ui-monospace, monospace; overflow-wrap: anywhere;
  }`;

/**
 * What a person means by pointing at an element: the control that it is a part of, the whole of a
 * drawing, or else the element itself.
 * @param {Element} element
 */
export function meantElement(element) {
  const control = closest(element, (e) => controlRole.test(roleOf(e)) || members(e).matches("input, summary, label, [contenteditable]:read-write"));
  return control && !/^(listbox|treeitem)$/.test(roleOf(control)) ? control : closest(element, (e) => !(/** @type {SVGElement} */ (members(e)).ownerSVGElement)) ?? element;
}

/**
 * Makes a box with a caption, such as the element's locator. It is in the page only while it is shown.
 * @returns {{show: (element: Element, caption: string) => void, hide: () => void}}
 */
export function newHighlight() {
  const overlay = newOverlay(style), box = overlay.add("div", "box"), label = overlay.add("div", "label");
  return {
    show(element, caption) {
      const { left, top, bottom, width, height } = members(element).getBoundingClientRect();
      Object.assign(box.style, { left: left - 2 + "px", top: top - 2 + "px", width: width + 4 + "px", height: height + 4 + "px" });
      label.textContent = caption;
      label.hidden = !caption;
      overlay.raise();
      const below = bottom + 6, fitsBelow = below + label.offsetHeight < innerHeight;
      label.style.left = Math.max(4, Math.min(left, innerWidth - label.offsetWidth - 4)) + "px";
      label.style.top = (fitsBelow ? below : Math.max(4, top - label.offsetHeight - 6)) + "px";
    },
    hide: overlay.remove,
  };
}
