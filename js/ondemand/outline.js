// The accessibility outline: roles, names and states as indented text. internal/outline parses it.

import { filter, join, map, members, native, push, split } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { isElement } from "../core/problem.js";
import { normalise, rawText } from "../dom/text.js";
import { allElements, closest, renderedChildren, renderedParent } from "../dom/tree.js";
import { attributeOf, keywordOf, referencedElements } from "../aria/attributes.js";
import { ariaOwner, generatedText, isInline } from "../aria/content.js";
import { hidingReason, isDisplayed, isShownByCSS } from "../aria/hidden.js";
import { accessibleName, collapseName, embeddedValue, startNameWalk } from "../aria/names.js";
import { hasAuthorName, isFocusable, roleOf } from "../aria/roles.js";
import { ariaState } from "../aria/states.js";
import { findOne } from "../find/select.js";
import { late, walk } from "./walk.js";

/** @import { Walk } from "./walk.js" */

/**
 * A line of the outline, and the lines below it.
 * @typedef {object} OutlineItem
 * @property {string} role "text" for plain text, which is then the name
 * @property {string} name
 * @property {string} states
 * @property {string} value
 * @property {OutlineItem[]} children
 * @property {string} words its value, or else its name, or else its children's words, without white space
 */

/**
 * The items of one parent.
 * @typedef {object} OutlineList
 * @property {OutlineItem[]} items
 * @property {string} text the inline text since the last item or block, not yet made into an item
 */

const squeezed = (/** @type {string} */ text) => text.replace(/\s/g, "");

/** @param {OutlineList} list */
function endOutlineText(list) {
  const name = normalise(list.text);
  if (name) push(list.items, { role: "text", name, states: "", value: "", children: [], words: squeezed(name) });
  list.text = "";
}

/**
 * @param {Element} element
 * @param {OutlineList} list
 * @returns {Walk}
 */
function* outlineElement(element, list) {
  const tag = members(element).localName;
  if (/^(head|script|style|noscript|template|title|desc|defs|metadata)$/.test(tag)) return;
  const { display } = native.style(element);
  if (tag !== "area" && (display === "none" || (tag !== "map" && !isDisplayed(element)))) return;
  const hiddenBy = cached(hidingReason, element);
  if (hiddenBy === "aria-hidden") return;
  // An invisible or inert element can still have a descendant that is neither, such as a modal dialog.
  const exposed = !hiddenBy && isShownByCSS(element);
  const role = !exposed || tag === "html" ? "" : tag === "iframe" || tag === "frame" ? "iframe" : roleOf(element) || namedWrapperRole(element);
  const breaks = role || tag === "br" || !(isInline(display) || display === "contents");
  if (breaks) endOutlineText(list);
  cached(mayBeDisabled, element);
  yield role ? outlineItem(element, role, list) : outlineContent(element, list, exposed);
  if (breaks) endOutlineText(list);
}

/**
 * An element without a role still gets a line if it has a name and can be focused.
 * @param {Element} element
 */
function namedWrapperRole(element) {
  return isFocusable(element) && hasAuthorName(element) ? "generic" : "";
}

/**
 * @param {Element} element
 * @param {OutlineList} list
 * @param {boolean} exposed whether the element's own text counts
 * @returns {Walk}
 */
function* outlineContent(element, list, exposed) {
  if (/^(input|textarea|iframe|img|video|audio|progress|meter)$/.test(element.localName)) return;
  if (exposed) list.text += generatedText(element, "::before");
  const showsText = exposed && (element.localName === "details" ? attributeOf(element, "open") !== null : native.style(element).contentVisibility !== "hidden");
  const children = renderedChildren(element);
  for (let i = 0, count = children.length; i < count && !late(); i++) {
    const child = children[i];
    if (!isElement(child)) list.text += showsText ? rawText(child) : "";
    else if (!ariaOwner(child)) yield outlineElement(child, list);
  }
  if (exposed) list.text += generatedText(element, "::after");
  const owned = referencedElements(element, "aria-owns");
  for (let i = 0; i < owned.length; i++) if (ariaOwner(owned[i]) === element) yield outlineElement(owned[i], list);
}

/**
 * @param {Element} element
 * @param {string} role
 * @param {OutlineList} list
 * @returns {Walk}
 */
