// Keeping the page still for a screenshot, and undoing whatever a screenshot has changed.

import { classOf, includes, map, members, native, nextFrame, pause, push, scriptsAreOff } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { isPromise } from "../core/outcome.js";
import { isElement } from "../core/problem.js";
import { allElements, focusedElement } from "../dom/tree.js";

/**
 * Registers a function that undoes a change when Go sends "restore". The functions are chained
 * onto that operation, because this module's variables do not last until the next command.
 * @param {() => unknown} undo
 */
export function onRestore(undo) {
  const earlier = reads.restore;
  reads.restore = (command) => {
    reads.restore = earlier;
    const undone = undo();
    return isPromise(undone) ? /** @type {Promise<unknown>} */ (undone).then(() => earlier(command)) : earlier(command);
  };
}
reads.restore ??= () => {};

// Whether Chrome has begun to draw the document. Until then it runs no animation frames. Where none run anyway, it cannot be told.
reads.drawn = () => scriptsAreOff() || document.hidden || new native.Promise((resolve) => {
  native.nextFrame(() => resolve(true));
  pause(100).then(() => resolve(performance.getEntriesByType("paint").length > 0));
});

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
export function freezeAnimation(animation) {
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

export async function waitForPaint() {
  await nextFrame();
  await nextFrame();
}

// Go waits for each frame separately, because one in another process draws on its own schedule.
reads.painted = waitForPaint;
