// Encodes a result or a problem as the JSON that Go receives. JSON.stringify is used only for
// strings, so that a toJSON method which the page adds to a prototype cannot corrupt the reply.

import { classOf, includes, native, push } from "./builtins.js";
import { clip, describe, Problem } from "./problem.js";

/** The most characters in one result. Escaped for the wire, it must stay under Chrome's 256 MiB. */
const maxResultLength = 128 << 20;
const maxResultDepth = 500;
const maxIteratorItems = 1e6;

/**
 * Iterables become arrays, a Map an object, a Date its ISO text and a DOM node its description.
 * @param {any} value
 * @param {object[]} ancestors the objects that contain the value, to detect a cycle
 * @returns {string} JSON
 */
function encode(value, ancestors) {
  switch (typeof value) {
    case "string":
      return native.quote(withinLimit(value));
    case "boolean":
      return "" + value;
    case "number": // JSON has no NaN or Infinity; internal/value decodes this form.
      return value - value === 0 ? "" + value : `{"\\u0000number":"${value}"}`;
    case "bigint":
      if (value >= 2n ** 64n || value < -(2n ** 63n)) throw new Problem("unserialisable", null, `the BigInt ${value} does not fit a float64 or a 64-bit integer`);
      // Go would read plain digits as a float64, which holds integers exactly only up to 2^53.
      return value > 2n ** 53n || value < -(2n ** 53n) ? `{"\\u0000integer":"${value}"}` : "" + value;
    case "symbol":
      throw new Problem("unserialisable", null, "it is or holds a Symbol");
    case "object":
      return value === null ? "null" : encodeObject(value, ancestors);
    default:
      return "null";
  }
}

/** @param {string} text */
function withinLimit(text) {
  if (text.length > maxResultLength) throw new Problem("tooLarge", null, "" + (maxResultLength >> 20));
  return text;
}

/**
 * @param {any} value
 * @param {object[]} ancestors
 */
function encodeObject(value, ancestors) {
  if (value === window) throw new Problem("unserialisable", null, "the window is circular");
  if (value.window === value) return '"[another window]"';
  const kind = classOf(value);
  if (kind === "Promise") return '"[a promise: await it with RunAsync]"';
  if (kind !== "Object" && typeof value.cloneNode === "function") return native.quote(describe(value));
  if (includes(ancestors, value)) throw new Problem("unserialisable", null, "it is circular");
  if (ancestors.length > maxResultDepth) throw new Problem("unserialisable", null, "it is nested too deeply");
  push(ancestors, value);
  let out = "";
  /** @param {string} item */
  const add = (item) => (out = withinLimit(out ? out + "," + item : item));
  /** @type {(key: unknown, item: unknown) => void} */
  const addEntry = (key, item) => {
    if (typeof item !== "function" && item !== undefined) add(native.quote(native.text(key)) + ":" + encode(item, ancestors));
  };
  try {
    if (kind === "Map") {
      for (const entry of value) addEntry(entry[0], entry[1]);
    } else if (kind === "String" || kind === "Number" || kind === "Boolean") {
      return encode(value.valueOf(), ancestors);
    } else if (typeof value[native.iterator] === "function") {
      let count = 0;
      for (const item of value) {
        if (++count > maxIteratorItems && value.next) throw new Problem("unserialisable", null, "it is an iterator that does not end");
        add(encode(item, ancestors));
      }
      return "[" + out + "]";
    } else if (kind === "Error" || kind === "DOMException" || kind === "RegExp") {
      return native.quote(native.text(value));
    } else if (typeof value.toJSON === "function" && value.toJSON !== /** @type {any} */ ({}).toJSON) {
      return encode(value.toJSON(), ancestors);
    } else if (kind === "Object" || kind === "DOMStringMap") {
      for (const key of native.keys(value)) addEntry(key, value[key]);
    } else {
      for (const key in value) addEntry(key, value[key]); // Platform objects keep their fields on the prototype.
    }
    return "{" + out + "}";
  } finally {
    ancestors.length--;
  }
}

/**
 * The outcome of an operation that gave a value.
 * @param {unknown} value
 * @returns {string}
 */
export function report(value) {
  try {
    return '{"value":' + encode(value, []) + "}";
  } catch (error) {
    return reportThrown(error);
  }
}

/**
 * The outcome of an operation that threw a Problem or any other exception.
 * @param {any} error
 * @returns {string}
 */
export function reportThrown(error) {
  if (error instanceof Problem) return encode(error.outcome, []);
  let detail = "an exception that cannot be printed";
  try {
    detail = typeof error?.stack === "string" ? error.stack : typeof error === "object" && classOf(error) === "Object" ? encode(error, []) : native.text(error);
  } catch {
    // Keep the default text.
  }
  return encode(new Problem("threw", null, clip(detail, 16384)).outcome, []);
}

/** @param {unknown} value */
export function isPromise(value) {
  return classOf(value) === "Promise";
}

/**
 * Awaits a function's result, and gives the outcome.
 * @param {() => unknown} work
 * @returns {Promise<string>}
 */
export async function settle(work) {
  try {
    return report(await work());
  } catch (error) {
    return reportThrown(error);
  }
}
