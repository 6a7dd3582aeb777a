// Operations that read an element's state, text and geometry.

import { first, members, native, scriptsAreOff } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf, pointsOn } from "../dom/geometry.js";
import { caseless } from "../dom/spelling.js";
import { isInSight, isRendered, requireReachable } from "../dom/state.js";
import { innerTextOf, normalise, shownLetters, shownText } from "../dom/text.js";
import { isFocused, isFrame, labelledControl } from "../dom/tree.js";
import { ariaState, whatDisables } from "../aria/states.js";
import { fieldOf, isToggle } from "../find/fields.js";
import { findAll, onEach, onOne } from "../find/select.js";
import { toggleState } from "./value.js";

reads.count = ({ selector }) => findAll(selector).length;
reads.visible = onOne(isInSight);
reads.enabled = onOne((element) => !whatDisables(element));
reads.focused = onOne((element) => isFocused(element) || isFocused(labelledControl(element) ?? element));
reads.checked = onOne((element) => {
  const checked = ariaState(members(element).control ?? element, "checked");
  if (checked !== undefined) return checked === true;
  const field = fieldOf(element);
  if (!isToggle(field)) throw new Problem("notCheckable", element);
  return toggleState(field) === true;
});

// The text as it is shown, or the wanted one if that is another spelling of it.
reads.text = onOne((element, /** @type {string | undefined} */ wanted) => {
  const shown = normalise(shownText(element));
  if (wanted === undefined || wanted === shown || caseless(wanted) !== caseless(shown)) return shown;
  const letters = (/** @type {string} */ text) => normalise(text).replace(/ /g, "");
  return first([false, true], (transform) => letters(shownLetters(element, transform)) === letters(wanted)) === undefined ? shown : wanted;
});
reads.innerText = onOne(innerTextOf);
reads.innerTexts = onEach(innerTextOf);
reads.attribute = onOne((element, name) => members(element).getAttribute(name));
reads.classes = onOne((element) => members(element).classList ?? []);

reads.box = onOne(boxOf);
reads.inViewport = onOne(isInViewport);

/**
 * Whether any part of the element is on screen, after clipping by scroll containers and parent frames.
 * @param {Element} element
 */
function isInViewport(element) {
  if (!isInSight(element)) return false;
  if (scriptsAreOff() || !members(element).getClientRects().length) return pointsOn(element).length > 0;
  return new native.Promise((resolve) => {
    const observer = new IntersectionObserver(([{ isIntersecting, intersectionRect, boundingClientRect }]) => {
      observer.disconnect();
      const touchesOnly = (boundingClientRect.width && !intersectionRect.width) || (boundingClientRect.height && !intersectionRect.height);
      resolve(isIntersecting && !touchesOnly);
    });
    observer.observe(element);
  });
}

// Go asks for the frame's element as a handle, by which it finds the document inside.
reads.frame = onOne((element, /** @type {boolean | undefined} */ forInput) => {
  if (!isFrame(element)) throw new Problem("notFrame", element);
  if (forInput && isRendered(element)) requireReachable(element); // The document inside cannot tell that it is inert or clipped.
  void element.contentWindow?.window; // Chrome creates an empty frame's JavaScript context only when its window is read.
  return element;
});
