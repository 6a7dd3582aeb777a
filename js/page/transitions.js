// The transitions that an action should wait out: those at whose end the page may take the focus,
// or until which it may ignore input.

import { classOf, filter, first, includes, map, members, native, push, split } from "../core/builtins.js";
import { closest, renderedParent, selfAndAncestors } from "../dom/tree.js";
import { pendingCallbacks } from "./callbacks.js";
import { controlAround, endEvents, everyEvent, is, listensFor } from "./listeners.js";

/** The properties by which something comes or goes, unlike a change of colour. */
const presence = /^(opacity|visibility|transform|translate|scale|clipPath|(max)?(height|width)|top|left|right|bottom|margin.*|gridTemplate.*)$/i;

/** @type {Set<Element>} the elements that await an end event. It comes up to a frame after the animation has ended. */
const unended = new native.Set();
for (const type of ["transitionrun", "animationstart"]) {
  native.listen(type, ({ target }) => {
    if (unended.size > 100) unended.clear();
    if (listensFor(target, endEvents)) unended.add(/** @type {Element} */ (target));
  }, true);
}
for (const type of ["transitionend", "animationend", "transitioncancel", "animationcancel"]) {
  native.listen(type, ({ target }) => unended.delete(/** @type {Element} */ (target)), true);
}

/** Whether an animation has ended, and the page has not been told yet. It says so once for each. */
export function endIsUnannounced() {
  let found = false;
  unended.forEach((element) => {
    if (members(element).getAnimations().length) return;
    unended.delete(element);
    found ||= members(element).isConnected;
  });
  return found;
}

/**
 * Whether an animation ends with its element faded out, folded up or moved away.
 * @param {ComputedKeyframe[]} frames
 */
function takesAway(frames) {
  const start = frames[0], end = frames[frames.length - 1];
  const inPlace = (/** @type {unknown} */ value) => /^(undefined|none|1|0px|translate\w*\((0(px|%)?(, )?)+\)|scale\(1\)|matrix\(1, 0, 0, 1, 0, 0\))$/.test("" + value);
  return end.visibility === "hidden" ||
    !!first(["opacity", "height", "width", "maxHeight"], (name) => parseFloat("" + end[name]) === 0) ||
    !!first(["transform", "translate", "scale"], (name) => !inPlace(end[name]) && (inPlace(start[name]) || frames.length > 2)) ||
    !!first(["top", "left", "right", "bottom"], (name) => parseFloat("" + end[name]) < 0);
}

/**
 * Whether a script seems to be waiting for an animation: by a listener, by a timeout of the same length, or by having made it.
 * @param {Animation} animation
 * @param {Element} element
 * @param {number} length in ms
 */
function isAwaited(animation, element, length) {
  return classOf(animation) === "Animation" || (listensFor(document, endEvents) && !listensFor(document, everyEvent)) ||
    !!closest(element, (e) => listensFor(e, endEvents) && !listensFor(e, everyEvent)) ||
    !!first(pendingCallbacks(), ({ delay, loops, debounces }) => !loops && !debounces && delay >= length - 20 && delay <= length + 60);
}

/** @param {Element | null} element */
const isDialog = (element) => !!element && is(element, "dialog,[role=dialog],[role=alertdialog],[aria-modal=true]");

/**
 * Whether an element is a layer over the whole page, such as a backdrop.
 * @param {Element} element
 */
function isLayer(element) {
  if (native.style(element).position !== "fixed") return false;
  const { width, height } = members(element).getBoundingClientRect();
  return width > innerWidth * 0.9 && height > innerHeight * 0.9;
}

/**
 * Whether a control may be one that shows and hides an element: it has a state, or names the element or an ancestor.
 * @param {Element} control
 * @param {Element} element
 */
function mayToggle(control, element) {
  if (is(control, "[aria-expanded],[aria-controls]") && element.id) return true;
  return !!first(control.attributes, ({ name, value }) => /^(href|data-)/.test(name) && !!closest(element, (e) =>
    (!!e.id && (value === "#" + e.id || value === e.id)) || (value[0] === "." && includes(split(members(e).getAttribute("class") ?? "", " "), value.slice(1)))));
}

/**
 * How the transitions that are running bear on an action.
 * @param {Element} target
 * @param {number} timeout the ms within which a transition must end to be worth waiting for
 * @param {boolean} isFocus whether the target is whatever has the focus. The action then cannot lose it by waiting.
 * @returns {"leaving" | "changing" | undefined} "leaving" if the target itself is on its way out
 */
export function transitionAround(target, timeout, isFocus) {
  const path = selfAndAncestors(target);
  /** @type {(Document | ShadowRoot)[]} */
  const roots = [document];
  map(path, (e) => members(e).shadowRoot && push(roots, members(e).shadowRoot));
  /** @type {"changing" | undefined} */
  let found;
  for (let r = 0; r < roots.length; r++) {
    const animations = filter(roots[r].getAnimations(), (a) => a.playState === "running" && a.playbackRate > 0);
    for (let i = 0; i < animations.length && i < 200; i++) {
      const animation = animations[i], effect = /** @type {KeyframeEffect} */ (animation.effect), element = effect.target;
      const length = effect.getComputedTiming().endTime;
      if (!element || effect.pseudoElement || typeof length !== "number" || (length - Number(animation.currentTime)) / animation.playbackRate > timeout) continue;
      const frames = effect.getKeyframes();
      if (!first(frames, (frame) => first(native.keys(frame), (name) => presence.test(name)))) continue;
      const ofDialog = isDialog(element) || isDialog(renderedParent(element));
      if (includes(path, element)) {
        if (!isFocus && takesAway(frames)) return "leaving";
        if (ofDialog || isAwaited(animation, element, length)) found = "changing";
      } else if ((ofDialog || (isFocus && target === document.body) || isLayer(element) || mayToggle(controlAround(target), element)) && isAwaited(animation, element, length)) {
        found = "changing";
      }
    }
  }
  return found;
}
