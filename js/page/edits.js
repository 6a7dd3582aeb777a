// Values that Biloba entered, and that the page then replaced.

import { filter, first, map, native, push, queryIn } from "../core/builtins.js";
import { aroundAction } from "../core/operations.js";
import { signal } from "../core/signals.js";
import { is } from "./listeners.js";
import { isField, onInput, suspect } from "./suspects.js";

/**
 * @typedef {object} Edit
 * @property {HTMLInputElement} field
 * @property {string} value what it held once the page's listeners had had their say
 * @property {number} id that of its suspect
 * @property {boolean} replaced
 * @property {boolean} over whether another action has begun since
 */

/** @type {Edit[]} those that are being watched */
let edits = [];
const maxEdits = 20;

/** For how many ms after an edit the fields are looked at, and how often, in order to know when a value was replaced. */
const watchLength = 3000, watchPeriod = 25;
let watching = false, editedAt = 0;

/**
 * A value without what formatting would change.
 * @param {string} value
 */
const essence = (value) => value.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/**
 * The field, or the one of the same id or name that has taken its place.
 * @param {HTMLInputElement} field
 */
function fieldNow(field) {
  if (field.isConnected) return field;
  const name = field.id ? "id" : "name";
  return field[name] ? first(/** @type {NodeListOf<HTMLInputElement>} */ (queryIn(document, field.localName)), (e) => e[name] === field[name]) : undefined;
}

function checkValues() {
  edits = filter(edits, (edit) => {
    const shown = fieldNow(edit.field)?.value;
    if (shown === undefined) return false;
    edit.replaced = shown !== edit.value && !essence(shown).includes(essence(edit.value));
    if (edit.replaced) signal("replaced", "" + edit.id);
    return !edit.replaced;
  });
}

/** What the page does to a value while it handles input, as a mask does, is part of the edit. */
const keepValues = () => void map(edits, (edit) => (edit.value = edit.field.value));

/** Ends the watch, because input follows that may clear the fields for a good reason. */
function leaveValues() {
  checkValues();
  edits = [];
}

function watch() {
  checkValues();
  watching = edits.length > 0 && native.now() - editedAt < watchLength;
  if (watching) native.setTimeout(watch, watchPeriod);
}

onInput("input", (_, field) => {
  if (!isField(field) || !is(field, "input:not([type=file]),textarea,select")) return;
  if (!first(edits, (old) => old.field === field && !old.over)) {
    const edit = { field, value: "", id: 0, replaced: false, over: false };
    edits = filter(edits, (old, i) => old.field !== field && i > edits.length - maxEdits);
    push(edits, edit);
    edit.id = suspect("value", field, () => {
      checkValues();
      return edit.replaced && { kind: "replaced", element: field };
    });
  }
  keepValues();
  editedAt = native.now();
  if (!watching) native.setTimeout(watch, watchPeriod);
  watching = true;
});
onInput("pointerdown", (_, target) => (is(target, "input:not([type=button],[type=submit],[type=reset],[type=image]),textarea,select,label") ? checkValues() : leaveValues()));
onInput("keydown", ({ key }) => (/^(Enter|Escape|Arrow(Up|Down))$/.test(key) ? leaveValues() : checkValues()));
onInput("keyup", keepValues);

aroundAction.push((done) => {
  if (done) return keepValues();
  checkValues();
  map(edits, (edit) => (edit.over = true));
});
