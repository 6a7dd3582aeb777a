// Making the page load and draw what it puts off until it is in view, for a screenshot that goes beyond that.

import { filter, first, includes, map, members, native, pause, push, queryIn, scriptsAreOff, trim } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { boxOf } from "../dom/geometry.js";
import { allElements, isFrame } from "../dom/tree.js";
import { findOne } from "../find/select.js";
import { shadowRoots } from "../page/changes.js";
import { awaitingView, observersAreCalled } from "../trusted/observers.js";
import { borrow, clippersOf, overlap, pageEdges, pageScroller, scrollBy, scrollNeeded, shifted, viewportEdges } from "./visual_scroll.js";
import { freezeAnimation, onRestore, waitForPaint } from "./visual_still.js";

/** @import { Edges } from "./visual_scroll.js" */

/** An observed element that is lower than this and has no picture is taken for the end marker of an endless list. */
const minPlaceholderHeight = 64;
const pollEvery = 10;

/** Every element as of now, those in closed shadow roots too. */
function elements() {
  resetCaches();
  const all = map(allElements(), (element) => element);
  map(shadowRoots() ?? [], (root) => root.mode === "closed" && map(queryIn(root, "*"), (element) => push(all, element)));
  return all;
}

/**
 * Whether an element shows in an area. It may have no size, as an image has none before it loads.
 * @param {Element} element
 * @param {Edges} area
 */
function touches(element, area) {
  if (!members(element).checkVisibility()) return false;
  let part = overlap(members(element).getBoundingClientRect(), area);
  const exists = () => part.right >= part.left && part.bottom >= part.top;
  if (exists()) map(clippersOf(element), ({ port }) => (part = overlap(part, port())));
  return exists();
}

/**
 * Turns content-visibility: auto into visible until "restore". It uses a constructed style sheet,
 * which changes no attribute and which a Content Security Policy allows.
 * @param {Element[]} skipped
 */
function drawSkipped(skipped) {
  /** @type {Map<Node, string>} */
  const paths = new native.Map();
  /** @type {(element: Element) => string} */
  const pathOf = (element) => {
    const parent = /** @type {Element} */ (members(element).parentNode);
    if (element === document.documentElement) return ":root";
    if (!paths.has(element)) {
      const above = members(parent).nodeType === 11 ? ":host" : pathOf(parent);
      map(members(parent).children, (child, i) => paths.set(child, `${above}>:nth-child(${i + 1})`));
    }
    return /** @type {string} */ (paths.get(element));
  };
  /** @type {Map<Document, string>} */
  const rules = new native.Map();
  map(skipped, (element) => {
    const root = /** @type {Document} */ (members(element).getRootNode());
    const contain = /strict|(^| )size/.test(native.style(element).contain) ? "strict" : "content"; // As auto implies.
    rules.set(root, `${rules.get(root) ?? ""}${pathOf(element)}{content-visibility:visible!important;contain:${contain}!important}`);
  });
  rules.forEach((css, root) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
    onRestore(() => (root.adoptedStyleSheets = filter(root.adoptedStyleSheets, (other) => other !== sheet)));
  });
}

/**
 * Starts a loading=lazy image or frame. It goes on loading when the attribute is put back.
 * @param {Element} element
 */
function startLoading(element) {
  const value = /** @type {string} */ (element.getAttribute("loading"));
  element.setAttribute("loading", "eager");
  element.setAttribute("loading", value);
}

/** @param {HTMLIFrameElement} frame */
const isUnloaded = (frame) => frame.contentDocument?.URL === "about:blank" && /^https?:/.test(frame.src);

const media = "img, picture, video, iframe";

/** @param {Element} element */
function isMarkedLazy(element) {
  return !!first(members(element).attributes, ({ name, value }) => /^data-.*(src|bg|background|image)/.test(name) || (name === "class" && /lazy/i.test(value)));
}

/**
 * Whether an observed element seems to wait for a picture. Observers also watch finished sections,
 * to highlight a link or count a view, and those are best left alone.
 * @param {Element} element
 */
function lacksPicture(element) {
  if (members(element).matches(media) || isMarkedLazy(element)) return true;
  const inside = /** @type {NodeListOf<HTMLImageElement>} */ (queryIn(element, media));
  return (inside.length > 0 && !textOf(element)) || !!first(inside, (e) => isMarkedLazy(e) || (e.localName === "img" && /^(data:|$)/.test(e.currentSrc || e.src)));
}

/** @param {HTMLIFrameElement} frame */
const mayLackPicture = ({ contentDocument }) => !contentDocument || (!!contentDocument.body && lacksPicture(contentDocument.body));

/**
 * Whether an observed element is an empty box, or one that has yet to fade in.
 * @param {Element} element
 */
function isBlank(element) {
  if (!members(element).checkVisibility({ opacityProperty: true, visibilityProperty: true })) return !!textOf(element);
  return members(element).getBoundingClientRect().height >= minPlaceholderHeight && /^(loading\W*)?$/i.test(textOf(element));
}

