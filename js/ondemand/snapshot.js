// A snapshot of the document for the trace, as HTML that runs nothing and needs no network. State
// that HTML cannot express, such as a scroll position, goes into data-biloba-* attributes, from
// which internal/trace/viewer/stage.js restores it. The page is not changed.

import { join, map, native, split } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { findBest } from "../find/select.js";
import { tellSecret } from "../page/secrets.js";
import { pastAt } from "./snapshot_past.js";
import { offlineCSS, serialiseSheet } from "./snapshot_styles.js";
import { late, walk } from "./walk.js";

/** @import { Walk } from "./walk.js" */

/**
 * @typedef {object} SnapshotState
 * @property {Element | undefined} target the step's element, which the viewer highlights
 * @property {boolean} around whether the target is instead the step's frame, which the viewer fills
 * @property {boolean} framed whether that frame has been written
 * @property {import("./snapshot_styles.js").Resources} resources
 * @property {import("./snapshot_past.js").Past | undefined} past set if the snapshot is of an earlier moment
 * @property {number} budget the characters that pictures may still take
 * @property {number} depth how many frames deep the current document is
 * @property {string} html the current document so far
 */

const pictureBudget = 1500000;
const droppedTags = /^(script|noscript|template|meta|base|source|track|param|noembed|noframes|animate|animateMotion|animateTransform|set)$/;
const voidTags = /^(area|br|col|hr|img|input|wbr)$/;
const droppedAttributes = /^(on|data-biloba-)|^(src|srcset|srcdoc|sizes|poster|background|action|formaction|ping|data|autofocus|autoplay|loading|target|sandbox|is|style)$|csrf|xsrf|token|nonce|secret|password|api.?key|authorization|credential|jwt|session.?id|[^\w:.-]/i;
const boxProperties = ["display", "position", "inset", "float", "margin", "padding", "border", "border-radius", "box-sizing", "vertical-align", "transform", "z-index", "opacity", "background-color"];

/**
 * A property as the platform defines it, even where a form's field or the page's script shadows it.
 * @param {{prototype: object}} type
 * @param {object} node
 * @param {string} name
 * @returns {any}
 */
function builtIn(type, node, name) {
  return native.apply(/** @type {() => unknown} */ (native.descriptor(type.prototype, name)?.get), node, []);
}

/**
 * Escapes as Go's html.EscapeString does, because redaction searches for secrets in that form.
 * @param {string} text
 */
