// Waiting until an element has stopped moving.

import { first, members, native, nextFrame, pause } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { closest, selfAndAncestors } from "../dom/tree.js";
import { pendingCallbacks } from "../page/callbacks.js";
import { hasStepDue, isAnimated, mayMove } from "./movers.js";
import { observersAreCalled, watchSizes } from "./observers.js";
import { mayStartScrolling, watchScrolling } from "./scrolling.js";

/** How many ms an element must stay in place: longer than one frame of a script's animation. */
const stillPeriod = 17;

/** An animation that starts more than this many ms from now is not waited for. */
const maxAnimationDelay = 1000;

/** How many frames a scroll, or an animation of another element, is given to show. A page may start those all the time. */
const maxStartFrames = 4;

/** Whether the page has content-visibility: auto. Chrome lays such content out a few frames after it has come into view. */
let laysOutLate = false;
native.listen("contentvisibilityautostatechange", () => (laysOutLate = true), true);

/**
 * Returns at once if nothing can be moving the element, and otherwise when that has ended or has left it in place for a frame.
 * @param {Element} element
 * @param {number} deadline a time from native.now
 * @param {boolean} [drawn] whether to watch it for a frame in any case
 */
export async function waitUntilStill(element, deadline, drawn) {
  if (!drawn && !mayMove(element)) return;
  const place = () => native.quote(boxOf(element));
  for (let before = place(), stillFrames = 0; ; ) {
    const since = document.timeline.currentTime;
    if (await watchForFrame(element, drawn)) return;
    const now = place();
    stillFrames = now === before ? stillFrames + 1 : 0;
    const stalled = document.timeline.currentTime === since, held = stillFrames && !isAboutToMove(element, stalled);
    if (held && (stillFrames >= maxStartFrames || native.now() > deadline || !isAboutToBeMoved(element, stalled))) return;
    if (native.now() > deadline) throw new Problem("moving", element);
    before = now;
  }
}

/**
 * Waits for a frame, and for the still period unless the browser's own animations are all that runs.
 * It gives true, and sooner, once nothing can be moving the element.
 * @param {Element} element
 * @param {boolean} [inFull] whether to wait it out regardless
 */
async function watchForFrame(element, inFull) {
  const period = pause(stillPeriod), noteScrolling = watchScrolling(element), noteSizes = watchSizes();
  const since = document.timeline.currentTime, frame = nextFrame();
  await observersAreCalled();
  if (!inFull && !mayMove(element)) return true;
  await frame;
  await observersAreCalled();
  noteScrolling();
  noteSizes();
  if (!inFull && !mayMove(element)) return true;
  if (inFull || hasStepDue() || document.timeline.currentTime === since || !isAnimated(selfAndAncestors(element))) await period;
  return false;
}

/**
 * Whether the element or an ancestor has an animation that may not have shown yet, as for a frame
 * or two after it starts. On a busy machine its start time can be ahead of the document's timeline,
 * and the timeline can fail to advance for a frame.
 * @param {Element} element
 * @param {boolean} timelineStalled whether the timeline did not advance during the last wait
 */
function isAboutToMove(element, timelineStalled) {
  return closest(element, (e) => first(members(e).getAnimations(), ({ pending, playState, playbackRate, currentTime: time }) => {
    if (pending) return true;
    if (playState !== "running" || playbackRate === 0 || typeof time !== "number") return false;
    return timelineStalled || (time > -maxAnimationDelay && time < stillPeriod);
  }));
}

/**
 * Whether a scroll, or a layout or an animation that may push the element, may be too new to have shown.
 * @param {Element} element
 * @param {boolean} timelineStalled
 */
function isAboutToBeMoved(element, timelineStalled) {
  const path = selfAndAncestors(element);
  return laysOutLate || mayStartScrolling(path) || isAnimated(path, ({ pending, currentTime: time }) =>
    pending || timelineStalled || (typeof time === "number" && time > -2 * stillPeriod && time < stillPeriod / 2));
}

// Lets the page answer a move of the pointer, for which Chrome has not waited for a frame.
reads.catchUp = async () => {
  await pause(0);
  if (first(pendingCallbacks(), ({ delay }) => delay === 0)) await nextFrame();
};
