// Delays some timers at random, for BILOBA_SHAKE, and holds those that are aimed at until Go lets them go.
// A slow machine never changes the order of timers, so a delayed one also holds back all that fall due after it.

import { globals, includes, join, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { signal } from "../core/signals.js";
import { delayedTimers } from "../page/ondemand_state.js";

/**
 * @param {{key: number, budget: number, only: string[] | null, watch: boolean, salt: number, hold: string[], hurried: boolean}} plan
 * With watch, Go hears of timers by keys that follow from salt. hold has the keys of those to hold.
 */
function shakeTimers({ key, budget, only, watch, salt, hold, hurried }) {
  if (delayedTimers.installed) return;
  delayedTimers.installed = true;
  const chance = 0.4, share = 0.5, maxOccurrences = 4;
  /** @type {Map<number, number>} */
  const occurrences = new native.Map();
  /** @type {Map<unknown, {call: () => void, late: number, held?: string}>} the timers that are due, by id, in order */
  const due = new native.Map();

  /**
   * FNV-1a with a final mix, as a fraction.
   * @param {string} text
   * @param {number} h
   */
  function hash(text, h = key) {
    for (let i = 0; i < text.length; i++) h = Math.imul(h ^ text.charCodeAt(i), 16777619);
    h = Math.imul(h ^ (h >>> 15), 2246822507);
    h = Math.imul(h ^ (h >>> 13), 3266489909);
    return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
  }

  /** The stack of the present call, in Chrome's own format whatever the page has set. */
  function callStack() {
    const errors = /** @type {any} */ (native.Error), { stackTraceLimit, prepareStackTrace } = errors;
    try {
      errors.stackTraceLimit = 30;
      if (prepareStackTrace) errors.prepareStackTrace = undefined;
      const { stack } = new native.Error();
      errors.stackTraceLimit = stackTraceLimit;
      if (prepareStackTrace) errors.prepareStackTrace = prepareStackTrace;
      return stack ?? "";
    } catch { // The page has frozen Error.
      return "";
    }
  }

  /**
   * How many ms to delay a timer. This is decided when it fires, so that a cleared timer does not count.
   * @param {number} delay
   * @param {string} stack where it was set, which is no part of its id
   */
  function chooseDelay(delay, stack) {
    const occurrence = (occurrences.get(delay) ?? 0) + 1;
    occurrences.set(delay, occurrence);
    const identity = delay + " " + occurrence;
    const id = Math.floor(hash("id " + identity) * 2 ** 24).toString(16).padStart(6, "0");
    if (occurrence > maxOccurrences || hash("if " + identity) >= chance || (only && !includes(only, id))) return 0;
    const late = Math.floor(budget * share * (0.3 + 0.7 * hash("by " + identity)));
    signal("late", join([id, "" + delay, "" + occurrence, "" + late, stack], " "));
    return late;
  }

  /** @type {Map<string, number>} */
  const watched = new native.Map();
  const functionSource = Function.prototype.toString, maxWatched = 2, longestAwaited = 1500;

  /**
   * Counts a timer that is set or is due, and gives its key and a way to tell Go of it, unless it is one of a series.
   * Timers of one delay whose callbacks' sources have one length are taken to be of one kind.
   * @param {string} stage
   * @param {Function} callback
   * @param {number} delay
   * @param {string} stack
   */
  function watchTimer(stage, callback, delay, stack) {
    if (!watch) return;
    const kind = join([stage, "" + delay, "" + native.apply(functionSource, callback, []).length], " ");
    const occurrence = (watched.get(kind) ?? 0) + 1;
    watched.set(kind, occurrence);
    if (occurrence > maxWatched) return;
    const key = Math.floor(hash(kind + " " + occurrence, salt) * 2 ** 24).toString(16).padStart(6, "0");
    return { key, tell: (/** @type {string} */ what) => signal("timer", join([what, key, "" + delay, "" + occurrence, stack], " ")) };
  }

  const longestTold = 60_000;
  let lastDue = 0;

  /**
   * Tells Go of a timer that falls due after all those that it has heard of, so that no poll is cut short before it.
   * @param {number} delay
   */
  function announce(delay) {
    if (!hurried || delay > longestTold || native.now() + delay <= lastDue) return;
    lastDue = native.now() + delay;
    signal("timer", join(["last", "-", "" + delay, "0"], " "));
  }

  reads.releaseTimer = (_, key) => {
    due.forEach((timer) => timer.held === key && delete timer.held);
    next();
  };

  let waiting = false;
  function next() {
    delayedTimers.count = due.size;
    const [id, timer] = due.entries().next().value ?? [];
    if (waiting || !timer || timer.held) return;
    waiting = true;
    native.setTimeout(() => {
      waiting = false;
      const cleared = !due.delete(id);
      next();
      if (!cleared) timer.call();
    }, timer.late);
  }

  for (const name of ["setTimeout", "setInterval"]) {
    globals[name] = new Proxy(globals[name], {
      apply(target, self, [callback, delay, ...args]) {
        if (typeof callback !== "function" || globals._bilobaClock) return native.apply(target, self, [callback, delay, ...args]);
        const ms = Math.max(0, delay | 0), stack = callStack();
        if (ms <= longestAwaited) watchTimer("set", callback, ms, "")?.tell("set");
        announce(ms);
        const fireTimer = () => {
          if (due.has(id)) return; // This interval's previous call is still being held back.
          const late = chooseDelay(ms, stack), timer = watchTimer("due", callback, ms, stack);
          const call = () => {
            timer?.tell("fired");
            native.apply(callback, window, args);
          };
          const held = timer && includes(hold, timer.key) ? timer.key : undefined;
          if (!late && !held && !due.size) return call();
          due.set(id, { call, late, held });
          if (held) timer?.tell("held");
          next();
        };
        fireTimer._bilobaFor = callback;
        const id = native.apply(target, self, [fireTimer, delay]);
        return id;
      },
    });
  }
  for (const name of ["clearTimeout", "clearInterval"]) {
    globals[name] = new Proxy(globals[name], {
      apply(target, self, args) {
        due.delete(args[0]);
        next();
        return native.apply(target, self, args);
      },
    });
  }
}

reads.shakeTimers = (_, plan) => shakeTimers(plan);
