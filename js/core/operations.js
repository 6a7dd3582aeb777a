// The tables of operations, and running a command. A command finds its element, checks it and acts
// in one task, so the page cannot change in between.

import { native } from "./builtins.js";
import { resetCaches } from "./cache.js";
import { requireKnownDepartures } from "./departure.js";
import { isPromise, report, reportThrown, settle } from "./outcome.js";
import { signal } from "./signals.js";

/** @import { Selector } from "../find/select.js" */

/**
 * What Go sends: engine.Command as JSON.
 * @typedef {object} Command
 * @property {string} op the operation's name
 * @property {Selector} selector
 * @property {any[]} [args]
 * @property {boolean} [awaits] whether a promise that the operation gives is awaited
 * @property {boolean} [waits] whether the spec is prepared to wait for the step: in a poll, or in a view with a timeout
 * @property {any} [ready] a Question of page/ready.js, to be asked before the operation
 * @property {number} [held] the modifier keys that KeyDown holds, in the DevTools bits
 * @property {number[]} [mark] the numbers of the action and of its attempt, for page/history.js
 * @property {boolean} [handle] whether Go wants the resulting element itself, as a DevTools handle, in place of JSON
 * @property {string} [token] set for an action, and sent back just before it acts, in case the page is gone before the reply
 * @property {number} [departures] how many navigations Go knew this document to have started
 * @property {() => any} source evaluates the user's function, for the operations that take one
 */

/**
 * An operation receives the command, and then the command's args one by one.
 * @typedef {(command: Command, ...args: any[]) => any} Operation
 */

/**
 * The operations that are safe to repeat, by the name that Go uses. Each returns its result.
 * @type {Record<string, Operation>}
 */
export const reads = {};

/**
 * The operations that must never run twice, by the name that Go uses. Each first makes its checks,
 * throwing a Problem and leaving the page untouched if one fails, and then returns the function
 * that acts. Go is told just before that function is called.
 * @type {Record<string, (command: Command, ...args: any[]) => () => any>}
 */
export const actions = {};

/** When Biloba last acted on the page, as a time from native.now. */
export let lastActionTime = -Infinity;

/** The modifier keys that were down at the latest command. */
export let heldModifiers = 0;

/** How many actions are under way. One that gives a promise lasts until that settles. */
export let acting = 0;

/**
 * Functions that are called before each operation. One may throw a Problem.
 * @type {((command: Command) => void)[]}
 */
export const beforeCommand = [];

/**
 * Functions that are called just before each action acts, with false, and when it has acted, with true.
 * @type {((done: boolean) => void)[]}
 */
export const aroundAction = [];

/** @param {boolean} done */
function markAction(done) {
  acting += done ? -1 : 1;
  lastActionTime = native.now();
  if (done) resetCaches();
  for (let i = 0; i < aroundAction.length; i++) aroundAction[i](done);
}

/**
 * @param {() => any} act
 * @param {Command} command
 */
function perform(act, { token, awaits, departures }) {
  requireKnownDepartures(departures);
  signal("act", token);
  markAction(false);
  let result;
  try {
    result = act();
  } finally {
    if (!awaits || !isPromise(result)) markAction(true);
  }
  return awaits && isPromise(result) ? finish(result) : result;
}

/** @param {Promise<unknown>} promise */
async function finish(promise) {
  try {
    return await promise;
  } finally {
    markAction(true);
  }
}

/**
 * Runs one command.
 * @param {string} json a Command
 * @param {() => any} source see Command.source
 * @returns {string | Promise<string> | Element} the outcome
 */
export function run(json, source) {
  /** @type {Command} */
  const command = native.parse(json);
  command.source = source;
  heldModifiers = command.held ?? 0;
  resetCaches();
  try {
    for (let i = 0; i < beforeCommand.length; i++) beforeCommand[i](command);
    let result = (command.token ? actions : reads)[command.op](command, ...(command.args ?? []));
    if (command.token) result = perform(result, command);
    if (command.handle) return result;
    return command.awaits && isPromise(result) ? settle(() => result) : report(result);
  } catch (error) {
    return reportThrown(error);
  } finally {
    resetCaches();
  }
}
