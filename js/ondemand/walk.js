// Walks a tree of any depth without using up the call stack, and within a time limit.

import { native, push } from "../core/builtins.js";

/**
 * A recursive function written as a generator: where it would call itself, it yields that call.
 * @typedef {{next(): IteratorResult<Walk, void>}} Walk
 */

let deadline = Infinity;
let cut = false;

/** Whether the walk's time is up. Ask before each further node, and leave that out if so. */
export function late() {
  return (cut ||= deadline < Infinity && native.now() > deadline);
}

/**
 * Runs a walk to its end.
 * @param {Walk} start
 * @param {number} [ms] the time after which late is true
 * @returns {boolean} whether something was left out
 */
export function walk(start, ms = Infinity) {
  deadline = native.now() + ms;
  cut = false;
  for (const stack = [start]; stack.length; ) {
    const step = stack[stack.length - 1].next();
    if (step.done) stack.length--;
    else push(stack, step.value);
  }
  return cut;
}
