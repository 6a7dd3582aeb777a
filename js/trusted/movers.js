// Whether anything can be moving an element. If nothing can, trusted input need not watch it for a frame.

import { first, globals, includes, map, members, native, push, queryIn } from "../core/builtins.js";
import { closest, selfAndAncestors } from "../dom/tree.js";
import { pendingCallbacks } from "../page/callbacks.js";
import { shadowRoots } from "../page/changes.js";
import { maxStepDelay, quickIntervals } from "../page/timers.js";
import { keepsRestyling, observersAreDue } from "./observers.js";
import { mayScroll } from "./scrolling.js";

/** The members of a keyframe that move nothing, and those that move only the element and what is in it. */
const movesNothing = /^(offset|computedOffset|easing|composite|opacity|visibility|color|fill.*|stroke(Dash.*|Opacity)?|(backdropF|f)ilter|background.*|outline.*|.*(Color|Shadow|Radius))$/;
const movesItself = /^(transform.*|translate|rotate|scale|clipPath)$/;

const maxAnimations = 200, maxImages = 1000;

/**
 * Whether an element lies in a positioned box that the path is not part of, and so cannot push anything on it.
 * @param {Element | null} element
 * @param {Element[]} path
 */
function isOutOfFlow(element, path) {
  const box = closest(element, (e) => includes(path, e) || /absolute|fixed/.test(native.style(e).position));
  return !!box && !includes(path, box);
}

/**
 * @param {Animation} animation
 * @param {Element[]} path
 */
function animationMoves(animation, path) {
  if (animation.playState !== "running" && !animation.pending) return false;
  const effect = /** @type {KeyframeEffect} */ (animation.effect);
  const around = includes(path, effect.target) && !/^::(before|after)$/.test(effect.pseudoElement ?? "");
  const moves = first(effect.getKeyframes(), (frame) => first(native.keys(frame), (name) => !movesNothing.test(name) && (around || !movesItself.test(name))));
  return !!moves && (around || !isOutOfFlow(effect.target, path));
}

/**
 * Whether an animation or a transition moves the element or an ancestor, or changes the layout anywhere.
 * It gives undefined if there is too much to look through.
 * @param {Element[]} path an element and its ancestors
 * @param {(animation: Animation) => boolean} [also] what else the animation must satisfy
 */
export function isAnimated(path, also) {
  /** @type {(Document | ShadowRoot)[] | undefined} */
  const roots = shadowRoots();
  if (!roots) return undefined;
  push(roots, document);
  map(path, (e) => { // Those that the markup declares are not among the others.
    const root = members(e).shadowRoot;
    if (root && !includes(roots, root)) push(roots, root);
  });
  for (let i = 0; i < roots.length; i++) {
    const animations = members(roots[i]).getAnimations();
    if (animations.length > maxAnimations) return undefined;
    if (first(animations, (animation) => (!also || also(animation)) && animationMoves(animation, path))) return true;
  }
  return false;
}

/** @param {Element} element */
const animatesByMarkup = (element) => element.localName === "marquee" || (element.localName === "svg" && queryIn(element, "animate,animateMotion,animateTransform,set").length > 0);

/** Whether the document, a font or an image is on its way. A lazy image is only when it is in view. */
function isLoading() {
  const { readyState, fonts, images } = members(document);
  return readyState !== "complete" || fonts.status === "loading" || images.length > maxImages || !!first(images, (image) => {
    if (image.complete) return false;
    const { top, bottom } = image.getBoundingClientRect();
    return image.loading !== "lazy" || (bottom > 0 && top < innerHeight);
  });
}

/** Whether a script is about to run that could be a step of an animation. The fake clock keeps its timers to itself. */
export function hasStepDue() {
  return quickIntervals.size > 0 || keepsRestyling() || !!globals._bilobaClock || !!first(pendingCallbacks(), ({ delay, debounces }) => delay <= (debounces ? maxStepDelay / 2 : maxStepDelay));
}

/** @param {Element} element */
export function mayMove(element) {
  if (hasStepDue()) return true;
  const path = selfAndAncestors(element);
  return mayScroll(path) || isAnimated(path) !== false || !!first(path, animatesByMarkup) || isLoading() || observersAreDue();
}
