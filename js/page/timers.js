// Records the page's short timeouts for BeSettled, and its short intervals. This has to start with the
// document, because a click sets its debounce timer before the spec waits for it.

import { globals, native } from "../core/builtins.js";
import { acting, lastActionTime } from "../core/operations.js";
import "./callbacks.js"; // It replaces callbacks, so it must lie beneath this module's wrapper.

/** A timer that is due later than this, such as the one that hides a toast, is not waited for. */
const maxTimerDelay = 1000;

/**
 * The timeouts by id. repeats counts how many times in a row a timer seems to have set itself
 * again: one that keeps doing so is a polling loop, which is not waited for.
 * @type {Map<unknown, {due: number, delay: number, repeats: number}>}
 */
export const timers = new native.Map();

/**
 * The id of the latest timer for each pair of delay and length of the callback's source. Timers
 * that share both are taken to be the same one, set again.
 * @type {Map<number, unknown>}
 */
const latestTimers = new native.Map();

/** The longest timeout that is taken for the page's slow answer to an action. */
const maxAnswerDelay = 5000;

/** When the latest of the longer timeouts that a click has set falls due, as a time from native.now. */
export let slowAnswerDue = 0;

const functionSource = Function.prototype.toString;

/**
 * @param {unknown} id
 * @param {unknown} callback
 * @param {number} delay
 */
function recordTimer(id, callback, delay) {
  const now = native.now();
  if (timers.size > 2000) {
    for (const [old, { due }] of timers) if (due < now) timers.delete(old);
    latestTimers.clear();
  }
  const kind = delay * 1e6 + (typeof callback === "function" ? native.apply(functionSource, callback, []).length : 0);
  const previous = timers.get(latestTimers.get(kind));
  const byUser = now - lastActionTime < 50 || /^(click|input|change|key|mouse|pointer|submit)/.test(window.event?.type ?? "");
  const again = previous && !byUser && previous.due <= now + 1 && now - previous.due < maxTimerDelay;
  timers.set(id, { due: now + delay, delay, repeats: again ? previous.repeats + 1 : 0 });
  latestTimers.set(kind, id);
}

globals.setTimeout = new Proxy(setTimeout, {
  apply(target, self, args) {
    const id = native.apply(target, self, args);
    const delay = Math.max(0, +args[1] || 0);
    // Shaking and the fake clock pass callbacks of their own. Their _bilobaFor is the page's
    // callback, or null for a timer that is only Biloba's.
    const { _bilobaFor: callback = args[0] } = args[0] ?? {};
    if (delay <= maxTimerDelay && callback !== null) recordTimer(id, callback, delay);
    if (delay > maxTimerDelay / 2 && delay <= maxAnswerDelay && (acting || /^(click|input|change)$/.test(window.event?.type ?? ""))) {
      slowAnswerDue = Math.max(slowAnswerDue, native.now() + delay);
    }
    return id;
  },
});

/** The longest period, in ms, of a timer that is taken to drive an animation. */
export const maxStepDelay = 50;

/** @type {Set<unknown>} the ids of the intervals that are short enough for that */
export const quickIntervals = new native.Set();

globals.setInterval = new Proxy(setInterval, {
  apply(target, self, args) {
    const id = native.apply(target, self, args);
    if (!(+args[1] > maxStepDelay)) quickIntervals.add(id);
    return id;
  },
});

for (const name of ["clearTimeout", "clearInterval"]) {
  globals[name] = new Proxy(globals[name], {
    apply(target, self, args) {
      timers.delete(args[0]);
      quickIntervals.delete(+args[0]);
      return native.apply(target, self, args);
    },
  });
}
