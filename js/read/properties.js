// Reading properties by a dotted path, such as "dataset.name".

import { first, members, native, split } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { findAll, onEach, onOne } from "../find/select.js";

/**
 * @param {any} subject
 * @param {string} path
 */
export function readPath(subject, path) {
  const value = follow(subject, path);
  const own = members(subject);
  // A form's own property comes before a field of that name, unless the path goes on into the field.
  return own !== subject && (value === undefined || !path.includes(".")) ? (follow(own, path) ?? value) : value;
}

/**
 * @param {any} subject
 * @param {string} path
 */
function follow(subject, path) {
  for (const key of split(path, ".")) subject = subject?.[key];
  return subject;
}

/**
 * @param {Element} element
 * @param {string[] | null} paths
 */
function readPaths(element, paths) {
  const values = new native.Map();
  for (const path of paths ?? []) {
    const value = readPath(element, path);
    values.set(path, typeof value === "function" ? null : (value ?? null));
  }
  return values;
}

reads.property = onOne(readPath);
reads.propertyOfEach = onEach(readPath);
reads.properties = onOne(readPaths);
reads.propertiesOfEach = onEach(readPaths);
reads.hasProperty = onOne((element, path) => readPath(element, path) != null);
reads.eachHasProperty = ({ selector }, path) => {
  const found = findAll(selector);
  return found.length > 0 && !first(found, (element) => readPath(element, path) == null);
};
