// Waiting until an element has stopped moving.

import { first, members, native, nextFrame, pause } from "../core/builtins.js";
import { Problem } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { closest } from "../dom/tree.js";

/** How many ms an element must stay in place: longer than one frame of a script's animation. */
const stillPeriod = 17;

/** An animation that starts more than this many ms from now is not waited for. */
const maxAnimationDelay = 1000;

/**
 * @param {Element} element
 * @param {number} deadline a time from native.now
 */
export async function waitUntilStill(element, deadline) {
  const place = () => native.quote(boxOf(element));
  for (let before = place(); ; ) {
    const waited = pause(stillPeriod), since = document.timeline.currentTime;
    await nextFrame();
    await waited;
    const now = place();
    if (now === before && !isAboutToMove(element, document.timeline.currentTime === since)) return;
    if (native.now() > deadline) throw new Problem("moving", element);
    before = now;
  }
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
