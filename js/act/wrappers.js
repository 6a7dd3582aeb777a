// Telling a wrapper, whose click is meant for the control that it holds, from a backdrop or a card,
// whose click is meant for itself.

import { filter, first, members, native, queryIn, trim } from "../core/builtins.js";
import { isElement } from "../core/problem.js";
import { boxOf } from "../dom/geometry.js";
import { isRendered, isUsable } from "../dom/state.js";
import { closest, renderedChildren, renderedParent } from "../dom/tree.js";
import { clickEvents, everyEvent, is, isHeard, listensFor } from "../page/listeners.js";

const fields = "input,select,textarea";
const controls = "a[href],area[href],button,summary,label,input:is([type=button],[type=submit],[type=reset],[type=image],[type=checkbox],[type=radio],[type=file])," +
  "[role=button],[role=link],[role=checkbox],[role=switch],[role=radio],[role=tab],[role=option],[role^=menuitem]";
const prose = "p,h1,h2,h3,h4,h5,h6,span,b,i,em,strong,img,svg,svg *,canvas";
const cells = "li,td,th,[role=listitem],[role$=cell],[role=columnheader]";

/** In pixels: how much smaller than its backdrop a dialog is at least, and the least height of a card. */
const panelMargins = 32, cardHeight = 100;

/**
 * React, which listens at its root, counts too: it gives each element with an onClick an empty onclick.
 * @param {EventTarget} target
 */
const handlesPresses = (target) => listensFor(target, clickEvents);

/**
 * Whether no handler can be meant for the element. React's root listens only for those that it has marked.
 * @param {Element} element
 */
function isPassive(element) {
  const listens = (/** @type {EventTarget} */ target) => handlesPresses(target) && !listensFor(target, everyEvent);
  return !listens(window) && !listens(document) && !closest(element, (e) => listens(e) || is(e, controls));
}

/**
 * Whether the element shows any text that is not inside the part.
 * @param {Element} element
 * @param {Element} part
 * @returns {boolean}
 */
function hasTextBeside(element, part) {
  return element !== part && !!first(renderedChildren(element), (node) =>
    isElement(node) ? native.style(node).display !== "none" && hasTextBeside(node, part) : node.nodeType === 3 && trim(node.nodeValue ?? "") && isRendered(node));
}

/**
 * The one control that is all of a passive wrapper's content, wherever in the wrapper it lies.
 * @param {Element} element
 */
export function soleControl(element) {
  const { shadowRoot } = members(element);
  if (!(shadowRoot || is(element, cells + ",div,span,p")) || !isPassive(element)) return;
  const found = filter(queryIn(shadowRoot ?? element, controls + "," + fields), isRendered), control = found[0];
  if (!control || first(found, (e) => !members(control).contains(e)) || !isUsable(control) || hasTextBeside(element, control)) return;
  // The empty part of a larger area is where a spec clicks to be outside of everything.
  return is(element, cells) || boxOf(element).height - boxOf(control).height < panelMargins ? control : undefined;
}

/**
 * Whether the element is a thing to press in its own right, whose middle happens to hold something
 * else: a backdrop around a dialog, or a card with a button. Any other element is a wrapper.
 * @param {Element} element
 * @param {Element[]} inner what is in its middle, from the inside out
 */
export function keepsPress(element, inner) {
  if (!inner.length) return false;
  const handles = handlesPresses(element), heard = isHeard(element, clickEvents);
  // A click on the body, or on a dialog, is a way to click outside of everything.
  if (is(element, "html,body") || (heard && is(element, "dialog"))) return true;
  const box = boxOf(element), isTall = box.height >= cardHeight;
  const isControl = is(element, controls), isRow = is(element, "tr,[role=row]");
  const showsHand = (/** @type {Element} */ e) => native.style(e).cursor === "pointer";
  // A row's or a card's handler leaves alone the fields and anchors in it, and what has a cursor of its own.
  const standsOut = (/** @type {Element} */ e) => (is(e, fields + ",a") || (showsHand(e) && !showsHand(renderedParent(e) ?? e))) &&
    (isRow || (handles && !members(element).shadowRoot && hasTextBeside(element, e)));
  const control = filter(inner, (e) => is(e, controls) || handlesPresses(e) || standsOut(e)).pop();
  const floats = /fixed|absolute/.test(native.style(element).position);
  const isLayer = floats && ((heard && isTall) || (box.width >= innerWidth * 0.9 && box.height >= innerHeight * 0.9));
  const isPanel = (/** @type {Element} */ e) => {
    const { width, height } = members(e).getBoundingClientRect();
    const narrower = box.width - width >= panelMargins, shorter = box.height - height >= panelMargins;
    // A drawer reaches from edge to edge, but so does a line of a menu.
    const isSmaller = (narrower && shorter) || (isLayer && heard && (narrower || shorter) && (handles || height >= cardHeight));
    return width && isSmaller && (native.style(e).display !== "inline" || (isLayer && is(e, "img,canvas,video")));
  };
  if (!control) {
    const child = inner[inner.length - 1];
    const isMostlyBare = isTall && handles && members(element).childElementCount === 1 && boxOf(child).height <= box.height / 2 && !is(child, "svg") && !hasTextBeside(element, child);
    return !isControl && (isMostlyBare || ((handles || isLayer) && !!first(inner, (e) => isPanel(e) && (floats || !is(e, prose)))));
  }
  if (isLayer && first(inner, (e) => isPanel(e) && (handles || e !== control || !is(e, controls)))) return true;

  const { width, height } = boxOf(control), share = (width * height) / (box.width * box.height);
  if (isTall && handles && share < 0.95 && (!is(control, controls) || hasTextBeside(element, control))) return true;
  if (share >= 0.75) return false;
  if (!handles && /** @type {ShadowRoot} */ (members(control).getRootNode()).host === element) return false;
  const isHeading = is(element, "th,[role=columnheader]") && /\p{L}/u.test(members(control).textContent ?? "");
  if (!handles && (isHeading || (is(element, cells) && isPassive(element)))) return false;
  if (hasTextBeside(element, control)) return !(is(element, "label") && is(control, "input"));
  const isCard = handles || isControl || ((isRow || isTall) && !isPassive(element));
  return isCard && (width < box.width * 0.6 || height < box.height * 0.35 || !!isPanel(control));
}
