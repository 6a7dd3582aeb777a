// SetUpload: deciding how an element takes files, and giving them to an input or a picker.

import { isWithin, spotOn } from "../act/target.js";
import { filter, fire, first, globals, map, members, native, pause, push } from "../core/builtins.js";
import { runMicrotasks } from "../core/microtasks.js";
import { actions, reads } from "../core/operations.js";
import { describe, isElement, Problem } from "../core/problem.js";
import { controlKind } from "../dom/controls.js";
import { disabledBy, isVisible, requireUsable } from "../dom/state.js";
import { closest, renderedChildren, renderedParent } from "../dom/tree.js";
import { fieldOf } from "../find/fields.js";
import { findOne } from "../find/select.js";
import { clickEvents, everyEvent, is, isDeaf, listensFor } from "../page/listeners.js";
import { upload } from "../page/ondemand_state.js";
import { handlesDrop } from "./upload_drop.js";
import { fileInFolder, fileList, fileOf, handleOf, leavesOf, treeOf } from "./upload_files.js";

/** @import { Command } from "../core/operations.js" */
/** @import { Entry, Item } from "./upload_files.js" */

/**
 * What asks for files: an input, or a call of a picker of the File System Access API.
 * @typedef {object} Taker
 * @property {string} name what a failure calls it, unless it is the selector's element
 * @property {boolean} multiple
 * @property {boolean} folder
 * @property {HTMLInputElement} [input]
 * @property {(handles: unknown) => void} [resolve]
 */

/**
 * @typedef {object} Upload
 * @property {HTMLInputElement} [staging] where Chrome puts files from its disk
 * @property {Taker} [chooser] the one that a click has opened
 * @property {() => void} [unwatch] puts the pickers back
 * @property {Promise<unknown>} [changed] settles when Chrome has read a folder into an input
 * @property {import("./upload_drop.js").DropWatch} [drop]
 */

const controls = "a[href],button,summary,input:is([type=button],[type=image],[type=submit]),[role=button],[role=link],[role=menuitem],[role=option]";

/** @type {(input: HTMLInputElement, name: string) => Taker} */
const takerOf = (input, name) => ({ name, input, multiple: input.multiple, folder: input.webkitdirectory });

/**
 * @param {Element} element
 * @param {HTMLInputElement[]} found
 */
function inputsIn(element, found = []) {
  map(renderedChildren(element), (child) => isElement(child) && (controlKind(child) === "file" ? push(found, /** @type {HTMLInputElement} */ (child)) : inputsIn(child, found)));
  return found;
}

/** @param {Command} command */
function elementOf({ selector }) {
  const found = findOne(selector);
  return isElement(found) ? found : /** @type {Element} */ (renderedParent(found));
}

/**
 * The file input that an element is, labels, or alone holds. It may be hidden, as most are.
 * @param {Element} element
 * @returns {HTMLInputElement | undefined}
 */
function inputOf(element) {
  const field = fieldOf(element), inputs = controlKind(field) === "file" ? [field] : inputsIn(element);
  return inputs.length === 1 ? /** @type {HTMLInputElement} */ (inputs[0]) : undefined;
}

/**
 * Whether a person would click the element rather than drop on it: it is a control, or is in one that is nearer
 * than any drop zone. An upload button on a page that takes drops everywhere is thus clicked.
 * @param {Element} element
 * @param {Element} hit
 */
function isForClicking(element, hit) {
  const zone = closest(hit, handlesDrop);
  if (zone && isWithin(zone, element)) return false;
  const pointer = native.style(element).cursor === "pointer";
  const control = closest(element, (e) => e === zone || is(e, controls) ||
    ((e === element || pointer) && !is(e, "html,body") && listensFor(e, clickEvents) && !listensFor(e, everyEvent)));
  return !!control && control !== zone;
}

/**
 * The ways in which to offer files to an element, in order.
 * @param {Element} element
 * @param {Item[]} items
 * @returns {("input" | "drop" | "chooser")[]}
 */
