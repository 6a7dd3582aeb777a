// Reads that few specs need: whether a field can be edited, descriptions, styles and layout.

import { filter, first, join, map, members, native, split } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { describe, isElement, Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { isInert, isRendered } from "../dom/state.js";
import { innerTextOf } from "../dom/text.js";
import { childNamed, closest } from "../dom/tree.js";
import { attributeOf, keywordOf } from "../aria/attributes.js";
import { contentText } from "../aria/content.js";
import { isDisplayed } from "../aria/hidden.js";
import { internalsOf } from "../aria/internals.js";
import { accessibleName, collapseName, labelTexts, startNameWalk, textAlternative } from "../aria/names.js";
import { roleOf } from "../aria/roles.js";
import { whatDisables } from "../aria/states.js";
import { fieldKind, findField, soleFieldIn } from "../find/fields.js";
import { asTarget, findOne, onOne } from "../find/select.js";
import { readPath } from "../read/properties.js";

/** @import { Selector } from "../find/select.js" */

// Gives the field and what keeps a person from changing it, or null if nothing does.
reads.editObstacle = ({ selector }) => {
  const { field } = findField(selector);
  const inner = fieldKind(field) === "custom" && soleFieldIn(field);
  // A custom select shows its choice in a read-only text field.
  const obstacle = editObstacle(field) || (inner && roleOf(inner) !== "combobox" && editObstacle(inner));
  return obstacle ? [describe(field), obstacle] : null;
};

/** @param {any} field */
function editObstacle(field) {
  const kind = fieldKind(field);
  if (kind === "none" && keywordOf(field, "contenteditable") === "false") return "readOnly";
  if (kind === "none" && !/^(combobox|listbox|searchbox|slider|spinbutton|textbox)$/.test(roleOf(field))) return "noField";
  if (field.localName === "input" && field.type === "hidden") return "noField";
  if (whatDisables(field)) return "disabled";
  const ignoresReadOnly = field.localName === "input" && /^(checkbox|color|file|radio|range)$/.test(field.type);
  if (!ignoresReadOnly && (field.readOnly === true || field.readonly === true)) return "readOnly";
  const speaksForField = (/** @type {Element} */ e) => e === field || fieldKind(e) === "group" || (kind === "editable" && fieldKind(e) === kind);
  if (closest(field, (e) => keywordOf(e, "aria-readonly") === "true" && speaksForField(e))) return "readOnly";
  return isInert(field) ? "inert" : "";
}

reads.description = onOne((element) => (isElement(element) ? accessibleDescription(element) : ""));

/**
 * An element's accessible description, from the sources that Chrome tries and in its order.
 * @param {Element} element
 */
function accessibleDescription(element) {
  const referenced = describers(element);
  if (referenced.length) return collapseName(join(map(referenced, (root) => referencedText(element, root)), " "));
  const given = attributeOf(element, "aria-description");
  if (given !== null) return collapseName(given);
  const name = accessibleName(element);
  const isLabelled = labelTexts(element).length > 0;
  const fromMarkup = first(map(markupDescriptions(element), (text) => collapseName(text ?? "")), (text) => text && (isLabelled || text !== name));
  const title = collapseName(attributeOf(element, "title") ?? "");
  const titleRepeats = title === collapseName(innerTextOf(element)) || (title === name && !isLabelled && !attributeOf(element, "alt"));
  return fromMarkup || (titleRepeats ? "" : title) || collapseName(tooltipText(element));
}

/**
 * The elements that aria-describedby lists, or that a script assigned to ariaDescribedByElements.
 * @param {Element} element
 * @returns {ArrayLike<Element>}
 */
function describers(element) {
  const ids = attributeOf(element, "aria-describedby");
  if (!ids) return (ids === null ? internalsOf(element) : members(element))?.ariaDescribedByElements ?? [];
  const root = members(/** @type {Document} */ (members(element).getRootNode()));
  return /** @type {Element[]} */ (filter(map(split(ids, /\s+/), (id) => root.getElementById(id)), (found) => found));
}

/**
 * @param {Element} named
 * @param {Element} root
 */
function referencedText(named, root) {
  return textAlternative(root, { ...startNameWalk(root), named, referenced: true }, true);
}

/**
 * The texts in HTML's or SVG's own markup that describe an element, unless they name it.
 * @param {Element} element
 * @returns {(string | null | undefined)[]}
 */
function markupDescriptions(element) {
  if (members(element).namespaceURI === "http://www.w3.org/2000/svg") {
    return [childNamed(element, "desc")?.textContent, childNamed(element, "title")?.textContent, attributeOf(element, "xlink:title")];
  }
  const tag = members(element).localName;
  if (tag === "input" && /^(button|reset|submit)$/.test(keywordOf(element, "type"))) return [attributeOf(element, "value")];
  const content = tag === "table" ? childNamed(element, "caption") : tag === "summary" && element;
  return content ? [contentText(content, startNameWalk(content))] : [];
}

/**
 * The text of the hint that a button is showing.
 * @param {Element} element
 */
function tooltipText(element) {
  const popover = /** @type {HTMLButtonElement} */ (members(element)).popoverTargetElement;
  return popover && members(popover).matches("[popover=hint]:popover-open") ? referencedText(element, popover) : "";
}

reads.style = onOne((element, /** @type {string} */ name) => {
  const style = native.style(element);
  const value = style.getPropertyValue(name);
  if (value || /^--/.test(name)) return value;
  const byCamelCase = readPath(style, name);
  if (typeof byCamelCase !== "string" && !CSS.supports(name, "inherit")) throw new Problem("unknownStyle", null, name);
  return byCamelCase ?? value;
});

reads.displayedBox = onOne((element) => {
  if (!isDisplayed(element)) throw new Problem("hidden", element);
  return boxOf(element);
});

/** @param {Selector} selector */
function renderedBox(selector) {
  const element = findOne(selector);
  if (!isRendered(element)) throw new Problem("hidden", element);
  const { x, y, width, height } = boxOf(element);
  return { element: describe(element), x, y, width, height };
}

// Each compares many elements with the one other, which is therefore looked up once.
reads.boxPair = ({ selector }, /** @type {Selector} */ other) => [renderedBox(selector), asTarget(() => /** @type {any} */ (cached(renderedBox, other)))];
