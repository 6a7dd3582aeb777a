// Whether anything has changed in the document since an input. Watching ends at the first change.

import { filter, map, native, push, queryIn } from "../core/builtins.js";

/** With more shadow roots than this, watching them all would cost too much. */
const maxRoots = 300;
const maxFields = 200;
const Reference = WeakRef;

/** @type {WeakRef<ShadowRoot>[]} */
let roots = [];
let tooManyRoots = false;

Element.prototype.attachShadow = new Proxy(Element.prototype.attachShadow, {
  apply(target, self, args) {
    const root = native.apply(target, self, args);
    if (tooManyRoots) return root;
    if (roots.length === 2 * maxRoots) tooManyRoots = (roots = filter(roots, (old) => old.deref())).length > maxRoots;
    push(roots, new Reference(root));
    return root;
  },
});

/** Counts the changes that were seen. Each watch sees at most one. */
let changes = 0;
/** @type {string | undefined} while watching, the state that no observer reports */
let watched;

function noteChange() {
  if (watched === undefined) return;
  changes++;
  watched = undefined;
  observer.disconnect();
}

const observer = new MutationObserver(noteChange);
for (const type of ["input", "change", "submit", "reset", "invalid", "beforetoggle", "scroll", "play", "pause", "copy", "message", "blur", "fullscreenchange"]) {
  native.listen(type, (event) => (type !== "blur" || event.target === window) && noteChange(), true);
}

function unobservableState() {
  const fields = /** @type {NodeListOf<HTMLInputElement>} */ (queryIn(document, "input,select,textarea"));
  let state = location.href;
  for (let i = 0; i < fields.length && i < maxFields; i++) state += "\n" + fields[i].checked + fields[i].value;
  return state;
}

for (const name of ["setItem", "removeItem"]) {
  Storage.prototype[name] = new Proxy(Storage.prototype[name], {
    apply(target, self, args) {
      native.apply(target, self, args);
      noteChange();
    },
  });
}

/** A number that differs from that of watchChanges once something has changed. */
export function changeCount() {
  if (watched !== undefined && (observer.takeRecords().length || watched !== unobservableState())) noteChange();
  return changes;
}

/**
 * Starts to watch the DOM, the fields' values, the address and scrolling.
 * @param {EventTarget[]} path that of the input's event
 * @returns {number} the changeCount, or NaN if a change could be missed
 */
export function watchChanges(path) {
  changeCount();
  watched = unobservableState();
  const all = { subtree: true, childList: true, attributes: true, characterData: true };
  observer.observe(document, all);
  map(/** @type {Node[]} */ (path), (node) => node.nodeType === 11 && observer.observe(node, all));
  if (tooManyRoots) return NaN;
  for (let i = 0; i < roots.length; i++) {
    const root = roots[i].deref();
    if (root?.isConnected) observer.observe(root, all);
  }
  return changes;
}
