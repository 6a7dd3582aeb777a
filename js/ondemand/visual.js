// The page's part in a screenshot: where its subject is, and keeping the page still meanwhile.

import { classOf, filter, includes, map, members, native, nextFrame, push } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { isPromise } from "../core/outcome.js";
import { isElement, Problem } from "../core/problem.js";
import { boxOf, offsetInFrame } from "../dom/geometry.js";
import { isRendered, requireVisible } from "../dom/state.js";
import { allElements, focusedElement, renderedParent } from "../dom/tree.js";
import { findAll, findOne } from "../find/select.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Edges */

/**
 * What is to be captured, in the coordinates of one document's viewport.
 * @typedef {object} Shot
 * @property {Edges} area
 * @property {Edges[]} masks
 */

/**
 * Registers a function that undoes a change when Go sends "restore". The functions are chained
 * onto that operation, because this module's variables do not last until the next command.
 * @param {() => unknown} undo
 */
function onRestore(undo) {
  const earlier = reads.restore;
  reads.restore = (command) => {
    reads.restore = earlier;
    const undone = undo();
    return isPromise(undone) ? /** @type {Promise<unknown>} */ (undone).then(() => earlier(command)) : earlier(command);
  };
}
reads.restore ??= () => {};

reads.fontsLoading = () => {
  document.documentElement?.getBoundingClientRect(); // Forces layout, which is what starts a font loading.
  /** @type {string[]} */
  const families = [];
  document.fonts.forEach((font) => font.status === "loading" && !includes(families, font.family) && push(families, font.family));
  return families;
};

/**
 * Shows an animation's last frame, or the first of an endless one, by means of a paused copy. The
 * original runs on without a target, so the page gets its events when it would have.
 * @param {Animation} animation
 */
function freezeAnimation(animation) {
  const effect = /** @type {KeyframeEffect} */ (animation.effect);
  if (animation.playState !== "running" || classOf(animation.timeline) !== "DocumentTimeline" || !effect?.target) return;
  const { target } = effect;
  const end = /** @type {number} */ (effect.getComputedTiming().endTime);
  // A copy made with new KeyframeEffect(effect) would also fire the CSS animation's events.
  const options = { ...effect.getTiming(), ...(end === Infinity && { delay: 0 }), pseudoElement: effect.pseudoElement, composite: effect.composite };
  const still = new Animation(new KeyframeEffect(target, effect.getKeyframes(), options));
  still.playbackRate = animation.playbackRate < 0 ? -1 : 1;
  still.currentTime = end === Infinity || animation.playbackRate < 0 ? 0 : end;
  effect.target = null;
  onRestore(() => {
    effect.target = target;
    still.cancel();
  });
}

/** @param {SVGSVGElement} svg */
function freezeSVG(svg) {
  if (svg.ownerSVGElement || svg.animationsPaused() || !svg.querySelector("animate, animateMotion, animateTransform")) return;
  const time = svg.getCurrentTime();
  svg.pauseAnimations();
  svg.setCurrentTime(0);
  onRestore(() => {
    svg.setCurrentTime(time);
    svg.unpauseAnimations();
  });
}

/**
 * Hides the caret with a paused animation. Unlike a style sheet, that cannot be forbidden by a
 * Content Security Policy or seen by a MutationObserver.
 * @param {HTMLElement} element
 */
function hideCaret(element) {
  const still = new Animation(new KeyframeEffect(element, { caretColor: ["transparent", "transparent"] }, 1));
  still.currentTime = 0;
  onRestore(() => still.cancel());
  if (native.style(element).caretColor === "rgba(0, 0, 0, 0)") return;
  const { style } = members(element); // Only an !important inline style overrides the page's !important rule.
  const had = members(element).hasAttribute("style"), value = style.caretColor, priority = style.getPropertyPriority("caret-color");
  style.setProperty("caret-color", "transparent", "important");
  onRestore(() => {
    style.setProperty("caret-color", value, priority);
    if (!had && members(element).getAttribute("style") === "") members(element).removeAttribute("style");
  });
}

