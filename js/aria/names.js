// An element's accessible name, as the accname and HTML-AAM standards define it. Where they leave a
// choice, this follows Chrome. The algorithm is recursive, so this file and content.js import each other.

import { filter, first, join, map, members, native, push, queryIn, trim } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { childNamed, closest } from "../dom/tree.js";
import { attributeOf, referencedElements } from "./attributes.js";
import { childElementText, contentText, rootHiddenFromName } from "./content.js";
import { isShownByCSS } from "./hidden.js";
import { explicitRole, isFocusable, roleOf } from "./roles.js";
import { asRead } from "./spellings.js";

/**
 * The state of one computation of a name.
 * @typedef {object} NameWalk
 * @property {Element} named the element being named
 * @property {Element} root that element, or the label or reference being read
 * @property {Set<Element>} seen each element contributes once, which also ends cycles
 * @property {boolean} referenced whether aria-labelledby led here, and so is not followed again
 * @property {boolean} [rootHidden] hidden content counts when the root is hidden too
 */

/**
 * @param {Element} element
 * @returns {string}
 */
export function accessibleName(element) {
  return collapseName(textAlternative(element, startNameWalk(element), false));
}

/**
 * The texts by which a person knows a control: its labels, aria-labelledby and aria-label.
 * @param {Element} element
 * @returns {string[]}
 */
export function labelTexts(element) {
  const labels = labelsOf(element);
  const explicit = attributeOf(element, "aria-label");
  if (!labels.length && !explicit && !referencedElements(element, "aria-labelledby").length) return [];
  const texts = map(labels, (label) => labelText(label, element, startNameWalk(element)));
  push(texts, referencedText(element, startNameWalk(element)));
  // Where the list includes the control itself, to add its value, the rest of the list is the label.
  const references = referencedElements(element, "aria-labelledby");
  const others = filter(references, (target) => !closest(target, (e) => e === element));
  if (others.length < references.length) push(texts, referencedText(element, startNameWalk(element), others));
  push(texts, explicit ?? "");
  return filter(map(texts, collapseName), (text) => text);
}

/**
 * @param {Element} root
 * @returns {NameWalk}
 */
export function startNameWalk(root) {
  return { named: root, root, seen: new native.Set(), referenced: false };
}

/** @param {string} text */
export function collapseName(text) {
  return trim(text.replace(/\s+/g, " "));
}

/**
 * @param {string | null | undefined} text
 * @returns {string} "" for white space alone
 */
function unlessBlank(text) {
  return text && trim(text) ? text : "";
}

/**
 * @param {Element} element
 * @param {NameWalk} walk
 * @param {boolean} nested whether the text is for another element's name
 * @returns {string} with a space on each side unless it joins the text around it directly
 */
export function textAlternative(element, walk, nested) {
  walk.seen.add(element);
  const role = roleOf(element);
  const value = nested && element !== walk.named ? embeddedValue(element, role, walk) : "";
  const given = value || (walk.referenced ? "" : referencedText(element, walk)) || unlessBlank(attributeOf(element, "aria-label"));
  if (given) return " " + given + " ";
  const presentational = !role && explicitRole(element) === "none";
  const fromMarkup = presentational ? "" : hostLanguageName(element, walk);
  if (fromMarkup) return " " + fromMarkup + " ";

  if (walk.referenced && element === walk.named) {
    if (element.localName === "select") return "";
    const secret = /password/i.test(attributeOf(element, "autocomplete") ?? "");
    const typed = element.localName === "input" && !secret && !placeholderName(element, role) && embeddedValue(element, role, walk);
    if (typed) return " " + typed + " ";
  }
  const content = (nested ? walk.referenced || contributesContent(element, role) : namedByContent(role)) ? contentText(element, walk) : "";
  if (trim(content) || presentational) return content;
  const last = (canUseTitle(element, role, walk) && unlessBlank(attributeOf(element, "title"))) || placeholderName(element, role);
  return last ? " " + last + " " : content;
}

