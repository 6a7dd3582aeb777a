// Where the synthetic mouse is, and the events of its going from one element to another.

import { filter, includes, members, push } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { selfAndAncestors } from "../dom/tree.js";
import { device, local, send, stateAt } from "./events.js";
import { intoFrame, outOfFrame, tell } from "./frames.js";

/** @import { PointerState } from "./events.js" */

/**
 * The elements that the mouse is over, innermost first and ending with the document. Its pointer events and its mouse events
 * can disagree: a tap moves only the latter, and the start of an HTML drag only the former.
 * @type {{pointer: Element[], mouse: Element[]}}
 */
const under = { pointer: [], mouse: [] };

/**
 * The mouse's last position in this document.
 * @type {PointerState | null}
 */
let last = null;

/**
 * Fires the out, leave, over and enter events of one kind.
 * @param {"pointer" | "mouse"} kind
 * @param {Element[]} from the elements that were under the pointer, innermost first
 * @param {Element | null} element
 * @param {PointerState} state
 * @returns {Promise<Element[]>} the elements that are under it
 */
export async function cross(kind, from, element, state) {
  const to = selfAndAncestors(element);
  if (element) push(to, /** @type {any} */ (document));
  if ((from[0] ?? null) === element) return to;
  const remaining = filter(from, (e) => members(e).isConnected);
  const previous = remaining[0] ?? null;
  if (previous && previous === from[0]) await send(previous, kind + "out", { ...state, relatedTarget: element });
  for (let i = 0; i < remaining.length; i++) {
    if (!includes(to, remaining[i])) await send(remaining[i], kind + "leave", { ...state, ...local, relatedTarget: element });
  }
  if (element) await send(element, kind + "over", { ...state, relatedTarget: previous });
  for (let i = to.length; i--; ) if (!includes(remaining, to[i])) await send(to[i], kind + "enter", { ...state, ...local, relatedTarget: previous });
  return to;
}

/**
 * Puts the mouse over an element, or over nothing, without a move event.
 * @param {Element | null} element
 * @param {PointerState} state
 * @param {"pointer" | "mouse"} [only] the one kind of event to fire
 */
export async function enter(element, state, only) {
  const init = { ...state, detail: 0, movementX: 0, movementY: 0 };
  if (only !== "mouse") under.pointer = await cross("pointer", under.pointer, element, init);
  if (only !== "pointer") under.mouse = await cross("mouse", under.mouse, element, { ...device(false), ...asMouse(init) });
}

/**
 * The fields of a mouse event for a move. Unlike a pointer event, it names a button that is held.
 * @param {PointerState} state
 */
function asMouse(state) {
  return state.buttons === 1 ? { ...state, button: 0 } : state;
}

/**
 * Puts the mouse over an element, and takes it from the frame or the parent document that had it.
 * @param {Element | null} element
 * @param {PointerState} state
 */
async function arrive(element, state) {
  const point = { x: state.clientX, y: state.clientY };
  const modifiers = +!!state.altKey | (+!!state.ctrlKey << 1) | (+!!state.metaKey << 2) | (+!!state.shiftKey << 3);
  const previous = /** @type {HTMLIFrameElement | undefined} */ (under.mouse[0]);
  const frame = window.frameElement;
  if (previous !== element && previous?.contentDocument) await tell(previous.contentDocument, "pointerCrosses", null, intoFrame(previous, point), modifiers);
  if (element && !previous && frame) await tell(frame.ownerDocument, "pointerCrosses", frame, outOfFrame(frame, point), modifiers);
  await enter(element, state);
}

reads.pointerCrosses = ({ source }) => {
  const { 0: frame, 1: point, 2: modifiers } = source();
  const state = stateAt(point, modifiers);
  last = frame && state;
  return arrive(frame, state);
};

/**
 * Moves the mouse onto an element.
 * @param {Element} element
 * @param {PointerState} state
 * @param {boolean} [withMouse] whether to fire mousemove, which a cancelled pointerdown suppresses
 */
export async function movePointer(element, state, withMouse = true) {
  const from = last ?? state;
  last = state;
  const init = { ...state, movementX: Math.floor(state.screenX) - Math.floor(from.screenX), movementY: Math.floor(state.screenY) - Math.floor(from.screenY) };
  await arrive(element, state);
  await send(survivor(element), "pointermove", init);
  if (withMouse) await send(survivor(element), "mousemove", { ...device(false), ...asMouse(init) });
}

/**
 * The element that the mouse is over or, if a listener has removed that, its nearest ancestor that is left.
 * @param {Element} element
 */
export function survivor(element) {
  return members(element).isConnected ? element : (filter(under.mouse, (e) => members(e).isConnected)[0] ?? element);
}

/** Takes the mouse off the page, as a tap does. */
export function leavePage() {
  return arrive(null, (last = stateAt({ x: -1, y: -1 })));
}
