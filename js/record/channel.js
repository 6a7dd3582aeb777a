// What the recorder tells Go. The recorder runs in an isolated world, so the page can reach neither
// this binding nor the built-ins that the recorder uses.

import { globals } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { locatorFor } from "../locate/locator.js";

/** The attribute that ByTestID reads. */
export const settings = { testID: "data-testid" };

/**
 * @param {string} kind
 * @param {object} [details] the other fields of record.message
 */
export function send(kind, details) {
  globals._bilobaRecord(JSON.stringify({ ...details, kind }, (_, value) => (typeof value === "string" ? value.toWellFormed() : value)));
}

/**
 * Reads the page as it is now, whatever has been cached.
 * @template T
 * @param {() => T} read
 */
export function afresh(read) {
  resetCaches();
  try {
    return read();
  } finally {
    resetCaches();
  }
}

/**
 * @param {Element} element
 * @returns {string} its Go locator, or "" if it has none
 */
export const locate = (element) => afresh(() => locatorFor(element, settings.testID)?.go ?? "");

/** @type {WeakMap<Element, number>} */
const ids = new WeakMap();
let lastID = 0;

/**
 * A number by which Go knows two messages to be about one element, whose locator may have changed in between.
 * @param {Element} element
 */
export function idOf(element) {
  if (!ids.has(element)) ids.set(element, ++lastID);
  return ids.get(element);
}

/**
 * Has Go take an element's next message for a new step.
 * @param {Element} element
 */
export const renewID = (element) => ids.delete(element);

/**
 * The innermost element that an event is aimed at.
 * @param {Event} event
 */
export const targetOf = (event) => /** @type {Element} */ (event.composedPath().find((node) => node instanceof Element) ?? document.documentElement);

/** @param {MouseEvent | KeyboardEvent} event */
export const modifiersOf = (event) => [event.ctrlKey && "Ctrl", event.altKey && "Alt", event.metaKey && "Meta", event.shiftKey && "Shift"].filter(Boolean);

/** @typedef {Record<string, (event: any) => void>} Handlers by the event's type. They get trusted events only. */
