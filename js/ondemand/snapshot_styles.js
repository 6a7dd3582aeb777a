// The style sheets of a snapshot, as CSS that loads nothing.

import { classOf, join, map, push } from "../core/builtins.js";

/**
 * What a page cannot read, and internal/evidence/resources.go takes from Chrome.
 * @typedef {object} Resources
 * @property {Record<string, string>} sheets the text of other origins' style sheets, by URL
 * @property {string[]} unread receives the URLs of those that are not among them
 * @property {Record<string, string>} fonts receives the URL of each font, by the name that stands for it
 */

const urls = /url\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^)]*)\s*\)/gi;

/**
 * CSS that loads nothing, and looks the same whatever the reader's preferences are.
 * @param {string} css
 */
export function offlineCSS(css) {
  return css
    .replace(urls, (all, url) => (/^["']?(data:|#)/i.test(url) ? all : 'url("data:,")'))
    .replace(/@media ([^{};]*(?:prefers-|scripting|hover|pointer)[^{};]*)\{/g, (_, query) => (matchMedia(query).matches ? "@media all {" : "@media not all {"))
    .replace(/:defined\b/g, ":not([data-biloba-undefined])");
}

/**
 * Replaces a font's URL, which may hold a secret, by a name that the viewer replaces by the font.
 * @param {string} written the argument of url()
 * @param {string} base
 * @param {Resources} resources
 */
function fontURL(written, base, resources) {
  let address;
  try {
    address = new URL(written.replace(/^"|"$|\\(?=["\\])/g, ""), base).href;
  } catch {
    return 'url("data:,")';
  }
  let hash = 0x811c9dc5;
  for (let i = 0; i < address.length; i++) hash = Math.imul(hash ^ address.charCodeAt(i), 0x1000193);
  const name = (hash >>> 0).toString(36);
  resources.fonts[name] = address;
  return `url("data:,biloba-font-${name}")`;
}

/**
 * The rules of a sheet from another origin, parsed into one that no document uses.
 * @param {string} address
 * @param {Resources} resources
 * @param {number} depth how many imports lead to it
 * @returns {string}
 */
function foreignRules(address, resources, depth) {
  const text = resources.sheets[address];
  if (typeof text !== "string") {
    push(resources.unread, address);
    return "";
  }
  let imported = "";
  const copy = new CSSStyleSheet();
  copy.replaceSync(text.replace(/@import\s*(?:url\(\s*)?["']?([^"')\s]+)["']?\s*\)?\s*;/g, (_, url) => {
    if (depth < 3 && URL.canParse(url, address)) imported += foreignRules(new URL(url, address).href, resources, depth + 1);
    return "";
  }));
  return imported + listRules(copy.cssRules, address, resources);
}

/**
 * @param {CSSRuleList} rules
 * @param {string} base
 * @param {Resources} resources
 * @returns {string}
 */
function listRules(rules, base, resources) {
  return join(map(rules, (rule) => (classOf(rule) === "CSSImportRule" ? importedRules(/** @type {CSSImportRule} */ (rule), base, resources) : rule.cssText)), "\n")
    .replace(/@font-face \{[^}]*\}/g, (face) => face.replace(urls, (all, url) => (/^"?data:/i.test(url) ? all : fontURL(url, base, resources))));
}

/**
 * @param {CSSStyleSheet | null} sheet
 * @param {string} base the URL of what holds it
 * @param {Resources} resources
 */
function rulesOf(sheet, base, resources) {
  if (!sheet || sheet.disabled) return "";
  let rules;
  try {
    rules = sheet.cssRules;
  } catch {
    // It comes from another origin.
  }
  const css = rules ? listRules(rules, sheet.href ?? base, resources) : foreignRules(sheet.href ?? "", resources, 0);
  return sheet.media.length ? `@media ${sheet.media.mediaText} {${css}}` : css;
}

/**
 * @param {CSSImportRule} rule
 * @param {string} base
 * @param {Resources} resources
 */
function importedRules({ styleSheet, layerName, media }, base, resources) {
  const rules = rulesOf(styleSheet, base, resources), css = media.length ? `@media ${media.mediaText} {${rules}}` : rules;
  return layerName === null ? css : `@layer ${layerName} {${css}}`;
}

/**
 * @param {CSSStyleSheet | null} sheet
 * @param {string} base the URL of its document
 * @param {Resources} resources
 */
export function serialiseSheet(sheet, base, resources) {
  const css = offlineCSS(rulesOf(sheet, base, resources)).replace(/<(?=[a-z/!?])/gi, "\\3c ");
  return css && `<style>${css}</style>`;
}
