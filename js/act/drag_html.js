// HTML's drag and drop, with the rules by which Chrome decides whether there is a drop.

import { includes, members, native } from "../core/builtins.js";
import { closest } from "../dom/tree.js";
import { is } from "../page/listeners.js";
import { dispatch, send } from "./events.js";
import { enter } from "./hover.js";
import { isTextField } from "./selection.js";

/** @import { PointerState } from "./events.js" */
/** @import { Press } from "./mouse.js" */

const { DataTransfer, DragEvent } = window;
const { defineProperties } = Object;

/**
 * The values of dropEffect that each value of effectAllowed permits. The first is the default.
 * @type {Record<string, string[]>}
 */
const permitted = {
  none: [], copy: ["copy"], move: ["move"], link: ["link"], copyMove: ["move", "copy"], copyLink: ["copy", "link"], linkMove: ["move", "link"],
  all: ["copy", "move", "link"], uninitialized: ["copy", "move", "link"],
};

/**
 * The data of one drag. A DataTransfer that a script makes ignores the two effects and never hides
 * its data, so those members are replaced.
 * @param {Element} source
 */
function dragData(source) {
  const dataTransfer = new DataTransfer();
  const data = { dataTransfer, type: "dragstart", allowed: "uninitialized", effect: "none" };
  const { getData, setData, clearData } = dataTransfer;
  /** @type {(method: Function, ...types: string[]) => PropertyDescriptor} */
  const onlyIn = (method, ...types) => ({
    configurable: true,
    writable: true,
    value: (/** @type {any[]} */ ...args) => (includes(types, data.type) ? native.apply(method, dataTransfer, args) : method === getData ? "" : undefined),
  });
  defineProperties(dataTransfer, {
    effectAllowed: { get: () => data.allowed, set: (value) => void (data.type === "dragstart" && native.isArray(permitted[value]) && (data.allowed = value)) },
    dropEffect: { get: () => data.effect, set: (value) => void (/^(none|copy|move|link)$/.test(value) && (data.effect = value)) },
    getData: onlyIn(getData, "dragstart", "drop"),
    setData: onlyIn(setData, "dragstart"),
    clearData: onlyIn(clearData, "dragstart"),
  });
  const link = /** @type {HTMLAnchorElement | null} */ (closest(source, (e) => is(e, "a[href]")));
  const url = source === link ? link.href : source.localName === "img" && (link?.href ?? /** @type {HTMLImageElement} */ (source).src);
  if (url) {
    dataTransfer.setData("text/uri-list", url);
    if (link) dataTransfer.setData("text/plain", url);
    dataTransfer.setData("text/html", source.outerHTML);
  }
  return data;
}

/**
 * Starts an HTML drag, if the press is on something draggable and the page allows it.
 * @param {Press} press
 * @param {PointerState} from
 * @returns {Promise<undefined | ((under: () => Element, to: PointerState, rest: () => Promise<void>) => Promise<void>)>} the function that ends it
 */
export async function startHTMLDrag(press, from) {
  const pressed = press.target;
  const mayDrag = press.held && members(pressed).isConnected && !isTextField(pressed) && !is(pressed, "input[type=range]");
  const source = mayDrag && closest(pressed, (e) => members(/** @type {HTMLElement} */ (e)).draggable === true && native.style(e).getPropertyValue("-webkit-user-drag") !== "none");
  if (!source) return undefined;
  const data = dragData(source);
  /** @type {(element: Element, type: string, state: MouseEventInit) => Promise<boolean>} */
  const sendDrag = (element, type, state) => {
    data.type = type;
    return dispatch(element, new DragEvent(type, { ...state, button: 0, cancelable: !/^drag(leave|end)$/.test(type), dataTransfer: data.dataTransfer }));
  };
  if (!(await sendDrag(source, "dragstart", { ...from, buttons: 1 })) || !members(source).isConnected) return undefined;
  const nowhere = { ...from, view: null, button: 0, clientX: 0, clientY: 0, screenX: 0, screenY: 0 };
  await send(press.capture.holder ?? pressed, "pointercancel", { ...nowhere, cancelable: false });
  await press.capture.release(nowhere);
  press.end();
  await enter(null, nowhere, "pointer");

  const { allowed } = data;
  return async (under, to, rest) => {
    /** @type {(type: string, effect: string) => Promise<boolean>} */
    const tellSource = (type, effect) => {
      data.allowed = allowed;
      data.effect = effect;
      return sendDrag(source, type, to);
    };
    /** @type {(element: Element, type: string, effect: string, relatedTarget?: Element) => Promise<boolean>} */
    const tellTarget = (element, type, effect, relatedTarget) => {
      data.allowed = allowed === "uninitialized" ? "all" : allowed;
      data.effect = effect;
      return sendDrag(element, type, { ...to, relatedTarget });
    };
    const usual = permitted[allowed][0] ?? "none";
    /** @type {Element | undefined} */
    let over;
    let effect = "none";
    let justEntered = false;
    /** Does what Chrome does each time the pointer moves: it enters another element, or else asks this one. */
    const update = async () => {
      const previous = over;
      over = under();
      const enters = over !== previous;
      if (enters || !justEntered) await tellSource("drag", "none");
      justEntered = enters;
      const accepted = !(await tellTarget(over, enters ? "dragenter" : "dragover", usual, enters ? previous : undefined));
      effect = accepted && includes(permitted[allowed], data.effect) ? data.effect : "none";
      if (previous && enters) await tellTarget(previous, "dragleave", "none", over);
    };
    await update();
    await update();
    await rest();
    await update();
    await update();
    const target = /** @type {Element} */ (over);
    const text = effect === "none" && is(target, ":read-write") && includes(data.dataTransfer.types, "text/plain") && usual !== "none";
    if (text) effect = usual;
    if (effect === "none") await tellSource("drag", "none");
    const unhandled = await tellTarget(target, effect === "none" ? "dragleave" : "drop", effect);
    if (text && unhandled) await dropText(target, data.dataTransfer.getData("text/plain"));
    await tellSource("dragend", effect);
  };
}

/**
 * Adds dropped text to the end of a field or an editable element.
 * @param {Element} target
 * @param {string} text
 */
async function dropText(target, text) {
  const host = /** @type {HTMLElement} */ (closest(target, (e) => !members(members(e).parentElement)?.isContentEditable));
  members(host).focus({ preventScroll: true });
  const init = { bubbles: true, composed: true, inputType: "insertFromDrop", data: isTextField(target) ? text : null };
  if (!(await dispatch(target, new native.InputEvent("beforeinput", { ...init, cancelable: true })))) return;
  if (!isTextField(target)) target.append(text);
  else if (target.selectionStart === null) target.value += text;
  else target.setRangeText(text, target.value.length, target.value.length, "select");
  await dispatch(host, new native.InputEvent("input", init));
}
