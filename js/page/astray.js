// Clicks that nothing responded to, and keys that went to the wrong place.

import { members, native } from "../core/builtins.js";
import { acting, aroundAction } from "../core/operations.js";
import { closest, focusedElement } from "../dom/tree.js";
import { changeCount, watchChanges } from "./changes.js";
import { clickEvents, controlAround, is, isDeaf, listensFor } from "./listeners.js";
import { acquit, isField, onInput, suspect } from "./suspects.js";

/** @type {(() => void) | undefined} notes how the page responded to the latest click or key, once its events are over */
let afterEvents;
function eventsAreOver() {
  afterEvents?.();
  afterEvents = undefined;
}

onInput("pointerdown", (event, target) => {
  eventsAreOver();
  typing = undefined;
  if (event.button) return;
  const element = controlAround(target), at = native.now(), focused = focusedElement();
  const listened = !!closest(target, (e) => listensFor(e, clickEvents) && (e === element || members(element).contains(e)));
  const deaf = !listened && isDeaf(target), isControl = is(element, "a,button,[role=button],[type=button]");
  const disabled = closest(target, (e) => is(e, "[aria-disabled=true]"));
  const before = watchChanges(event.composedPath()), seen = changeCount();
  const atomic = acting > 0;
  let responded = false;
  afterEvents = () => {
    const now = focusedElement();
    responded = changeCount() !== seen || (now !== focused && (isField(now) || (!isControl && isField(focused)) || !closest(target, (e) => e === now))) ||
      (isField(now) && !!closest(target, (e) => e === now || e.localName === "label"));
    if (atomic && responded) acquit("click", element);
    else if (atomic) suspect("click", element, judge);
  };
  const judge = () => {
    eventsAreOver();
    const quiet = changeCount() === before, late = (clickEvents.since.get(element) ?? Infinity) - at;
    if (responded) return false;
    if (disabled) return { kind: "ariaDisabled", element: disabled, quiet };
    if (!listened && (quiet || deaf || late < 250) && late > 0 && listensFor(element, clickEvents)) {
      return { kind: "lateListener", element, count: late < Infinity ? Math.ceil(late) : 0, quiet: quiet || deaf };
    }
    if (deaf && (quiet || isControl)) return { kind: "noListener", element, quiet };
    return quiet && element.localName !== "canvas" && { kind: "noChange", element, quiet };
  };
  // Go must hear of a suspect while its action is under way. Only a synthetic click is over by then.
  if (!atomic) suspect("click", element, judge);
});
onInput("click", (event) => {
  const over = afterEvents;
  if (event.isTrusted && !acting) native.setTimeout(() => afterEvents === over && eventsAreOver());
});

/** @type {{field: Element, keys: number} | undefined} where the text of the present action goes, and how much has arrived */
let typing;

onInput("keydown", (event, target) => {
  if (!event.isTrusted || /^(Shift|Control|Alt|Meta)$/.test(event.key)) return;
  eventsAreOver();
  const shortcut = event.ctrlKey || event.metaKey || event.altKey;
  const isText = !shortcut && /^.$/u.test(event.key);

  const run = typing;
  if ((isText || event.key === "Enter") && run && run.field !== target) {
    const { value, maxLength } = /** @type {HTMLInputElement} */ (run.field);
    // A field may hand on to another, as a code's boxes do when they are full.
    const handedOn = isField(target) && (run.keys <= 1 || (maxLength > 0 && value.length >= maxLength));
    if (!handedOn) suspect("keys", run.field, () => ({ kind: "focusMoved", element: target, count: run.keys }));
  }
  if (run?.field === target && !run.keys) acquit("keys", target);
  if (isText && run?.field === target) run.keys++;
  else typing = isText && isField(target) ? { field: target, keys: 1 } : undefined;

  if (target === document.body && !isField(target) && !shortcut && (event.key === "Enter" || (isText && event.key !== " "))) {
    const before = watchChanges([]), seen = changeCount();
    let responded = false;
    afterEvents = () => (responded = event.defaultPrevented || changeCount() !== seen || focusedElement() !== target);
    suspect("keys", target, () => !responded && { kind: "noFocus", element: target, key: isText ? "" : event.key, quiet: changeCount() === before });
  }
});
onInput("keyup", eventsAreOver);

aroundAction.push((done) => {
  eventsAreOver();
  const focused = done ? focusedElement() : null;
  typing = focused && isField(focused) ? { field: focused, keys: 0 } : undefined;
});
