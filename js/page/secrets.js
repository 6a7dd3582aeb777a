// Tells Go what is in the fields that may hold a secret. internal/secret decides whether they do.

import { join, map, native } from "../core/builtins.js";
import { signal } from "../core/signals.js";

/**
 * The description of each such field, which it keeps when a "show password" button changes its type.
 * @type {WeakMap<Element, string>}
 */
const described = new WeakMap();

/**
 * @param {any} field any element
 * @param {string} [kind]
 * @param {string} [earlier] a value that the field had, to tell in place of its present one
 */
export function tellSecret(field, kind = "secret", earlier) {
  if (field.localName !== "input" && field.localName !== "textarea" || /^(checkbox|radio|submit|button|reset|file)$/.test(field.type)) return;
  // Finding a label searches the document, which is too slow to do for every field.
  const label = kind === "secretEdit" && field.labels?.[0]?.textContent || "";
  const words = described.get(field) ?? join([field.type, field.name, field.id, field.autocomplete, field.ariaLabel ?? "", field.placeholder, label], "\n");
  if (!/pass|pw|pin|secret|token|key|code|otp|card|cc-|cv[cv]|[cx]srf|auth|sess|jwt/i.test(words)) return;
  if (field.type === "password") described.set(field, words);
  const value = earlier ?? field.value;
  if (value) signal(kind, words + "\0" + value);
}

/** @param {string} css */
const tellSecrets = (css) => () => map(native.apply(native.queryDocument, document, [css]), (field) => tellSecret(field));

native.listen("input", (event) => tellSecret(event.composedPath()[0], "secretEdit"), true);
// A field may be filled in advance, and then be shown as text or go away with its page.
native.listen("DOMContentLoaded", tellSecrets("input"), true);
native.listen("pagehide", tellSecrets("input"), true);
native.listen("click", tellSecrets("input[type=password]"), true);
