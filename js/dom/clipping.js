// Whether clipping leaves nothing of a rendered node: overflow, clip, clip-path and a scale of zero.

import { first, map, members, native, split } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { contentBox } from "./geometry.js";
import { closest, renderedParent } from "./tree.js";

/**
 * @typedef {object} Clipping
 * @property {Element} by the node itself or an ancestor
 * @property {"collapsed" | "outside" | "clip" | "clip-path" | "scaled"} how "collapsed": it hides its
 * overflow and has no room inside. "outside": it hides its overflow, and the node lies beyond its edge.
 */

/** @typedef {{left: number, right: number, top: number, bottom: number}} Edges */

const axes = /** @type {const} */ ([
  { overflow: "overflowX", start: "left", end: "right", room: "clientWidth", content: "scrollWidth", offset: "scrollLeft" },
  { overflow: "overflowY", start: "top", end: "bottom", room: "clientHeight", content: "scrollHeight", offset: "scrollTop" },
]);

/**
 * What clips all of a rendered node, or null. What scrolling would show does not count as clipped,
 * nor does what an animation is about to show.
 * @param {Node} node
 * @param {boolean} [forInput] whether to pass over what input can still reach: a control that is hidden
 * only from the eye, and what a script could scroll into a box with overflow: hidden
 * @returns {Clipping | null}
 */
export function clippingOf(node, forInput) {
  const start = isElement(node) ? node : renderedParent(node);
  if (!start) return null;
  const box = start === node ? members(start).getBoundingClientRect() : contentBox(node);
  /** @type {Edges | null} the part that is left so far */
  let left = { left: box.left, right: box.right, top: box.top, bottom: box.bottom };
  let position = "static";
  for (let e = /** @type {Element | null} */ (start); e; e = renderedParent(e)) {
    const style = native.style(e);
    // Most ancestors clip nothing, and each style that is read takes time.
    const plain = e !== start && position === "static" && style.position === "static";
    if ((plain && style.overflow === "visible" && style.clipPath === "none" && style.contain === "none") || style.display === "contents") continue;
    const contains = isContainingBlock(style, position);
    /** @type {Clipping["how"] | ""} */
    const how = (e === start && isScaledFlat(e) && "scaled") || emptyShape(e, style) || (contains ? overflowClipping(e, style, e === node ? null : left, forInput) : "");
    if (contains) position = /absolute|fixed/.test(style.position) ? style.position : "static";
    if (how) {
      const by = how === "scaled" ? scaledBy(e) : e;
      if (!isOpening(how === "outside" ? start : by, by) && !awaitsLayout(start, by, how) && !(forInput && hidesOnlyFromTheEye(start, by, how))) return { by, how };
      // From here on only a box without any room hides it, wherever it is positioned.
      left = null;
      if (position === "absolute") position = "static";
    }
    if (style.getPropertyValue("overlay") === "auto") break; // Nothing clips the top layer.
  }
  return null;
}

/**
 * Whether a box's overflow applies to a descendant that is positioned in this way.
 * @param {CSSStyleDeclaration} style
 * @param {string} position
 */
export function isContainingBlock(style, position) {
  if (position !== "fixed" && (position !== "absolute" || style.position !== "static")) return true;
  return isTransformed(style) || style.perspective !== "none" || style.filter !== "none" || style.backdropFilter !== "none" ||
    /layout|paint|strict|content/.test(style.contain) || /transform|translate|scale|rotate|perspective|filter/.test(style.willChange);
}

/** @param {CSSStyleDeclaration} style */
function isTransformed(style) {
  return style.transform !== "none" || style.scale !== "none" || style.rotate !== "none" || style.translate !== "none";
}

/**
 * Whether a transform leaves no area of a box that has one.
 * @param {Element} element
 */
function isScaledFlat(element) {
  const own = members(/** @type {HTMLElement} */ (element));
  const { width, height } = own.getBoundingClientRect();
  return (width < 0.01 || height < 0.01) && own.offsetWidth > 0 && own.offsetHeight > 0;
}

/**
 * The outermost transformed element that is as flat as this one.
 * @param {Element} element
 */
function scaledBy(element) {
  let found = element;
  closest(element, (e) => {
    const { width, height } = members(e).getBoundingClientRect();
    if ((width < 0.01 || height < 0.01) && isTransformed(native.style(e))) found = e;
  });
  return found;
}

