// What checkVisibility gets wrong about SVG.

import { members, native } from "../core/builtins.js";
import { closest } from "./tree.js";

/**
 * Whether an SVG element is, or is in, a group with display: none. Chrome 131 gives those boxes, so they pass checkVisibility.
 * @param {Element} element
 */
export function isInHiddenGroup(element) {
  return members(element).namespaceURI === "http://www.w3.org/2000/svg" && !!closest(element, (e) => native.style(e).display === "none");
}