function escapeHTML(text) {
  if (!/[&<>"']/.test(text)) return text;
  map([["&", "&amp;"], ["<", "&lt;"], [">", "&gt;"], ['"', "&#34;"], ["'", "&#39;"]], (pair) => (text = join(split(text, pair[0]), pair[1])));
  return text;
}

/**
 * An image, canvas or video as a data URL, or "" if it cannot be read or would exceed the budget.
 * @param {CanvasImageSource} source
 * @param {number} width
 * @param {number} height
 * @param {SnapshotState} state
 */
function pictureOf(source, width, height, state) {
  if (!width || !height || state.budget <= 0) return "";
  const scale = Math.min(1, 1280 / Math.max(width, height));
  const canvas = /** @type {HTMLCanvasElement} */ (native.apply(Document.prototype.createElementNS, document, ["http://www.w3.org/1999/xhtml", "canvas"]));
  canvas.width = Math.ceil(width * scale);
  canvas.height = Math.ceil(height * scale);
  try {
    canvas.getContext("2d")?.drawImage(source, 0, 0, canvas.width, canvas.height);
    const url = canvas.toDataURL(width * height > 40000 ? "image/webp" : "image/png", 0.8);
    return (state.budget -= url.length) >= 0 ? url : "";
  } catch {
    return ""; // It is broken, or comes from another origin.
  }
}

/**
 * @param {any} element an iframe, frame, object or embed
 * @param {Record<string, string | false>} attributes receives the srcdoc
 * @param {SnapshotState} state
 * @returns {Walk}
 */
function* serialiseFrame(element, attributes, state) {
  const inner = state.depth < 4 && element.contentDocument;
  if (!inner) {
    attributes.srcdoc = '<body style="margin:0;height:100vh;display:grid;place-items:center;background:#eceff1;color:#455a64;font:13px sans-serif">Embedded content that cannot be read';
    return;
  }
  const outer = state.html;
  state.depth++;
  yield serialiseDocument(inner, state);
  state.depth--;
  attributes.srcdoc = state.html;
  state.html = outer;
}

/**
 * The attributes that are safe to keep, with the state that the user has changed.
 * @param {any} element
 * @param {string} tag
 * @param {SnapshotState["past"]} past
 * @returns {Record<string, string | false>}
 */
function snapshotAttributes(element, tag, past) {
  /** @type {Record<string, string | false>} */
  const kept = {};
  const keep = (/** @type {string | null} */ value, /** @type {string} */ name) => {
    if (value === null) kept[name] = false;
    else if (name === "style") kept.style = offlineCSS(value);
    else if (/(^|:)href$/i.test(name)) kept[name] = tag === "a" || tag === "area" ? "about:srcdoc#" : /^(#|data:image\/)/.test(value) && value;
    else if (!droppedAttributes.test(name) && !/^\s*javascript:/i.test(value)) kept[name] = value;
  };
  map(builtIn(Element, element, "attributes"), (/** @type {Attr} */ { name, value }) => keep(value, name));
  past?.attributes.get(element)?.forEach(keep);
  const then = past?.states.get(element);
  tellSecret(element, "secret", then?.value); // The field may be empty or gone by the time that the spec fails.
  /** A state that a moment has if it lists the element. */
  const was = (/** @type {string} */ css) => (past ? !!then && "" : is(css));
  const is = (/** @type {string} */ css) => native.apply(Element.prototype.matches, element, [css]) && "";
  if (tag === "input") {
    const { value } = then ?? element, types = `${element.type} ${kept.type}`;
    const secret = /password/i.test(`${types} ${element.autocomplete} ${kept.autocomplete}`);
    kept.value = secret ? value && "••••••••" : !/hidden|file/i.test(types) && (value || (kept.value !== undefined && ""));
    kept.checked = then ? then.checked && "" : is(":checked");
    kept["data-biloba-mixed"] = element.indeterminate === true && "";
  } else if (tag === "option") kept.selected = was(":checked");
  else if (tag === "dialog") kept["data-biloba-modal"] = was(":modal");
  else if (tag.includes("-")) kept["data-biloba-undefined"] = is(":not(:defined)");
  if (kept.popover !== undefined) kept["data-biloba-popover"] = was(":popover-open");
  const left = builtIn(Element, element, "scrollLeft"), top = builtIn(Element, element, "scrollTop");
  if (past && element === builtIn(Document, document, "scrollingElement")) kept["data-biloba-scroll"] = past.moment.scroll;
  else if (left || top) kept["data-biloba-scroll"] = `${left} ${top}`;
  return kept;
}

/**
 * @param {any} element
 * @param {SnapshotState} state
 * @returns {Walk}
 */
function* serialiseElement(element, state) {
  /** @type {string} */
  let tag = builtIn(Element, element, "localName");
  const past = state.depth ? undefined : state.past;
  const sheetText = (/** @type {CSSStyleSheet | null} */ sheet) => serialiseSheet(sheet, builtIn(Node, element, "baseURI"), state.resources);
  if (tag === "style" || tag === "link") {
    if (!element.relList?.contains("alternate")) state.html += sheetText(element.sheet);
    return;
  }
  if (droppedTags.test(tag)) return;
  const attributes = snapshotAttributes(element, tag, past);
  const keepStyles = (/** @type {string[]} */ names) => {
    const style = native.style(element);
    attributes.style = `${attributes.style || ""};${join(map(names, (name) => `${name}:${style.getPropertyValue(name)}`), ";")}`;
  };
  let content = "", hasChildren = false, place = "";
  if (tag === "img" || tag === "canvas") {
    const picture = pictureOf(element, element.naturalWidth ?? element.width, element.naturalHeight ?? element.height, state);
    attributes.src = picture || "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' style='background:%238883'/%3E";
    if (tag === "canvas") keepStyles(boxProperties); // Without scripts a canvas is not drawn.
    attributes["data-biloba-canvas"] = tag === "canvas" && "";
    keepStyles(["width", "height"]);
    tag = "img";
  } else if (/^(iframe|frame|object|embed)$/.test(tag)) {
    if (state.around && element === state.target) {
      place = ' data-biloba-frame=""';
      state.framed = true;
    } else yield serialiseFrame(element, attributes, state);
    if (tag !== "iframe") keepStyles([...boxProperties, "width", "height"]);
    tag = "iframe";
  } else if (tag === "video") {
    attributes.poster = pictureOf(element, element.videoWidth, element.videoHeight, state) || false;
    keepStyles(["width", "height"]);
  } else if (tag === "textarea") {
    content = "\n" + escapeHTML((past?.states.get(element) ?? element).value ?? "");
  } else {
    hasChildren = true;
    if (tag === "pre") content = "\n";
    if (tag === "frameset") tag = "body";
    else if (/^(xmp|plaintext)$/.test(tag)) tag = "pre";
    else if (/[^\w:.-]/.test(tag)) tag = "span";
  }
  if (element === state.target && !state.around) attributes["data-biloba-target"] = "";
  if (tag === "html") attributes["data-biloba-scheme"] = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const written = map(native.keys(attributes), (name) => {
    const value = attributes[name];
    return value === false ? "" : ` ${name}="${escapeHTML(value)}"`;
  });
  state.html += `<${tag}${place}${join(written, "")}>`;
  if (voidTags.test(tag)) return;
  const shadow = hasChildren && builtIn(Element, element, "shadowRoot");
  if (shadow) {
    state.html += '<template shadowrootmode="open">';
    yield serialiseChildren(shadow, state);
    state.html += join(map(shadow.adoptedStyleSheets, sheetText), "") + "</template>";
  }
  state.html += content;
  if (hasChildren) yield serialiseChildren(element, state);
  if (tag === "body") state.html += join(map(element.ownerDocument.adoptedStyleSheets, sheetText), "");
  state.html += `</${tag}>`;
}

/**
 * @param {Node} parent
 * @param {SnapshotState} state
 * @returns {Walk}
 */
function* serialiseChildren(parent, state) {
  const children = state.past?.children.get(parent) ?? builtIn(Node, parent, "childNodes");
  for (let i = 0; i < children.length && !late(); i++) {
    const node = children[i], type = builtIn(Node, node, "nodeType");
    if (type === 1) yield serialiseElement(node, state);
    else if (type === 3 || type === 4) state.html += escapeHTML(state.past?.texts.get(node) ?? node.data);
  }
}

/**
 * @param {Document} page
 * @param {SnapshotState} state
 * @returns {Walk}
 */
function* serialiseDocument(page, state) {
  state.html = builtIn(Document, page, "compatMode") === "BackCompat" ? "" : "<!doctype html>";
  yield serialiseChildren(page, state);
}

reads.snapshot = ({ selector }, { ms, around, sheets, step }) => {
  const past = step ? pastAt(step) : undefined;
  let target = past?.moment.target;
  try {
    if (!past && selector?.kind) target = findBest(selector)[0];
  } catch {
    // The step itself reports a bad selector.
  }
  const resources = { sheets, unread: [], fonts: {} };
  const state = { target, past, around, framed: false, resources, budget: pictureBudget, depth: 0, html: "" };
  const cut = walk(serialiseDocument(document, state), ms);
  return { url: past?.moment.url ?? location.href, html: state.html, width: innerWidth, height: innerHeight, cut, framed: state.framed, fonts: resources.fonts, unread: resources.unread };
};
