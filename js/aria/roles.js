// An element's role, as the ARIA and HTML-AAM standards define it. Where they leave a choice, this follows Chrome.

import { filter, first, map, members, split } from "../core/builtins.js";
import { cached } from "../core/cache.js";
import { childNamed, closest, renderedParent } from "../dom/tree.js";
import { attributeOf, keywordOf, referencedElements } from "./attributes.js";

/**
 * @param {Element} element
 * @returns {string} "" for generic and none
 */
export function roleOf(element) {
  const explicit = explicitRole(element);
  if (!explicit) return implicitRole(element);
  return explicit === "none" || explicit === "generic" ? "" : explicit;
}

/**
 * The first word of the role attribute that applies, or "".
 * @param {Element} element
 * @returns {string}
 */
export function explicitRole(element) {
  const attribute = attributeOf(element, "role");
  if (!attribute) return "";
  const roles = cached(knownRolesIn, attribute);
  for (let i = 0; i < roles.length; i++) {
    const role = roles[i];
    if (role === "none") return ignoresRoleNone(element) ? "" : role;
    if ((role !== "region" && role !== "form") || hasAuthorName(element)) return role;
  }
  return "";
}

/** @param {string} attribute */
function knownRolesIn(attribute) {
  const current = (/** @type {string} */ word) => (word === "presentation" ? "none" : word === "image" ? "img" : word === "directory" ? "list" : word);
  const known = (/** @type {string} */ word) =>
    /^(alert|alertdialog|application|article|banner|blockquote|button|caption|cell|checkbox|code|columnheader|combobox|comment|complementary|contentinfo)$/.test(word) ||
    /^(definition|deletion|dialog|document|emphasis|feed|figure|form|generic|grid|gridcell|group|heading|img|insertion|link|list|listbox|listitem|log)$/.test(word) ||
    /^(main|mark|marquee|math|menu|menubar|menuitem|menuitemcheckbox|menuitemradio|meter|navigation|none|note|option|paragraph|progressbar|radio|radiogroup)$/.test(word) ||
    /^(region|row|rowgroup|rowheader|scrollbar|search|searchbox|sectionfooter|sectionheader|separator|slider|spinbutton|status|strong|subscript|suggestion)$/.test(word) ||
    /^(superscript|switch|tab|table|tablist|tabpanel|term|textbox|time|timer|toolbar|tooltip|tree|treegrid|treeitem|graphics-(document|object|symbol))$/.test(word) ||
    /^doc-(abstract|acknowledgments|afterword|appendix|backlink|biblioentry|bibliography|biblioref|chapter|colophon|conclusion|cover|credits?|dedication)$/.test(word) ||
    /^doc-(endnotes?|epigraph|epilogue|errata|example|footnote|foreword|glossary|glossref|index|introduction|noteref|notice|page(break|footer|header|list))$/.test(word) ||
    /^doc-(part|preface|prologue|pullquote|qna|subtitle|tip|toc)$/.test(word);
  return filter(map(split(attribute.toLowerCase(), /\s+/), current), known);
}

/**
 * An element that can be focused, or has a global ARIA attribute, keeps its role in spite of role="none".
 * @param {Element} element
 */
function ignoresRoleNone(element) {
  const global = /^aria-(atomic|braille\w+|busy|controls|current|describedby|description|details|flowto|keyshortcuts|label|labelledby|live|owns|relevant|roledescription)$/;
  return isFocusable(element) || !!first(members(element).getAttributeNames(), (name) => global.test(name));
}

/** @param {Element} element */
export function isFocusable(element) {
  return members(element).matches(":is([tabindex], a[href], area[href], button, input, select, textarea, iframe, details > summary, [contenteditable]:read-write):not(:disabled)");
}

/** @param {Element} element */
export function hasAuthorName(element) {
  return !!keywordOf(element, "aria-label") || referencedElements(element, "aria-labelledby").length > 0 || !!keywordOf(element, "title");
}

/**
 * @param {Element} element
 * @returns {string}
 */
