// A click on an element of a snapshot gives its locator.

import generatorFor from "biloba:in-window/js/locate/in_snapshot.js";
import { byID } from "./dom.js";
import { trace } from "./model.js";

/** @type {WeakMap<Window, ReturnType<typeof generatorFor>>} */
const generators = new WeakMap();
/** @type {Animation | undefined} */
let highlight;

/** @param {Window} view */
function generatorIn(view) {
  const generator = generators.get(view) ?? generatorFor(view);
  generators.set(view, generator);
  return generator;
}

/**
 * Runs work while each canvas, which a snapshot holds as an image, is a canvas again.
 * @template T
 * @param {Window} view
 * @param {Element} element
 * @param {(element: Element) => T} work
 */
function withCanvases(view, element, work) {
  const pairs = [...Document.prototype.querySelectorAll.call(view.document, "img[data-biloba-canvas]")].map((image) => {
    const canvas = document.createElement("canvas");
    for (const attribute of image.attributes) canvas.setAttributeNode(/** @type {Attr} */ (attribute.cloneNode()));
    image.replaceWith(canvas);
    return [image, canvas];
  });
  try {
    return work(pairs.find(([image]) => image === element)?.[1] ?? element);
  } finally {
    for (const [image, canvas] of pairs) canvas.replaceWith(image);
  }
}

/**
 * @param {Window} view
 * @param {Element} element
 * @returns {string | undefined} the locator, after the view of its frame if it is in one
 */
function describe(view, element) {
  /** @type {(view: Window, element: Element) => string | undefined} */
  const locate = (view, element) => withCanvases(view, element, (e) => generatorIn(view).locate(e, trace.testID || undefined));
  let frames = "";
  for (let inner = view; inner.parent !== window; inner = inner.parent) {
    frames = `.Frame(${locate(inner.parent, /** @type {Element} */ (inner.frameElement))})${frames}`;
  }
  byID("within").textContent = frames && `b${frames}`;
  byID("in").hidden = !frames;
  return locate(view, element);
}

/**
 * @param {Window} view
 * @param {Element} clicked
 */
function pick(view, clicked) {
  const element = generatorIn(view).meantBy(clicked), locator = describe(view, element);
  byID("locator").textContent = locator ?? "No locator finds this element.";
  byID("copy").textContent = "Copy";
  byID("copy").hidden = !locator;
  byID("picked").hidden = false;
  highlight?.cancel();
  highlight = Element.prototype.animate.call(element, [{ outline: "2px solid #2f7bf5", outlineOffset: "1px" }], { fill: "forwards" });
}

/** @param {Window} view that of a snapshot, or of a frame in one */
export function pickIn(view) {
  view.addEventListener("click", (event) => pick(view, /** @type {Element} */ (event.composedPath()[0])), true);
  view.addEventListener("pointerup", (event) => { // A disabled control gets no click.
    const element = /** @type {Element} */ (event.composedPath()[0]);
    if (Element.prototype.closest.call(element, ":disabled")) pick(view, element);
  }, true);
}

export function forgetPick() {
  byID("picked").hidden = true;
}

export function buildPicker() {
  byID("copy").addEventListener("click", () => {
    getSelection()?.selectAllChildren(byID("locator"));
    // Unlike navigator.clipboard, this works where a trace is served without TLS.
    byID("copy").textContent = document.execCommand("copy") ? "Copied" : "Selected";
  });
}