/**
 * @param {Element} element
 * @param {NameWalk} walk
 * @param {ArrayLike<Element>} [targets]
 */
function referencedText(element, walk, targets = referencedElements(element, "aria-labelledby")) {
  if (!targets.length) return "";
  const texts = map(targets, (root, at) => {
    walk.seen.add(root);
    // A control is not named again by a label that has just been read.
    const read = filter(labelsOf(root), (label) => first(filter(targets, (_, i) => i < at), (earlier) => label.contains(earlier)));
    return textAlternative(root, { named: walk.named, root, seen: new native.Set(read), referenced: true }, true);
  });
  return unlessBlank(join(texts, " "));
}

/** @param {string} role */
function namedByContent(role) {
  switch (role) {
    case "button": case "cell": case "checkbox": case "columnheader": case "gridcell": case "heading": case "link":
    case "menuitem": case "menuitemcheckbox": case "menuitemradio": case "option": case "radio": case "row": case "rowheader":
    case "switch": case "tab": case "term": case "tooltip": case "treeitem":
    case "doc-backlink": case "doc-biblioref": case "doc-glossref": case "doc-noteref": case "doc-subtitle": return true;
    default: return false;
  }
}

/**
 * Whether the element's content is part of an ancestor's name. That of a container is not: a tree
 * item is not named after its subtree, nor a menu item after its submenu.
 * @param {Element} element
 * @param {string} role
 */
function contributesContent(element, role) {
  switch (role) {
    case "": return !/^(audio|video|iframe|object)$/.test(element.localName);
    case "group": return element.localName === "details" || element.localName === "address";
    case "graphics-document": return !explicitRole(element);
    case "table": return element.localName === "table";
    case "contentinfo": return element.localName === "footer";
    case "alert": case "alertdialog": case "application": case "article": case "banner": case "blockquote": case "combobox":
    case "complementary": case "dialog": case "document": case "feed": case "figure": case "form": case "grid": case "img":
    case "listbox": case "log": case "main": case "marquee": case "menu": case "menubar": case "meter": case "navigation": case "note":
    case "progressbar": case "radiogroup": case "scrollbar": case "search": case "searchbox": case "sectionheader": case "separator": case "slider":
    case "spinbutton": case "status": case "tablist": case "tabpanel": case "textbox": case "timer": case "toolbar": case "tree":
    case "treegrid": return false;
    default: return true;
  }
}

/**
 * Whether the title attribute can be the name. Where the role prohibits a name, it is only a description.
 * @param {Element} element
 * @param {string} role
 * @param {NameWalk} walk
 */
function canUseTitle(element, role, walk) {
  if (attributeOf(element, "title") === null || (element.localName === "img" && attributeOf(element, "alt") === "")) return false;
  const prohibited = /^(|caption|code|definition|deletion|emphasis|insertion|mark|paragraph|strong|subscript|suggestion|superscript|term|time)$/;
  return walk.referenced || !prohibited.test(role) || element.localName === "abbr" || element.localName === "label" || isFocusable(element);
}

/**
 * @param {Element} element
 * @param {string} role
 */
function placeholderName(element, role) {
  if (role !== "textbox" && role !== "searchbox" && role !== "combobox" && role !== "spinbutton") return "";
  const field = element.localName === "input" || element.localName === "textarea";
  return (field && unlessBlank(attributeOf(element, "placeholder"))) || unlessBlank(attributeOf(element, "aria-placeholder"));
}

/**
 * What a control shows, for the name of something that contains it or refers to it.
 * @param {Element} element
 * @param {string} role
 * @param {NameWalk} walk
 * @returns {string}
 */