function implicitRole(element) {
  const tag = members(element).localName;
  switch (tag) {
    case "div": case "span": return "";
    case "a": case "area": return (attributeOf(element, "href") ?? attributeOf(element, "xlink:href")) === null ? "" : "link";
    case "article": case "blockquote": case "button": case "code": case "dialog": case "figure": case "form": case "main":
    case "mark": case "math": case "meter": case "option": case "search": case "strong": case "table": case "time": return tag;
    case "h1": case "h2": case "h3": case "h4": case "h5": case "h6": return "heading";
    case "address": case "details": case "fieldset": case "hgroup": case "optgroup": return "group";
    case "ul": case "ol": case "menu": return "list";
    case "li": return listItemRole(element);
    case "p": return "paragraph";
    case "input": return inputRole(/** @type {HTMLInputElement} */ (element));
    case "textarea": return "textbox";
    case "select": return selectRole(/** @type {HTMLSelectElement} */ (element));
    case "datalist": return "listbox";
    case "summary": return element.parentElement?.localName === "details" ? "button" : "";
    case "img": return attributeOf(element, "alt") === "" && !hasAuthorName(element) && !ignoresRoleNone(element) ? "" : "img";
    case "svg": return element.querySelector("text, a, foreignObject, [role], [aria-label], :scope > * title") ? "graphics-document" : "img";
    case "circle": case "ellipse": case "line": case "path": case "polygon": case "polyline": case "rect":
      return hasAuthorName(element) || childNamed(element, "title") ? "graphics-symbol" : "";
    case "nav": return "navigation";
    case "header": return withinSection(element, true) ? "sectionheader" : "banner";
    case "footer": return withinSection(element, true) ? "sectionfooter" : "contentinfo";
    case "aside": return withinSection(element, false) && !hasAuthorName(element) ? "" : "complementary";
    case "section": return hasAuthorName(element) ? "region" : "";
    case "caption": case "thead": case "tbody": case "tfoot": case "tr": case "td": case "th": return tablePartRole(element);
    case "dd": return "definition";
    case "dt": case "dfn": return "term";
    case "del": case "s": return "deletion";
    case "ins": return "insertion";
    case "em": return "emphasis";
    case "sub": return "subscript";
    case "sup": return "superscript";
    case "hr": return "separator";
    case "output": return "status";
    case "progress": return "progressbar";
    case "html": return "document";
    default: return "";
  }
}

/** @param {Element} item */
function listItemRole(item) {
  const list = renderedParent(item);
  return list && /^(ul|ol|menu)$/.test(list.localName) && roleOf(list) !== "list" ? "" : "listitem";
}

/** @param {HTMLSelectElement} select */
function selectRole(select) {
  return select.size > 1 || (select.multiple && select.size !== 1) ? "listbox" : "combobox";
}

/** @param {HTMLInputElement} input */
function inputRole(input) {
  const type = input.type;
  switch (type) {
    case "button": case "file": case "image": case "reset": case "submit": return "button";
    case "checkbox": case "radio": return type;
    case "range": return "slider";
    case "hidden": case "color": return "";
    case "date": case "datetime-local": case "month": case "time": case "week": return "textbox";
  }
  if (input.list) return "combobox";
  return type === "number" ? "spinbutton" : type === "search" ? "searchbox" : "textbox";
}

/**
 * Whether the element is inside a section of the page, such as an article.
 * @param {Element} element
 * @param {boolean} mainCounts whether main counts as a section
 */
function withinSection(element, mainCounts) {
  return !!closest(renderedParent(element), (e) => {
    const kind = explicitRole(e) || e.localName;
    return /^(article|aside|complementary|nav|navigation|section)$/.test(kind) || (mainCounts && kind === "main");
  });
}

/** @param {Element} part */
function tablePartRole(part) {
  const table = closest(part, (e) => e.localName === "table");
  const kind = table ? explicitRole(table) || "table" : "";
  if (kind !== "table" && kind !== "grid" && kind !== "treegrid") return "";
  switch (part.localName) {
    case "caption": return "caption";
    case "tr": return "row";
    case "td": return kind === "table" ? "cell" : "gridcell";
    case "th": return headerCellRole(part);
    default: return "rowgroup";
  }
}

/**
 * Without a scope, a header among data cells heads its row. Like Chrome, this looks only at the
 * cell's neighbours and the ends of the row.
 * @param {Element} cell
 */
function headerCellRole(cell) {
  const scope = keywordOf(cell, "scope");
  if (scope === "row" || scope === "rowgroup") return "rowheader";
  if (scope === "col" || scope === "colgroup") return "columnheader";
  const start = cell.parentElement?.firstElementChild;
  const end = cell.parentElement?.lastElementChild;
  const near = [cell.previousElementSibling, cell.nextElementSibling, start, end, start?.nextElementSibling, end?.previousElementSibling];
  return first(near, (other) => other?.localName === "td" && other.hasChildNodes()) ? "rowheader" : "columnheader";
}
