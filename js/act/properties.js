// Setting properties, calling an element's methods, and calling the user's function with an element.

import { classOf, first, map, native } from "../core/builtins.js";
import { actions } from "../core/operations.js";
import { isPromise } from "../core/outcome.js";
import { Problem } from "../core/problem.js";
import { findAll, findOne, onOne } from "../find/select.js";
import { readPath } from "../read/properties.js";
import { tellSecret } from "../page/secrets.js";

/** @import { Command } from "../core/operations.js" */

/**
 * Checks that a path can be written, and gives the function that writes it.
 * @param {Element} element
 * @param {string} path
 * @returns {(value: unknown, digits: string) => void} digits are those of an integer that value has rounded, or ""
 */
function preparePathWrite(element, path) {
  const dot = path.lastIndexOf(".");
  const owner = dot < 0 ? element : readPath(element, path.slice(0, dot));
  if (owner === null || (typeof owner !== "object" && typeof owner !== "function")) {
    throw new Problem("noPath", element, path, [path.slice(0, dot)]);
  }
  const key = path.slice(dot + 1);
  return (value, digits) => {
    const held = digits && (classOf(owner) === "DOMStringMap" ? "string" : typeof owner[key]);
    owner[key] = held === "string" ? digits : held === "bigint" ? BigInt(digits) : value;
  };
}

/**
 * Writing a field's value fires no event that would tell of a secret.
 * @type {typeof preparePathWrite}
 */
function prepareTellingWrite(element, path) {
  const write = preparePathWrite(element, path);
  return (value, digits) => {
    write(value, digits);
    tellSecret(element);
  };
}

actions.setProperty = onOne((element, path, value, digits) => {
  const write = prepareTellingWrite(element, path);
  return () => write(value, digits);
});

actions.setPropertyOfEach = ({ selector }, path, value, digits) => {
  const writers = map(findAll(selector), (element) => prepareTellingWrite(element, path));
  return () => void map(writers, (write) => write(value, digits));
};

/**
 * Checks that an element has a method, and gives the function that calls it.
 * @param {Element} element
 * @param {string} path
 * @returns {(args: unknown[] | null) => unknown}
 */
function prepareMethodCall(element, path) {
  const method = readPath(element, path);
  if (typeof method !== "function") throw new Problem("noMethod", element, path);
  const dot = path.lastIndexOf(".");
  return (args) => native.apply(method, dot < 0 ? element : readPath(element, path.slice(0, dot)), args ?? []);
}

actions.invokeOn = onOne((element, method, args) => {
  const call = prepareMethodCall(element, method);
  return () => call(args);
});

actions.invokeOnEach = ({ selector }, method, args) => {
  const calls = map(findAll(selector), (element) => prepareMethodCall(element, method));
  return () => map(calls, (call) => call(args));
};

/**
 * @param {Command} command
 * @returns {Function}
 */
function userFunction(command) {
  const value = command.source();
  if (typeof value !== "function") throw new Problem("notFunction", null, typeof value);
  return value;
}

actions.invokeWith = (command, args) => {
  const call = userFunction(command);
  const element = findOne(command.selector);
  return () => call(element, ...(args ?? []));
};

actions.invokeWithEach = (command, args) => {
  const call = userFunction(command);
  const found = findAll(command.selector);
  return () => {
    const results = map(found, (element) => call(element, ...(args ?? [])));
    return first(results, isPromise) ? native.Promise.all(results) : results;
  };
};
