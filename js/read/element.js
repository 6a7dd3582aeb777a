// Operations that read an element's state, text and geometry.

import { native, scriptsAreOff } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { boxOf, pointsOn } from "../dom/geometry.js";
import { disabledBy, isVisible } from "../dom/state.js";
import { innerTextOf, normalise, shownText } from "../dom/text.js";
import { isFocused } from "../dom/tree.js";
import { ariaState } from "../aria/states.js";
import { findAll, onEach, onOne } from "../find/select.js";
import { readPath } from "./properties.js";

reads.count = ({ selector }) => findAll(selector).length;
reads.visible = onOne(isVisible);
reads.enabled = onOne((element) => !disabledBy(element));
reads.focused = onOne(isFocused);
reads.checked = onOne((element) => {
  const checked = ariaState(element.control ?? element, "checked");
  if (checked === undefined) throw new Problem("notCheckable", element);
  return checked === true;
});

reads.text = onOne((element) => normalise(shownText(element)));
reads.innerText = onOne(innerTextOf);
reads.innerTexts = onEach(innerTextOf);
reads.attribute = onOne((element, name) => element.getAttribute(name));
reads.classes = onOne((element) => element.classList ?? []);
reads.style = onOne((element, name) => native.style(element).getPropertyValue(name) || (readPath(native.style(element), name) ?? ""));

reads.box = onOne(boxOf);
reads.inViewport = onOne(isInViewport);

/**
 * Whether any part of the element is on screen, after clipping by scroll containers and parent frames.
 * @param {Element} element
 */
function isInViewport(element) {
  if (!isVisible(element)) return false;
  if (scriptsAreOff() || !element.getClientRects().length) return pointsOn(element).length > 0;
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
reads.frame = onOne((element) => {
  if (!("contentWindow" in element)) throw new Problem("notFrame", element);
  void element.contentWindow?.window; // Chrome creates an empty frame's JavaScript context only when its window is read.
  return element;
});
