// The tab's clipboard. Chrome's own is shared by all tabs, so Go keeps the content, and is told of
// whatever a page copies. Reading and pasting are in ondemand/paste.js.

import { globals, map, members, native, push, renewListeners } from "../core/builtins.js";
import { signal } from "../core/signals.js";
import { focusedElement } from "../dom/tree.js";
import { is } from "./listeners.js";

/** @typedef {string[][]} Content pairs of a media type and its data, which is a data URL unless the type is text */

const { DataTransfer, FileReader, Clipboard } = globals;

export const clipboard = {
  /** @type {{resolve: (value: unknown) => void, wantsText: boolean}[]} the reads that wait for Go's answer */
  readers: [],
  /** @type {Promise<unknown> | undefined} the latest call of navigator.clipboard.write */
  writing: undefined,
  /** @type {(() => void) | undefined} stores a copy whose event was stopped before Biloba could see it end */
  finishCopy: undefined,
  /** @type {((event: any) => void) | undefined} sees the events of a paste before the page does */
  onPaste: undefined,
};

/** @param {Content} content */
function store(content) {
  clipboard.finishCopy?.();
  // The pairs are written by hand, since a page may have given arrays a toJSON.
  if (content.length) signal("copied", `[${map(content, (pair) => `[${map(pair, (part) => native.quote(part))}]`)}]`);
}

/**
 * Whether the element with the focus takes text. One that cannot have the focus itself stands for a field in its closed shadow root.
 * @param {Element} focused
 */
export const isEditable = (focused) => is(focused, ":read-write") ||
  (/** @type {HTMLElement} */ (focused).tabIndex < 0 && !is(focused, "html,body,[tabindex]") && members(document).queryCommandEnabled("insertText"));

/**
 * The selected text. Chrome copies it without text-transform, which Selection.toString applies.
 * @param {Range} range collapsed if the selection is in a field
 * @param {Element | null | undefined} focused
 */
function textOf(range, focused) {
  const shown = `${getSelection()}`, letters = (/** @type {unknown} */ text) => `${text}`.replace(/\s/g, "");
  if (range.collapsed ? !focused || native.style(focused).textTransform === "none" : letters(shown) === letters(range)) return shown;
  const { adoptedStyleSheets } = /** @type {Document} */ (members(range.collapsed && focused ? focused : range.startContainer).getRootNode()), sheet = new CSSStyleSheet();
  sheet.replaceSync("*{text-transform:none!important}");
  adoptedStyleSheets.push(sheet);
  const text = `${getSelection()}`;
  adoptedStyleSheets.pop();
  return text;
}

/**
 * What Chrome copies if the page leaves it to.
 * @param {boolean} cuts
 * @returns {Content}
 */
function selected(cuts) {
  const selection = getSelection(), focused = focusedElement();
  if (!selection?.rangeCount || (cuts && !(focused && isEditable(focused)))) return [];
  const range = selection.getRangeAt(0), text = textOf(range, focused);
  if (range.collapsed) return text ? [["text/plain", text]] : [];
  const holder = members(document).createElement("div");
  holder.append(range.cloneContents());
  for (let node = /** @type {any} */ (range.commonAncestorContainer); node; node = node.parentElement) {
    if (node.nodeType !== 1) continue;
    if (!/^(a|b|i|u|s|em|strong|code|span|sub|sup|[ou]l|table|tbody|tr)$/.test(node.localName)) break;
    holder.appendChild(node.cloneNode()).append(...[...holder.childNodes].slice(0, -1));
  }
  return [["text/plain", text.replace(/\xa0/g, " ")], ["text/html", holder.innerHTML]];
}

/** @param {Event} event */
function onCopy(event) {
  clipboard.finishCopy?.();
  const data = new DataTransfer(), cuts = event.type === "cut"; // Chrome's own cannot be read once the event is over.
  Object.defineProperty(event, "clipboardData", { value: data });
  let content = selected(cuts);
  const finish = (clipboard.finishCopy = () => {
    if (clipboard.finishCopy !== finish) return;
    clipboard.finishCopy = undefined;
    store(event.defaultPrevented ? map(data.types, (/** @type {string} */ type) => [type, data.getData(type)]) : content);
  });
  // These run after the page's listeners, which may change the selection.
  map(event.composedPath(), (node) => node.addEventListener(event.type, (seen) => {
    if (seen !== event) return;
    content = selected(cuts);
    if (event.cancelBubble || node === window) finish();
  }, { once: true }));
  native.setTimeout(finish);
}

/** @param {Event} event */
function onEvent(event) {
  if (event.isTrusted) (event.type[0] === "c" ? onCopy : clipboard.onPaste)?.(event);
}

map(["copy", "cut", "paste", "beforeinput", "input"], (type) => native.listen(type, onEvent, true));

Document.prototype.execCommand = new Proxy(Document.prototype.execCommand, {
  apply(original, self, args) {
    renewListeners(); // The document may have been written in this very task.
    return native.apply(original, self, args);
  },
});

/** @param {ClipboardItem[]} items */
async function write([item, second]) {
  if (second) throw new DOMException("Support for multiple ClipboardItems is not implemented.", "NotAllowedError");
  /** @type {Content} */
  const content = [];
  for (const type of item ? item.types : []) {
    if (globals.ClipboardItem.supports?.(type) === false) throw new DOMException(`Type ${type} not supported on write.`, "NotAllowedError");
    const blob = await item.getType(type), reader = new FileReader();
    push(content, [type, await (/^text\//.test(type) ? blob.text() : new native.Promise((resolve) => {
      reader.onloadend = () => resolve(reader.result);
      reader.readAsDataURL(blob);
    }))]);
  }
  store(content);
}

/**
 * Replaces a method of navigator.clipboard. As in Chrome, a frame needs the permissions policy to allow it.
 * @param {string} name
 * @param {(argument: any) => unknown} method
 */
function replace(name, method) {
  const feature = name[0] === "r" ? "clipboard-read" : "clipboard-write";
  Clipboard.prototype[name] = new Proxy(Clipboard.prototype[name], {
    async apply(original, self, args) {
      const refused = !(self instanceof Clipboard) || args.length < original.length || globals.document.featurePolicy?.allowsFeature(feature) === false;
      return refused ? native.apply(original, self, args) : method(args[0]);
    },
  });
}

if (Clipboard) { // Only a secure context has it.
  replace("writeText", (text) => store([["text/plain", `${text}`]]));
  replace("write", (items) => (clipboard.writing = write(items)));
  map(["read", "readText"], (name) => replace(name, () => new native.Promise((resolve) => {
    clipboard.finishCopy?.();
    push(clipboard.readers, { resolve, wantsText: name !== "read" });
    signal("readClipboard");
  })));
}