function waysFor(element, items) {
  const input = inputOf(element);
  if (input && (fieldOf(element) === input || !items.length || !isVisible(element))) {
    const zone = element !== input && isVisible(element) && !disabledBy(input) && handlesDrop(element);
    // A label that is a drop zone too takes by a drop what its input cannot.
    return zone && items.length && !input.webkitdirectory && first(items, (item) => /\//.test(item.path)) ? ["drop", "input"] : ["input"];
  }
  if (!items.length) throw new Problem("nothingToUpload", element);
  requireUsable(element);
  const hit = spotOn(element).target;
  if (is(element, ":read-write,input:not([type=button],[type=image],[type=submit]),select,textarea")) {
    return is(element, "input[readonly]") ? ["chooser"] : ["drop"]; // A read-only field often shows the chosen name.
  }
  // Which of several inputs lies in the middle is chance.
  if (!input && inputsIn(element).length > 1 && closest(hit, (e) => controlKind(fieldOf(e)) === "file")) return ["drop"];
  if (isForClicking(element, hit)) return input && !is(element, controls) ? ["input"] : ["chooser"];
  if (input && (input.webkitdirectory || controlKind(hit) === "file")) return ["input"];
  return input ? ["drop", "input"] : isDeaf(element) && isDeaf(hit) ? ["drop"] : ["drop", "chooser"];
}

reads.planUpload = (command, /** @type {Item[]} */ items) => {
  const element = elementOf(command);
  return { ways: waysFor(element, items), element: describe(element) };
};

/**
 * What is to take the entries: the input of the command's element or, without one, the open chooser.
 * It throws unless a person could have chosen them there.
 * @param {Command} command
 * @param {Entry[]} entries
 * @returns {Taker}
 */
function takerFor(command, entries) {
  let taker = /** @type {Taker} */ (upload.chooser);
  if (command.selector) {
    const element = elementOf(command), input = inputOf(element);
    if (!input) throw new Problem("notFileInput", element);
    if (disabledBy(input)) throw new Problem("disabled", input);
    taker = takerOf(input, "");
  }
  /** @type {(code: string, detail?: string) => Problem} */
  const problem = (code, detail = "") => new Problem(code, taker.input, taker.name, [detail]);
  const folder = first(entries, (entry) => entry.children);
  if (folder && !taker.folder) throw problem("noFolder", folder.name);
  // A folder input that the spec has selected itself also takes loose files.
  if (taker.folder && (folder ? entries.length > 1 : !command.selector)) throw problem("oneFolder");
  if (folder && taker.input && !leavesOf(entries).length) throw problem("emptyFolder", folder.name);
  if (entries.length > 1 && !taker.multiple) throw problem("oneFile", "" + entries.length);
  return taker;
}

// Go asks for the input as a handle, so that Chrome can give it files from disk.
reads.inputForPaths = (command, /** @type {Item[]} */ items) => {
  const entries = treeOf(items), { input, folder } = takerFor(command, entries);
  if (!input || (folder && !entries[0].children)) throw new Problem("notFileInput"); // Only giveFiles can do these.
  if (folder) upload.changed = new native.Promise((resolve) => map(["input", "change", "cancel"], (type) => input.addEventListener(type, resolve, { once: true, capture: true })));
  return input;
};

// The pause is for a page that stops the events before they reach the input.
reads.folderRead = () => native.Promise.race([upload.changed, pause(2000)]).then(() => null);

actions.giveFiles = (command, /** @type {Item[]} */ items) => {
  const entries = treeOf(items), { input, folder, resolve } = takerFor(command, entries);
  return async () => {
    upload.chooser = undefined;
    if (!input) {
      resolve?.(folder ? handleOf(entries[0]) : map(entries, handleOf));
      return runMicrotasks();
    }
    input.files = fileList(entries[0]?.children ? map(leavesOf(entries), fileInFolder) : map(entries, fileOf));
    fire(input, new native.Event("input", { bubbles: true, composed: true }));
    fire(input, new native.Event("change", { bubbles: true }));
  };
};

reads.stagingInput = () => {
  upload.staging = /** @type {HTMLInputElement} */ (members(document).createElementNS("http://www.w3.org/1999/xhtml", "input"));
  return Object.assign(upload.staging, { type: "file", multiple: true });
};

reads.stagedType = () => upload.staging?.files?.[0]?.type ?? "";

reads.chooserOpened = ({ source }) => void (upload.chooser = takerOf(source(), "file chooser"));

reads.watchPickers = () => {
  upload.unwatch?.();
  upload.chooser = undefined;
  const restores = map(filter(["showOpenFilePicker", "showDirectoryPicker"], (name) => globals[name]), (name) => {
    const original = globals[name];
    const picker = (globals[name] = (/** @type {{multiple?: boolean}} */ options) => upload.unwatch !== unwatch ? original(options) : new native.Promise((resolve) => {
      upload.chooser = { name: name + " call", multiple: !!options?.multiple, folder: name === "showDirectoryPicker", resolve };
    }));
    return () => globals[name] === picker && (globals[name] = original);
  });
  const unwatch = (upload.unwatch = () => {
    map(restores, (restore) => restore());
    upload.unwatch = upload.chooser = undefined;
  });
};

reads.pickerOpened = () => !!upload.chooser;

reads.unwatchPickers = () => upload.unwatch?.();
