// Focus for typing, and files for upload.

/**
 * Checks that an element can be focused, and gives the function that does it.
 * @param {Element} element
 * @param {"keep" | "end" | "all"} caret where the selection goes; "end" only if the focus moves
 * @param {boolean} [forText]
 */
function focuser(element, caret, forText) {
  const control = /** @type {HTMLLabelElement} */ (element).control ?? element;
  const target = /** @type {HTMLElement} */ (requireUsable(control));
  if (forText && /** @type {HTMLInputElement} */ (target).readOnly === true && controlKind(target) === "text") throw new Problem("readOnlyKeys", target);
  return () => {
    const before = focusedElement();
    const host = target.isContentEditable ? editingHost(target) : target;
    if (target === document.body && !target.isContentEditable) before?.blur();
    if (window !== top) window.focus();
    host.focus();
    const focused = focusedElement();
    if (!focused || (focused === before && !closest(focused, (e) => e === host))) throw new Problem("notFocusable", target);
    if (caret === "all" || (caret === "end" && focused !== before)) placeCaret(focused === host ? target : focused, caret);
  };
}

/**
 * @param {HTMLElement} element
 * @param {"end" | "all"} caret
 */
function placeCaret(element, caret) {
  const selection = document.getSelection();
  if (element.isContentEditable) selection?.selectAllChildren(element);
  else if (controlKind(element) === "text") /** @type {HTMLInputElement} */ (element).select();
  else return;
  // Unlike setSelectionRange, this also works in email and number fields.
  if (caret === "end") selection?.modify("move", "forward", "documentboundary");
}

/** @param {Element} element */
function isFocused(element) {
  return /** @type {Document} */ (element.getRootNode()).activeElement === element;
}

/**
 * The file input that an element is or labels. It may be hidden, as most are.
 * @param {Element} element
 * @param {number} count how many files it is to take
 */
function fileInput(element, count) {
  const input = /** @type {HTMLInputElement} */ (/** @type {HTMLLabelElement} */ (element).control ?? element);
  if (controlKind(input) !== "file") throw new Problem("notFileInput", input);
  if (disabledBy(input)) throw new Problem("disabled", input);
  if (count > 1 && !input.multiple) throw new Problem("oneFile", input, "" + count);
  return input;
}

/**
 * @param {Element} element
 * @param {{name: string, type: string, lastModified: number, base64: string}[]} files
 */
function uploader(element, files) {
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
    announce(input);
  };
}
