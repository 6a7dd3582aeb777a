// Whether anything has changed in the document since an input. Watching ends at the first change.

import { filter, first, map, native, push, queryIn } from "../core/builtins.js";

/** With more shadow roots than this, watching them all would cost too much. */
const maxRoots = 300;
const maxFields = 200;

/** @type {WeakRef<ShadowRoot>[]} */
let roots = [];
let tooManyRoots = false;

Element.prototype.attachShadow = new Proxy(Element.prototype.attachShadow, {
  apply(target, self, args) {
    const root = native.apply(target, self, args);
    if (tooManyRoots) return root;
    if (roots.length === 2 * maxRoots) tooManyRoots = (roots = filter(roots, (old) => old.deref())).length > maxRoots;
    push(roots, new native.WeakRef(root));
    return root;
  },
});

/** The shadow roots in the document that scripts have made, or undefined if there are too many to follow. */
export function shadowRoots() {
  return tooManyRoots ? undefined : /** @type {ShadowRoot[]} */ (filter(map(roots, (root) => root.deref()), (root) => root?.isConnected));
}

/** Counts the changes that were seen. Each watch sees at most one. */
let changes = 0;

/**
 * While watching, the state that no observer reports. The list of fields holds for as long as the watch does.
 * @type {{address: string, fields: {field: HTMLInputElement, checked: boolean, value: string}[]} | undefined}
 */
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
  const found = /** @type {NodeListOf<HTMLInputElement>} */ (queryIn(document, "input,select,textarea"));
  const fields = [];
  for (let i = 0; i < found.length && i < maxFields; i++) fields[i] = { field: found[i], checked: found[i].checked, value: found[i].value };
  return { address: location.href, fields };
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
  if (!watched) return changes;
  if (observer.takeRecords().length || watched.address !== location.href ||
    first(watched.fields, ({ field, checked, value }) => field.checked !== checked || field.value !== value)) noteChange();
  return changes;
}

/**
 * Starts to watch the DOM, the fields' values, the address and scrolling.
 * @param {EventTarget[]} path that of the input's event
 * @returns {number} the changeCount, or NaN if a change could be missed
 */
export function watchChanges(path) {
  changeCount();
  const all = { subtree: true, childList: true, attributes: true, characterData: true };
  if (!watched) observer.observe(document, all);
  watched ??= unobservableState();
  map(/** @type {Node[]} */ (path), (node) => node.nodeType === 11 && observer.observe(node, all));
  const shadows = shadowRoots();
  map(shadows ?? [], (root) => observer.observe(root, all));
  return shadows ? changes : NaN;
}