/**
 * Which of clip and clip-path has a shape without area, or "".
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 */
function emptyShape(element, style) {
  const clip = style.getPropertyValue("clip"), path = style.clipPath;
  if (clip === "auto" && path === "none") return "";
  const own = members(/** @type {HTMLElement} */ (element));
  const width = own.offsetWidth ?? own.getBoundingClientRect().width, height = own.offsetHeight ?? own.getBoundingClientRect().height;
  if (clip !== "auto" && /absolute|fixed/.test(style.position)) {
    const [top, right, bottom, left] = map(split(clip.slice(5), ","), (edge, i) => (edge.includes("auto") ? [0, width, height, 0][i] : parseFloat(edge)));
    if (right <= left || bottom <= top) return "clip";
  }
  const [, shape, inside] = /^(inset|circle|ellipse|polygon)\((.*?)(?: ?(?:round|at) .*)?\)[\w -]*$/.exec(path) ?? [];
  const lengths = inside?.match(/calc\([^()]*\)|-?[\d.]+(?:e[+-]\d+)?(?:px|%)?/g);
  if (!lengths || /min\(|max\(|clamp\(/.test(inside)) return "";
  let empty;
  if (shape === "inset") {
    const [top, right = top, bottom = top, left = right] = lengths;
    empty = pixels(top, height) + pixels(bottom, height) >= height || pixels(left, width) + pixels(right, width) >= width;
  } else if (shape === "polygon") {
    const varies = (/** @type {number} */ axis, /** @type {number} */ size) =>
      first(map(lengths, (length, i) => i % 2 === axis && pixels(length, size) !== pixels(lengths[axis], size)), (differs) => differs);
    empty = !varies(0, width) || !varies(1, height);
  } else {
    empty = first(lengths, (radius) => pixels(radius, 1) === 0);
  }
  return empty ? "clip-path" : "";
}

/**
 * A computed length, percentage or sum of both, in pixels.
 * @param {string} length
 * @param {number} whole what 100% is
 */
function pixels(length, whole) {
  let sum = 0;
  map(length.replace(/ /g, "").match(/[+-]?[\d.]+(?:e[+-]\d+)?%?/g) ?? [], (term) => (sum += parseFloat(term) * (term.endsWith("%") ? whole / 100 : 1)));
  return sum;
}

/**
 * How a box's overflow hides all of some content, or "".
 * @param {Element} element
 * @param {CSSStyleDeclaration} style
 * @param {Edges | null} content is narrowed to the part that the box shows, or could by scrolling
 * @param {boolean} [forInput]
 */
function overflowClipping(element, style, content, forInput) {
  const paintsInside = /paint|strict|content/.test(style.contain);
  if (style.overflow === "visible" && !paintsInside) return "";
  const own = members(/** @type {HTMLElement} */ (element));
  if (own.offsetWidth === undefined || /^(inline|ruby|table-(row|header|footer).*)$/.test(style.display) || scrollsViewport(element)) return "";
  const box = own.getBoundingClientRect();
  let outside = false;
  for (let i = 0; i < axes.length; i++) {
    const { start, end, ...axis } = axes[i];
    const overflow = style[axis.overflow] === "visible" && paintsInside ? "clip" : style[axis.overflow];
    if (overflow === "visible" || (overflow === "clip" && !/^0/.test(style.getPropertyValue("overflow-clip-margin")))) continue;
    const overflows = own[axis.content] > own[axis.room];
    if (!own[axis.room] && (overflows || content)) return "collapsed";
    if (!content) continue;
    // A box with overflow: hidden that has been scrolled has a script for a scrollbar.
    if (overflows && overflow !== "clip" && (overflow !== "hidden" || forInput || own[axis.offset])) {
      content[start] = box[start];
      content[end] = box[end];
      continue;
    }
    const hadRoom = content[end] > content[start];
    content[start] = Math.max(content[start], box[start]);
    content[end] = Math.min(content[end], box[end]);
    outside ||= content[end] - content[start] < (hadRoom ? 0.01 : 0);
  }
  return outside ? "outside" : "";
}

/**
 * Whether the element's overflow belongs to the viewport.
 * @param {Element} element
 */
export function scrollsViewport(element) {
  const root = members(document).documentElement;
  return element === root || (element === members(document).body && native.style(root).overflow === "visible");
}

/**
 * Whether an animation is changing the size or place of something from an element out to the parent of
 * what clips it. A panel that has just begun to open has no room yet.
 * @param {Element} from
 * @param {Element} clipper
 */
function isOpening(from, clipper) {
  const geometric = /height|width|size|transform|scale|translate|clip|grid|flex|margin|^(top|left|right|bottom)$/i;
  const opens = (/** @type {Animation} */ { playState, effect }) =>
    playState === "running" && effect?.getComputedTiming().endTime !== Infinity &&
    first(/** @type {KeyframeEffect} */ (effect).getKeyframes(), (frame) => first(native.keys(frame), (property) => geometric.test(property)));
  const last = renderedParent(clipper);
  for (let e = /** @type {Element | null} */ (from); e; e = e === last ? null : renderedParent(e)) if (first(members(e).getAnimations(), opens)) return true;
  return false;
}

/**
 * Whether the only reason is content-visibility: auto, under which a box has no height until it is scrolled to.
 * @param {Element} element
 * @param {Element} clipper
 * @param {Clipping["how"]} how
 */
function awaitsLayout(element, clipper, how) {
  if (how === "collapsed") return native.style(clipper).contentVisibility === "auto";
  return how === "outside" && !!closest(element, (e) => native.style(e).contentVisibility === "auto");
}

/**
 * Whether this is one of the ways to hide something from the eye and keep it for the keyboard and
 * screen readers, as is done with styled checkboxes, skip links and the fields behind editors.
 * @param {Element} element
 * @param {Element} clipper
 * @param {Clipping["how"]} how
 */
function hidesOnlyFromTheEye(element, clipper, how) {
  const { offsetWidth: width, offsetHeight: height } = members(/** @type {HTMLElement} */ (clipper));
  if (how === "clip" || (how !== "scaled" && width === 1 && height === 1)) return true;
  const own = members(element);
  if (!own.matches("input, select, textarea, a[href^='#']")) return false;
  if (clipper === element || clipper.localName === "label" || how === "outside") return true;
  return clipper === renderedParent(element) && (own.matches("[type=file i]") || (width < 5 && height < 5));
}
