// CSS for an element that has no words to be found by. It uses only what a person wrote, and need not be unique.

import { filter, map, members, push, split } from "../core/builtins.js";
import { hasGeneratedPart, isHandwritten, isQuotable } from "./steady.js";

/** Classes that tell a state or a look, and not what the element is. */
const passingClass = new RegExp(
  "(^|[-_])(active|selected|checked|disabled|enabled|focus(ed)?|hover(ed)?|open(ed)?|closed|show(n|ing)?|hidden|visible|expanded|collapsed|current|loading|" +
  "(in)?valid|dirty|touched|empty|even|odd|first|last|fade|animat\\w+|small|medium|large|xs|sm|md|lg|xl)($|[-_])|^(is|has|no)-|" +
  "^(d|[mp][trblxyse]?|[wh]|bg|text|font|flex|grid|items|justify|align|gap|border|rounded|shadow|overflow|position|cursor|float)(-|$)|^(block|inline|relative|absolute|fixed|clearfix)$");

/** @param {string} value */
const cssString = (value) => `'${value.replace(/['\\]/g, "\\$&")}'`;

/**
 * Compound selectors that match the element within its own tree, each with its cost.
 * @param {Element} element
 * @returns {[string, number][]} the cheapest first
 */
function compounds(element) {
  const own = members(element), tag = CSS.escape(own.localName);
  /** @type {[string, number][]} */
  const found = [];
  /** @type {(name: string, cost: number, path?: boolean) => void} */
  const byAttribute = (name, cost, path) => {
    const whole = own.getAttribute(name) ?? "", value = path ? whole.replace(/^(\w+:)?\/\/[^/]*|(?!^)[?#].*/g, "") : whole;
    if (!isQuotable(value) || (path && value.length < 2) || value.length > 40 || /\p{C}/u.test(value) || hasGeneratedPart(value)) return;
    if (name === "name" && /\d$/.test(value) && own.localName === "iframe") return;
    push(found, [`${tag}[${name}${value === whole ? "" : "*"}=${cssString(value)}]`, cost]);
  };
  const id = own.getAttribute("id") ?? "";
  if (isHandwritten(id)) push(found, ["#" + id, 0]);
  for (const name of ["data-testid", "data-test-id", "data-test", "data-cy", "data-qa", "name"]) byAttribute(name, 1);
  if (own.localName === "a") byAttribute("href", 2, true);
  if (own.localName === "iframe" || own.localName === "frame") byAttribute("src", 2, true);
  if (own.matches("input:is([type=radio], [type=checkbox])")) byAttribute("value", 2);
  if (own.localName === "input") byAttribute("type", 3);
  if (own.matches("[contenteditable]:read-write")) push(found, ["[contenteditable]", 5]);
  const telling = /-|^(html|body|form|label|canvas|video|audio|i?frame|select|textarea|pre|summary|details|section)$/.test(own.localName);
  if (telling) push(found, [tag, 3]);
  const classes = filter(split(own.getAttribute("class") ?? "", /\s+/), (name) => isHandwritten(name) && !passingClass.test(name));
  map(classes.slice(0, 4), (name) => push(found, ["." + name, 4]));
  if (!telling) push(found, [tag, 12]);
  return found;
}

/**
 * @param {Element} element
 * @returns {string} the way into the element's shadow root, such as "my-card >>> ", or ""
 */
function wayIn(element) {
  const root = members(element).getRootNode(), host = root !== document && /** @type {ShadowRoot} */ (root).host;
  return host ? wayIn(host) + compounds(host)[0][0] + " >>> " : "";
}

/**
 * Selectors that match the element, each with a cost from 0 to 12.
 * @param {Element} element
 * @returns {[string, number][]} the cheapest first, and the bare tag among them
 */
export function cssFor(element) {
  const prefix = wayIn(element);
  return map(compounds(element), ([css, cost]) => [prefix + css, cost]);
}
