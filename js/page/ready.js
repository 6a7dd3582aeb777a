// Whether the page is ready for an action. Go asks again and again for a bounded time, and then acts
// whatever the answer, so nothing here can fail a step. docs/readiness.md has the rules in words.

import { first, globals, members, native, queryIn, scriptsAreOff } from "../core/builtins.js";
import { beforeCommand, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { isVisible } from "../dom/state.js";
import { closest, focusedElement } from "../dom/tree.js";
import { findBest } from "../find/select.js";
import { maxCallbackDelay, pendingCallbacks } from "./callbacks.js";
import { clickEvents, controlAround, is, isDeaf, isHeard, listensFor, textEvents } from "./listeners.js";
import { endIsUnannounced, transitionAround } from "./transitions.js";

/** @import { Selector } from "../find/select.js" */

/**
 * The readiness of internal/step, as JSON.
 * @typedef {object} Question
 * @property {"click" | "text" | ""} input what the page must be listening for, if that is known
 * @property {boolean} first whether this begins a wait
 * @property {number} left how many more ms Go would wait
 * @property {boolean} scripts whether a script is on its way
 * @property {boolean} optional whether the step can do without a match
 */

/** The longest timeout that is waited for, in ms. The surer it is that the element responds, the likelier a timeout is to remove it. */
const horizons = { wired: 50, unknown: 100, unheardField: 300, deaf: maxCallbackDelay };

let parsed = document.readyState === "complete";
for (const type of ["DOMContentLoaded", "load"]) native.listen(type, (event) => (parsed ||= event.target === document), true);

/** Whether a whole wait has been spent on the document's loading or being busy. It is then not waited for again. */
let gaveUp = false;

/** The wait under way. Callbacks that have their origin after since do not prolong it. */
const wait = { target: /** @type {Element | undefined} */ (undefined), since: 0, inTransition: false, needsFrame: false };

function awaitFrame() {
  wait.needsFrame = true;
  const done = () => void (wait.needsFrame = false);
  native.nextFrame(done);
  native.setTimeout(done, 200);
}

/**
 * @param {Element} target
 * @param {Question["input"]} input
 */
function horizonFor(target, input) {
  if (input === "text") return isHeard(target, textEvents) || target === document.body ? horizons.unknown : horizons.unheardField;
  if (listensFor(target, clickEvents) || listensFor(controlAround(target), clickEvents)) return horizons.wired;
  return !is(target, ":defined") || (input === "click" && isDeaf(target)) ? horizons.deaf : horizons.unknown;
}

/**
 * Whether the target is part of a custom element, and others, which its listener may use, are not defined yet.
 * @param {Element} target
 */
function awaitsComponents(target) {
  return !!closest(target, (e) => members(e).shadowRoot) && queryIn(document, ":not(:defined)").length > 0;
}

/**
 * @param {Element} target
 * @param {Question} question
 * @param {boolean} [isFocus] whether the step has no selector, and goes to whatever has the focus
 */
function isReady(target, { input, first: begins, left, scripts }, isFocus = false) {
  if (begins || target !== wait.target) wait.since = native.now();
  if (begins) wait.inTransition = false;
  wait.target = target;
  if (scriptsAreOff()) return true;

  const transition = transitionAround(target, left, isFocus);
  if (transition === "leaving") return true;
  const changing = !!transition && !closest(target, (e) => is(e, "[role=alert],[role=status]")); // A toast does not last.
  if (endIsUnannounced() || (wait.inTransition && !changing)) awaitFrame();
  wait.inTransition = changing;

  const wired = listensFor(controlAround(target), input === "text" ? textEvents : clickEvents) && is(target, ":defined");
  const busy = (!wired && !parsed && document.readyState !== "complete") || document.documentElement.ariaBusy === "true";
  if (!busy && parsed) gaveUp = false;
  if (busy && left <= 0) gaveUp = true;
  if (changing || wait.needsFrame || (busy && !gaveUp) || (scripts && (!wired || awaitsComponents(target)))) {
    wait.since = Infinity;
    return false;
  }
  if (wait.since === Infinity) wait.since = native.now();

  const callbacks = pendingCallbacks();
  const horizon = callbacks.length ? horizonFor(target, input) : 0;
  const deadButton = horizon === horizons.deaf && is(controlAround(target), "button,[role=button]"); // Typing may have shown it.
  return !first(callbacks, ({ delay, origin, debounces, loops, recurs }) =>
    delay <= horizon && origin <= wait.since && (!debounces || deadButton) && !loops && !(recurs && (delay > horizons.wired || globals._bilobaClock)));
}

/**
 * Set when the element was hidden at the time of the question, and the step follows in a command of its
 * own. That command must not take it for ready if it has been shown in between.
 * @type {Selector | undefined}
 */
let hiddenWhenAsked;

beforeCommand.push(({ op, selector }) => {
  const asked = hiddenWhenAsked;
  if (!asked || !selector) return;
  hiddenWhenAsked = undefined;
  const found = op !== "ready" && selector.kind === asked.kind && selector.value === asked.value && findBest(asked)[0];
  if (found && isVisible(found)) throw new Problem("notReady");
});

reads.ready = ({ selector }, /** @type {Question} */ question, /** @type {boolean} */ stepFollows) => {
  const target = selector ? findBest(selector)[0] : (focusedElement() ?? document.documentElement);
  if (!target && selector && !question.optional) throw new Problem("missing");
  if (!target) return true;
  const visible = !selector || isVisible(target);
  if (!isReady(target, question, !selector)) return false;
  if (!visible && stepFollows && question.left > 0) hiddenWhenAsked = selector;
  return true;
};

// A step's first command can carry the question itself.
beforeCommand.push(({ selector, ready }) => {
  const target = ready && findBest(selector)[0];
  if (target && !isReady(target, ready)) throw new Problem("notReady");
});
