// What the ways of setting a field share.

import { fire, native, pause, scriptsAreOff } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { runMicrotasks } from "../core/microtasks.js";
import { Problem } from "../core/problem.js";
import { slowAnswerDue } from "../page/timers.js";

/**
 * A change to a field that has passed its checks.
 * @typedef {object} Change
 * @property {HTMLElement} control takes the focus
 * @property {Element} [face] what a person would press, if that is not the control
 * @property {"none" | "click" | "type" | "insert" | "pick" | "pressAndPick"} way how trusted input makes the change: not at
 *   all since it is made already, by a click, by typing, by inserting all the text at once, or else by apply, without or after a click
 * @property {string} [text] what is typed
 * @property {boolean} [focusesItself] whether apply moves the focus as a press does, so that nothing else should
 * @property {() => void} [watch] is called before the change, on both tracks
 * @property {(timeout: number) => Promise<unknown>} apply makes the change with synthetic events
 * @property {(timeout: number) => Promise<boolean | void>} [confirm] is called after the change, on both tracks.
 *   It throws a Problem if the change has not taken within that many ms, and gives true if it must be applied again.
 */

/**
 * The text of a ValueLabel, or undefined for any other value.
 * @param {any} value
 * @returns {string | undefined}
 */
export function labelIn(value) {
  return value?.["biloba:label"];
}

/**
 * @param {Element} control
 * @param {unknown} value
 */
export function asText(control, value) {
  if (labelIn(value) !== undefined) throw new Problem("noOptions", control);
  if (value !== null && typeof value === "object") throw new Problem("wrongType", control, "a string or a number");
  return value === null ? "" : native.text(value);
}

/**
 * Fires an event, and lets the page render what its listeners changed.
 * @param {EventTarget} target
 * @param {Event} event
 * @returns {Promise<boolean>} false when a listener cancelled the event
 */
export async function send(target, event) {
  const allowed = fire(target, event);
  await runMicrotasks();
  resetCaches();
  return allowed;
}

/**
 * @param {Element} control
 * @param {Event} [input]
 */
export async function sendInputAndChange(control, input = new native.Event("input", { bubbles: true, composed: true })) {
  await send(control, input);
  await send(control, new native.Event("change", { bubbles: true }));
}

/**
 * Sends mouse events to an option of a closed list, which has no place at which to aim a whole click.
 * @param {Element} option
 * @param {string[]} types
 */
export async function sendMouse(option, types) {
  for (const type of types) await send(option, new native.MouseEvent(type, { bubbles: true, composed: true, cancelable: true, view: window }));
}

/**
 * Waits in real time for the page to show the effect of a change. That costs nothing if it shows already.
 * If the change has set a timeout of a few seconds, the time counts from when that is due.
 * @param {() => unknown} shows
 * @param {number} timeout in ms
 */
export async function soon(shows, timeout) {
  const deadline = Math.max(native.now(), slowAnswerDue) + timeout;
  for (resetCaches(); !shows(); resetCaches()) {
    if (native.now() > deadline || scriptsAreOff()) return false;
    await pause(4);
  }
  return true;
}
