// Giving files to a file input.

import { fire, native } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { controlKind } from "../dom/controls.js";
import { disabledBy } from "../dom/state.js";
import { fieldOf } from "../find/fields.js";
import { onOne } from "../find/select.js";

/**
 * The file input that an element is or labels. It may be hidden, as most are.
 * @param {Element} element
 * @param {number} count how many files it is to take
 */
function fileInput(element, count) {
  const input = /** @type {HTMLInputElement} */ (fieldOf(element));
  if (controlKind(input) !== "file") throw new Problem("notFileInput", input);
  if (disabledBy(input)) throw new Problem("disabled", input);
  if (count > 1 && !input.multiple) throw new Problem("oneFile", input, "" + count);
  return input;
}

/**
 * @param {Element} element
 * @param {{name: string, type: string, lastModified: number, base64: string}[]} files
 */
function prepareUpload(element, files) {
  const input = fileInput(element, files.length);
  const transfer = new DataTransfer();
  for (const file of files) {
    const binary = atob(file.base64);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    transfer.items.add(new File([bytes], file.name, file));
  }
  return () => {
    input.files = transfer.files;
    fire(input, new native.Event("input", { bubbles: true, composed: true }));
    fire(input, new native.Event("change", { bubbles: true }));
  };
}

// Go asks for the input as a handle, so that Chrome can give it files from disk.
reads.fileInput = onOne(fileInput);

actions.upload = onOne(prepareUpload);