reads.freeze = () => {
  map(document.getAnimations(), freezeAnimation);
  map(allElements(), (element) => {
    map(members(element).shadowRoot?.getAnimations() ?? [], freezeAnimation);
    if (classOf(element) === "SVGSVGElement") freezeSVG(/** @type {SVGSVGElement} */ (element));
  });
  const focused = focusedElement();
  if (!focused || (focused === document.body && !members(focused).isContentEditable)) return;
  hideCaret(focused);
  const caret = members(focused).isContentEditable && getSelection()?.focusNode;
  const holder = caret && (isElement(caret) ? caret : members(caret).parentElement);
  if (holder && holder !== focused) hideCaret(/** @type {HTMLElement} */ (holder));
};

async function waitForPaint() {
  await nextFrame();
  await nextFrame();
}

// Go waits for each frame separately, because one in another process draws on its own schedule.
reads.painted = waitForPaint;

/**
 * @param {Edges} edges
 * @param {number} x
 * @param {number} y
 * @returns {Edges}
 */
function shifted({ left, top, right, bottom }, x, y) {
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

/**
 * @param {Edges} a
 * @param {Edges} b
 * @returns {Edges}
 */
function overlap(a, b) {
  return { left: Math.max(a.left, b.left), top: Math.max(a.top, b.top), right: Math.min(a.right, b.right), bottom: Math.min(a.bottom, b.bottom) };
}

/** @returns {Edges} */
function viewportEdges() {
  return { left: 0, top: 0, right: innerWidth, bottom: innerHeight };
}

/**
 * The ancestors that clip their overflow, innermost first. port gives the area in which each shows its content.
 * @param {Element} element
 * @returns {{clipper: Element, port: () => Edges}[]}
 */
function clippersOf(element) {
  const container = (/** @type {Element} */ e) => (/^(absolute|fixed)$/.test(native.style(e).position) ? members(/** @type {HTMLElement} */ (e)).offsetParent : renderedParent(e));
  /** @type {ReturnType<typeof clippersOf>} */
  const found = [];
  for (let e = container(element); e && e !== document.documentElement; e = container(e)) {
    const clipper = e;
    const { overflowX, overflowY, display } = native.style(clipper);
    if ((overflowX === "visible" && overflowY === "visible") || /^(inline|contents|table-row.*)$/.test(display) || !("offsetWidth" in clipper)) continue;
    if (clipper === document.body && native.style(document.documentElement).overflow === "visible") continue; // The body's overflow then applies to the viewport.
    const port = () => {
      const { left, top, right, bottom } = members(clipper).getBoundingClientRect();
      const x = overflowX === "visible" ? Infinity : -members(clipper).clientLeft, y = overflowY === "visible" ? Infinity : -members(clipper).clientTop;
      return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
    };
    push(found, { clipper, port });
  }
  return found;
}

/**
 * How far to scroll along one axis. It centres the area, to keep clear of sticky headers and footers.
 * @param {number} start of the area, from the port's start
 * @param {number} end of the area, from the port's end
 */
function scrollNeeded(start, end) {
  if (start > -0.5 && end < 0.5) return 0;
  return Math.round(end > start ? start : (start + end) / 2);
}

/**
 * Scrolls an area into a scroller's visible part until "restore", and hides the scroll events from the page.
 * @param {Element} scroller
 * @param {() => Edges} area
 * @param {() => Edges} port
 */
async function scrollToShow(scroller, area, port) {
  const needed = () => ({ left: scrollNeeded(area().left - port().left, area().right - port().right), top: scrollNeeded(area().top - port().top, area().bottom - port().bottom) });
  if (!needed().left && !needed().top) return;
  await waitForPaint(); // Lets the page first receive the events of its own earlier scrolling.
  const source = scroller === document.scrollingElement ? document : scroller;
  const hideEvent = (/** @type {Event} */ event) => event.target === source && event.stopImmediatePropagation();
  const types = ["scroll", "scrollend"];
  const before = { left: members(scroller).scrollLeft, top: members(scroller).scrollTop };
  map(types, (type) => native.listen(type, hideEvent, true));
  onRestore(async () => {
    members(scroller).scrollTo({ ...before, behavior: "instant" });
    native.nextFrame(() => map(types, (type) => native.unlisten(type, hideEvent, true))); // Scroll events arrive with the next frame, however late it is.
    await nextFrame();
  });
  members(scroller).scrollBy({ ...needed(), behavior: "instant" });
  await waitForPaint();
}

/**
 * Scrolls an area that moves with an element into view, and gives the part of it that is then visible.
 * @param {Element} element
 * @param {() => Edges} area
 */
async function scrollAreaIntoView(element, area) {
  let shown = area;
  const clippers = clippersOf(element);
  for (let i = 0; i < clippers.length; i++) {
    const { clipper, port } = clippers[i], inner = shown;
    if (/auto|scroll/.test(native.style(clipper).overflow)) await scrollToShow(clipper, inner, port);
    shown = () => overlap(inner(), port());
  }
  // Chrome can draw beyond the main viewport, but resizes the page to do so.
  const whole = shown();
  if (window !== top || (whole.right - whole.left <= innerWidth && whole.bottom - whole.top <= innerHeight)) {
    await scrollToShow(document.scrollingElement ?? document.documentElement, shown, viewportEdges);
  }
  const edges = window === top ? shown() : overlap(shown(), viewportEdges());
  if (edges.right < edges.left || edges.bottom < edges.top) throw new Problem("outOfView", element);
  return edges;
}

reads.shot = async ({ selector }) => {
  const element = selector && requireVisible(findOne(selector));
  return { area: element ? await scrollAreaIntoView(element, () => shifted(boxOf(element), 0, 0)) : viewportEdges(), masks: [] };
};

reads.masks = ({ selector }) => {
  const all = map(filter(findAll(selector), isRendered), (element) => {
    let edges = shifted(boxOf(element), 0, 0);
    map(clippersOf(element), ({ port }) => (edges = overlap(edges, port())));
    return edges;
  });
  return filter(all, (edges) => edges.right > edges.left && edges.bottom > edges.top);
};

// Converts a Shot in a child frame's viewport to this document's.
reads.shotThrough = async ({ selector }, /** @type {Shot} */ inner) => {
  const frame = /** @type {HTMLElement} */ (requireVisible(findOne(selector)));
  const converted = (/** @type {Edges} */ { left, top, right, bottom }) => {
    const start = offsetInFrame(frame, { x: left, y: top }), end = offsetInFrame(frame, { x: right, y: bottom }), box = boxOf(frame);
    return shifted({ left: start.x, top: start.y, right: end.x, bottom: end.y }, box.left, box.top);
  };
  const area = await scrollAreaIntoView(frame, () => converted(inner.area));
  return { area, masks: map(inner.masks, converted) };
};

// The visible area and the whole page of the main frame, for the Layout of internal/engine/capture.
reads.layout = () => {
  const { offsetLeft, offsetTop, width, height, scale } = /** @type {VisualViewport} */ (visualViewport);
  const page = document.scrollingElement ?? document.documentElement;
  const growsLeft = page && native.style(document.body ?? page).direction === "rtl";
  const x = scrollX + (growsLeft ? page.scrollWidth - page.clientWidth : 0);
  return {
    visible: shifted({ left: 0, top: 0, right: width, bottom: height }, offsetLeft, offsetTop),
    page: shifted({ left: 0, top: 0, right: Math.max(page?.scrollWidth ?? 0, innerWidth), bottom: Math.max(page?.scrollHeight ?? 0, innerHeight) }, -x, -scrollY),
    scale,
  };
};
