// The callbacks that the page has asked to have called soon: short timeouts, animation frames and
// idle callbacks. One of them may be about to wire up what an action is aimed at.

import { filter, globals, native } from "../core/builtins.js";
import { acting, lastActionTime } from "../core/operations.js";
import { delayedTimers } from "./ondemand_state.js";

/**
 * @typedef {object} Callback
 * @property {number} delay in ms; 0 for a frame
 * @property {number} expires when it is no longer expected: a frame out of sight may never be drawn
 * @property {number} origin when the first of the callbacks that led to this one was asked for
 * @property {number[]} lineage the kinds of the latest of those callbacks, and its own
 * @property {boolean} debounces whether it follows from typing or from leaving something. The next input is then meant to come first.
 * @property {boolean} loops whether it keeps asking for itself
 * @property {boolean} recurs whether its kind keeps coming with no action in between, as in polling a server
 * @property {number} [heldUntil] once shaking holds it back, the value of delayedTimers.released at which it has run
 * @property {unknown} [placeholder] its id, if it stands for a timeout of the fake clock and has fired
 */

/** The longest timeout that is followed. */
export const maxCallbackDelay = 500;

/** @type {Map<string, Callback>} by the scheduling function's name and the id */
const pending = new native.Map();

/** @type {Map<number, {at: number, count: number}>} the latest of each kind and delay, and how many came unprompted */
const latest = new native.Map();

/** @type {Pick<Callback, "origin" | "lineage" | "debounces"> | undefined} what is running, or has just run and left microtasks */
let running;

/** @param {NonNullable<typeof running>} cause */
async function runningThroughMicrotasks(cause) {
  running = cause;
  for (let i = 0; i < 8; i++) await undefined;
  if (running === cause) running = undefined;
}

/** @param {any} event */
function startsDebounce(event) {
  if (!event) return false;
  if (event.type === "input" || event.type === "change") return !/^(checkbox|radio|select|file)/.test(event.target?.type);
  if (/^key/.test(event.type)) return /^(.|Backspace|Delete)$/u.test(event.key);
  return /^(beforeinput|textupdate|blur|focusout|(mouse|pointer)(out|leave))$/.test(event.type);
}

// A framework may set its debounce in a microtask, where window.event does not tell of the typing.
native.listen("input", (event) => {
  if ((event.isTrusted || acting) && startsDebounce(event)) runningThroughMicrotasks({ origin: native.now(), lineage: [], debounces: true });
}, true);

const functionSource = Function.prototype.toString;

/**
 * @param {Function} source the page's function. Those whose source has the same length are taken to be of one kind.
 * @param {number} delay
 * @param {number} lifetime for how many ms it is expected
 * @returns {Callback}
 */
function describeCallback(source, delay, lifetime) {
  const now = native.now(), kind = native.apply(functionSource, source, []).length;
  const before = running?.lineage ?? [];
  const lineage = filter(before, (_, i) => i >= before.length - 6);
  const loops = filter(lineage, (other) => other === kind).length >= 2;
  lineage[lineage.length] = kind;

  if (latest.size > 500) latest.clear();
  const previous = latest.get(delay * 1e6 + kind);
  let count = 0;
  if (previous && now - previous.at < delay + 1000) {
    if (lastActionTime < previous.at) count = previous.count + (now - previous.at >= delay ? 1 : 0);
    else if (previous.count >= 2) count = previous.count;
  }
  latest.set(delay * 1e6 + kind, { at: now, count });
  return { delay, expires: now + lifetime, origin: running?.origin ?? now, lineage, debounces: !!running?.debounces || startsDebounce(window.event), loops, recurs: count >= 2 };
}

/**
 * Follows the callbacks that are given to one of the window's functions.
 * @param {string} name
 * @param {string[]} cancellers
 * @param {(args: any[]) => number} delayOf
 * @param {number} lifetime
 */
function follow(name, cancellers, delayOf, lifetime) {
  if (!globals[name]) return;
  globals[name] = new Proxy(globals[name], {
    apply(target, self, args) {
      const given = args[0], delay = delayOf(args);
      // Shaking and the fake clock pass callbacks of their own: see timers.js.
      const { _bilobaFor: source = given } = given ?? {};
      if (typeof given !== "function" || typeof source !== "function" || delay > maxCallbackDelay) return native.apply(target, self, args);
      const callback = describeCallback(source, delay, lifetime);
      /** @type {(this: unknown, ...values: unknown[]) => void} */
      const call = function (...values) {
        pending.delete(name + id);
        running = callback;
        const held = delayedTimers.count;
        try {
          native.apply(given, this, values);
        } finally {
          runningThroughMicrotasks(callback);
        }
        if (source === given) return;
        if (delayedTimers.count > held) callback.heldUntil = delayedTimers.released + delayedTimers.count;
        else if (globals._bilobaClock) callback.placeholder = id;
        else return;
        if (pending.size > 500) pendingCallbacks();
        pending.set(name + id, callback);
      };
      args[0] = call;
      /** @type {unknown} */
      const id = native.apply(target, self, args);
      pending.set(name + id, callback);
      return id;
    },
  });
  for (const canceller of cancellers) {
    globals[canceller] = new Proxy(globals[canceller], {
      apply(target, self, args) {
        native.apply(target, self, args);
        pending.delete(name + +args[0]);
      },
    });
  }
}

follow("setTimeout", ["clearTimeout", "clearInterval"], (args) => Math.max(0, +args[1] || 0), Infinity);
follow("requestAnimationFrame", ["cancelAnimationFrame"], () => 0, 500);
follow("requestIdleCallback", ["cancelIdleCallback"], () => 100, 500);

/** The callbacks that have yet to run. */
export function pendingCallbacks() {
  /** @type {Callback[]} */
  const callbacks = [];
  const now = native.now(), onClock = globals._bilobaClock?.placeholderIDs();
  pending.forEach((callback, key) => {
    const { expires, heldUntil = Infinity, placeholder } = callback;
    if (expires < now || heldUntil <= delayedTimers.released || (placeholder && !onClock.has(placeholder))) pending.delete(key);
    else callbacks[callbacks.length] = callback;
  });
  return callbacks;
}
