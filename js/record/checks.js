// The checks that a person adds by choosing a kind in the toolbar and pointing at an element.

import { controlKind } from "../dom/controls.js";
import { normalise, shownText } from "../dom/text.js";
import { closest, labelledControl } from "../dom/tree.js";
import { meantElement } from "../locate/highlight.js";
import { afresh, locate, send } from "./channel.js";
import { endEdit, isChosen, textField, valueOf } from "./fields.js";

/**
 * The element that a check of this kind would be about, or null if it has nothing of that kind.
 * @param {string} kind
 * @param {Element} target
 */
export function subjectOf(kind, target) {
  return afresh(() => {
    const element = meantElement(target);
    if (kind === "text") return normalise(shownText(element)) ? element : null;
    if (kind !== "value") return element;
    const field = closest(element, isChosen) ?? labelledControl(element) ?? element;
    return isChosen(field) || /^(checkbox|radio)$/.test(controlKind(field)) ? field : textField(field);
  });
}

/**
 * @param {string} kind
 * @param {Element} element what subjectOf gave
 */
export function addCheck(kind, element) {
  endEdit();
  const expected = kind === "value" ? valueOf(element) : kind === "text" ? { text: afresh(() => normalise(shownText(element))) } : {};
  send("check", { check: kind, locator: locate(element), ...expected });
}