/** @param {Element} element */
const textOf = (element) => trim(members(element).textContent ?? "");

/** Loads the lazy content of one area. */
class Loader {
  /** @type {Set<Element>} what has been started or drawn */
  handled = new native.Set();
  /** @type {Set<Element>} what has been scrolled to */
  visited = new native.Set();
  /** @type {Set<HTMLIFrameElement>} */
  loadingFrames = new native.Set();
  /** @type {Map<Element, string>} the images that the page was loading anyway, which a spec may be holding back */
  underWay = new native.Map();

  /**
   * @param {() => Edges} area
   * @param {number} timeout in ms
   */
  constructor(area, timeout) {
    this.area = area;
    this.deadline = native.now() + timeout;
    map(this.incomplete(), (image) => image.loading !== "lazy" && this.underWay.set(image, image.src));
    // Only those of now, since an endless list would keep adding more.
    this.blanks = new native.Set(this.find((e) => awaitingView.has(e) && isBlank(e)));
  }

  /** @param {(element: any) => unknown} wanted */
  find(wanted) {
    const area = this.area();
    return filter(elements(), (element) => wanted(element) && touches(element, area));
  }

  incomplete() {
    return /** @type {HTMLImageElement[]} */ (this.find((e) => e.localName === "img" && !e.complete && this.underWay.get(e) !== e.src));
  }

  /** The addresses of what is still loading. */
  pending() {
    return map([...this.incomplete(), ...this.loadingFrames], (element) => element.src || element.outerHTML);
  }

  /** Starts what Chrome itself puts off, and waits for it. That can move more into the area. */
  async load() {
    for (;;) {
      const skipped = this.find((e) => native.style(e).contentVisibility === "auto" && !this.handled.has(e));
      const lazy = this.find((e) => e.loading === "lazy" && !this.handled.has(e) && (e.localName === "img" ? !e.complete : e.localName === "iframe" && isUnloaded(e)));
      if (skipped.length || lazy.length) await borrow(pageScroller()); // Chrome scrolls when what is above the viewport grows.
      map([...skipped, ...lazy], (element) => this.handled.add(element));
      drawSkipped(skipped);
      map(/** @type {HTMLIFrameElement[]} */ (lazy), (element) => {
        if (element.localName === "iframe" && isUnloaded(element)) {
          this.loadingFrames.add(element);
          element.addEventListener("load", () => this.loadingFrames.delete(element), { once: true });
        }
        startLoading(element);
      });
      if (native.now() > this.deadline || scriptsAreOff() || (!skipped.length && !lazy.length && !this.pending().length)) return;
      await pause(pollEvery);
    }
  }

  /** What has yet to be in view: placeholders, and frames that may have some. */
  unseen() {
    return this.find((e) => !this.visited.has(e) && ((awaitingView.has(e) && (this.blanks.has(e) || lacksPicture(e))) || (e.localName === "iframe" && mayLackPicture(e))));
  }

  /** Scrolls to each of those in turn, and back. Some loaders give up on an image that leaves the viewport, so it waits at each stop. */
  async sweep() {
    const start = { left: scrollX, top: scrollY };
    for (let next; native.now() < this.deadline && (next = this.unseen()[0]); ) {
      const box = () => members(next).getBoundingClientRect();
      const margin = innerHeight / 8; // An observer may ignore the viewport's edges.
      await borrow(pageScroller());
      pageScroller().scrollBy({ left: scrollNeeded(box().left, box().right - innerWidth), top: box().top - margin, behavior: "instant" });
      const shown = filter(this.unseen(), (element) => {
        const { left, top, right, bottom } = members(element).getBoundingClientRect();
        return element === next || (left >= 0 && top >= margin - 1 && right <= innerWidth && bottom <= innerHeight - margin);
      });
      map(shown, (element) => this.visited.add(element) && awaitingView.delete(element));
      await waitForPaint();
      await observersAreCalled();
      await this.load();
    }
    await scrollBy(pageScroller(), () => ({ left: start.left - scrollX, top: start.top - scrollY }));
    await observersAreCalled();
  }
}

// The area is the selector's element, or else the whole page in the main frame and the viewport in any other.
// The result is the lazyContent of internal/visual.
reads.loadLazy = async ({ selector }, /** @type {number} */ timeout) => {
  const element = selector && findOne(selector);
  const loader = new Loader(element ? () => shifted(boxOf(element), 0, 0) : window === top ? pageEdges : viewportEdges, timeout);
  const animations = document.getAnimations();
  await loader.load();
  const sweeps = window === top && loader.unseen().length > 0;
  if (sweeps) await loader.sweep();
  if (sweeps || loader.handled.size > 0) {
    await waitForPaint();
    map(document.getAnimations(), (animation) => includes(animations, animation) || freezeAnimation(animation)); // Such as an image's fade-in.
  }
  const pending = loader.pending(), missed = sweeps && native.now() > loader.deadline ? loader.unseen().length : 0;
  if (missed) push(pending, `${missed} elements that wait to be scrolled to`);
  return { pending, hasFrames: loader.find(isFrame).length > 0 };
};