export function embeddedValue(element, role, walk) {
  const tag = members(element).localName;
  const control = /** @type {HTMLInputElement} */ (element);
  switch (role) {
    case "textbox": case "searchbox": case "combobox": case "listbox":
      if (tag === "input" && control.type === "password") return "•".repeat(control.value.length);
      if (tag === "input" || tag === "textarea") return control.value;
      if (tag === "select") return join(map(/** @type {HTMLSelectElement} */ (element).selectedOptions, accessibleName), " ");
      if (role !== "listbox") return unlessBlank(contentText(element, walk));
      return join(map(queryIn(element, "[aria-selected=true]"), (option) => (walk.seen.has(option) ? "" : textAlternative(option, walk, true))), " ");
    case "meter": case "progressbar": case "scrollbar": case "slider": case "spinbutton":
      return attributeOf(element, "aria-valuetext") ?? attributeOf(element, "aria-valuenow") ?? (members(element).matches("input, meter, progress[value]") ? "" + control.value : "");
    default:
      return "";
  }
}

/**
 * The name from HTML's or SVG's own markup, such as a label, alt or a legend.
 * @param {Element} element
 * @param {NameWalk} walk
 * @returns {string}
 */
function hostLanguageName(element, walk) {
  const labels = filter(labelsOf(element), (label) => !walk.seen.has(label));
  if (labels.length) {
    // As in Chrome, a label that is empty or hidden still rules out the other sources.
    const usable = filter(labels, (label) => !rootHiddenFromName(label) || !isShownByCSS(element));
    return join(map(usable, (label) => labelText(label, element, walk)), " ") || " ";
  }
  switch (members(element).localName) {
    case "div": case "span": case "button": return "";
    case "input": return asRead(inputButtonName(/** @type {HTMLInputElement} */ (element)), element);
    case "img": case "area": return attributeOf(element, "alt") ?? "";
    case "option": case "optgroup": return attributeOf(element, "label") ?? "";
    case "fieldset": return captionText(element, "legend", walk);
    case "table": return captionText(element, "caption", walk) || unlessBlank(attributeOf(element, "summary"));
  }
  if (members(element).namespaceURI !== "http://www.w3.org/2000/svg") return "";
  return unlessBlank(childNamed(element, "title")?.textContent) || unlessBlank(attributeOf(element, "xlink:title"));
}

/** @param {HTMLInputElement} input */
function inputButtonName(input) {
  const value = attributeOf(input, "value");
  switch (input.type) {
    case "button": return value ?? "";
    case "submit": return value ?? "Submit";
    case "reset": return value ?? "Reset";
    case "image": return unlessBlank(input.alt) || unlessBlank(value) || unlessBlank(input.title) || "Submit";
    case "file": return unlessBlank(input.title) || (input.multiple ? "Choose Files" : "Choose File");
    default: return "";
  }
}

/**
 * @param {Element} element
 * @param {string} tag
 * @param {NameWalk} walk
 */
function captionText(element, tag, walk) {
  const caption = childNamed(element, tag);
  return caption ? unlessBlank(childElementText(caption, walk)) : "";
}

/**
 * @param {Element} label
 * @param {Element} control
 * @param {NameWalk} walk
 */
function labelText(label, control, walk) {
  walk.seen.add(control);
  return textAlternative(label, { named: walk.named, root: label, seen: walk.seen, referenced: walk.referenced }, true);
}

/**
 * Like element.labels, but from an index, because that property searches the whole page for each element.
 * @param {Element} element
 * @returns {Element[]}
 */
function labelsOf(element) {
  switch (members(element).localName) {
    case "button": case "input": case "meter": case "output": case "progress": case "select": case "textarea": break;
    default: if (!(/** @type {any} */ (element).constructor?.formAssociated)) return [];
  }
  return cached(labelsByControl, members(element).getRootNode()).get(element) ?? [];
}

/** @param {Node} root */
function labelsByControl(root) {
  /** @type {Map<Element, Element[]>} */
  const index = new native.Map();
  const labels = queryIn(root, "label");
  for (let i = 0; i < labels.length; i++) {
    const { control } = /** @type {HTMLLabelElement} */ (labels[i]);
    if (!control) continue;
    const known = index.get(control);
    if (known) push(known, labels[i]);
    else index.set(control, [labels[i]]);
  }
  return index;
}
