// BeSettled: what the page still has to do, namely short timers, finite animations and changes to the DOM.

import { filter, globals, map, members, native, pause, push } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { describe, isElement } from "../core/problem.js";
import { allElements, renderedParent } from "../dom/tree.js";
import { delayedTimers } from "./ondemand_state.js";
import "./ready.js";
import { timers } from "./timers.js";

/** How long the DOM must stay as it is. */
const quietPeriod = 50;

/** @returns {Promise<string[][]>} what is pending: a kind and a detail for each */
async function unsettled() {
  /** @type {string[][]} */
  const pending = [];
  const roots = [document, ...map(filter(allElements(), (e) => members(e).shadowRoot), (e) => /** @type {ShadowRoot} */ (members(e).shadowRoot))];
  /** @type {Node | undefined} */
  let changed;
  const observer = new MutationObserver((records) => (changed = records[0].target));
  for (const root of roots) observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  const animated = animatedIn(roots); // Read before the pause: the page gets an animation's end event a frame after it ends.
  const watchedFrom = native.now();
  await pause(quietPeriod); // Timers fire in order, so all that were due before this one have fired.
  observer.disconnect();

  if (document.readyState !== "complete") push(pending, ["loading", ""]);
  if (delayedTimers.count) push(pending, ["late", ""]);
  if (changed) push(pending, ["dom", describe(isElement(changed) ? changed : (renderedParent(changed) ?? changed))]);
  // A fake clock fires its timers one at a time, so they can be overdue and still pending.
  const onClock = globals._bilobaClock?.placeholderIDs();
  for (const [id, { due, delay, repeats }] of timers) {
    if ((due > watchedFrom + quietPeriod || onClock?.has(id)) && repeats < 2) push(pending, ["timer", "" + delay]);
  }
  for (const element of animated.length ? animated : animatedIn(roots)) push(pending, ["animation", element]);
  return pending;
}

/**
 * @param {(Document | ShadowRoot)[]} roots
 * @returns {string[]} the element of each finite animation that is running
 */
function animatedIn(roots) {
  /** @type {string[]} */
  const elements = [];
  for (const root of roots) {
    for (const animation of root.getAnimations()) {
      const effect = /** @type {KeyframeEffect | null} */ (animation.effect);
      const ends = effect?.getComputedTiming().endTime;
      if (animation.playState === "running" && typeof ends === "number" && ends < Infinity) {
        push(elements, effect?.target ? describe(effect.target) : "");
      }
    }
  }
  return elements;
}

reads.unsettled = unsettled;