function* outlineItem(element, role, list) {
  const name = normalise(withoutPasswords(accessibleName(element), element));
  const value = outlineValue(element, role);
  /** @type {OutlineList} */
  const below = { items: [], text: "" };
  if (role !== "img") yield outlineContent(element, below, true);
  endOutlineText(below);
  const content = join(map(below.items, (item) => item.words), "");
  const repeats = (name || value) && (content === squeezed(name) || content === squeezed(value));
  const children = repeats ? withoutOutlineText(below.items) : below.items;
  push(list.items, { role, name, states: outlineStates(element, role), value, children, words: squeezed(value || name) || content });
}

/**
 * Drops the text that a name already gives, and the markup that held nothing else.
 * @param {OutlineItem[]} items
 * @returns {OutlineItem[]}
 */
function withoutOutlineText(items) {
  return filter(items, (item) => {
    if (item.role === "text") return false;
    if (item.name || !/^(paragraph|strong|emphasis|code|mark|time|subscript|superscript|insertion|deletion)$/.test(item.role)) return true;
    item.children = withoutOutlineText(item.children);
    return item.children.length;
  });
}

/** A "show password" button makes a text field of a password field, but leaves its autocomplete. */
const revealedPassword = "input:not([type=password i]):is([autocomplete~=current-password i], [autocomplete~=new-password i])";

/**
 * Masks revealed passwords in a name, since the name of a cell or a row includes the values of its fields.
 * @param {string} name
 * @param {Element} element
 */
function withoutPasswords(name, element) {
  map(cached(revealedPasswords, document), (field) => {
    const secret = collapseName(field.value);
    if (secret && name.includes(secret) && field !== element && closest(field, (e) => e === element)) name = join(split(name, secret), "•••");
  });
  return name;
}

function revealedPasswords() {
  return /** @type {HTMLInputElement[]} */ (filter(allElements(), (element) => element.localName === "input" && element.matches(revealedPassword)));
}

/**
 * @param {Element} element
 * @param {string} role
 */
function outlineValue(element, role) {
  if (role === "listbox" || (element.localName === "input" && element.matches("[type=password i], " + revealedPassword))) return "";
  const value = embeddedValue(element, role, startNameWalk(element));
  return element.localName === "input" || element.localName === "textarea" ? value : normalise(value);
}

/**
 * @param {Element} element
 * @param {string} role
 */
function outlineStates(element, role) {
  return join(map(/** @type {const} */ (["level", "checked", "disabled", "expanded", "pressed", "selected"]), (state) => {
    if (state === "level" && role === "listitem" && !keywordOf(element, "aria-level")) return ""; // The indentation shows it.
    if (state === "disabled" && !cached(mayBeDisabled, element)) return "";
    const value = ariaState(element, state);
    return !value ? "" : value === true ? ` [${state}]` : ` [${state}=${value}]`;
  }), "");
}

/**
 * Whether anything at or above the element could disable it. Cached on the way down, it spares most
 * elements a search of their ancestors.
 * @param {Element} element
 * @returns {boolean}
 */
function mayBeDisabled(element) {
  if (/** @type {HTMLInputElement} */ (element).disabled === true || members(element).matches(":disabled") || keywordOf(element, "aria-disabled") === "true") return true;
  const parent = renderedParent(element);
  return !!parent && cached(mayBeDisabled, parent);
}

/**
 * Quotes as JSON does, and escapes private code points, such as an icon font's, which would print as nothing.
 * @param {string} text
 */
function quoted(text) {
  return native.quote(text).replace(/\p{Co}/gu, (glyph) => join(map(split(glyph, ""), (unit) => "\\u" + unit.charCodeAt(0).toString(16)), ""));
}

/**
 * @param {OutlineItem[]} items
 * @param {string} indent
 * @param {string[]} lines
 * @returns {Walk}
 */
function* writeOutline(items, indent, lines) {
  for (let i = 0; i < items.length; i++) {
    const { role, name, states, value, children } = items[i];
    push(lines, indent + role + (name && " " + quoted(name)) + states + (value && ": " + quoted(value)));
    if (children.length) yield writeOutline(children, indent + "  ", lines);
  }
}

/**
 * @param {Node | null} root
 * @param {number} [ms] after how long the rest of the page is left out
 */
function outlineOf(root, ms) {
  /** @type {OutlineList} */
  const list = { items: [], text: "" };
  let cut = false;
  if (root && isElement(root)) cut = walk(outlineElement(root, list), ms);
  else if (root) list.text = rawText(root);
  endOutlineText(list);
  /** @type {string[]} */
  const lines = [];
  walk(writeOutline(list.items, "", lines));
  return { text: join(lines, "\n"), cut };
}

reads.outline = ({ selector }) => outlineOf(selector ? findOne(selector) : members(document).documentElement).text;
reads.outlineWithin = (_, ms) => outlineOf(members(document).documentElement, ms);
