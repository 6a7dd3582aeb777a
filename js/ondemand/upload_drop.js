// Dropping files, and telling whether the page took them. Many pages cancel every drop so that a
// stray file does not replace them, so a cancelled event proves nothing. Reading the files does.

import { dispatch, stateAt } from "../act/events.js";
import { isWithin, spotOn, topmostAt } from "../act/target.js";
import { first, map, members, native, nextFrame, pause } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";
import { Problem } from "../core/problem.js";
import { requireUsable } from "../dom/state.js";
import { onOne } from "../find/select.js";
import { dropEvents, everyEvent, is, listensFor } from "../page/listeners.js";
import { upload } from "../page/ondemand_state.js";
import { fileList, fileOf, handleOf, override, treeOf, webkitEntry } from "./upload_files.js";

/** @import { Entry, Item } from "./upload_files.js" */

/**
 * Whether an element has a handler of its own for drop. React listens at its root, and keeps the handlers in props.
 * @param {any} element
 */
export function handlesDrop(element) {
  return (listensFor(element, dropEvents) && !listensFor(element, everyEvent)) ||
    !!first(native.keys(element), (key) => /^__react(Props|EventHandlers)\$/.test(key) && element[key]?.onDrop);
}

/**
 * Whether a drop on target went to a handler of the element, or of something in it.
 * @param {Element} element
 * @param {Element} target
 */
export const isOwnZone = (element, target) => element !== document.body && element !== document.documentElement &&
  (handlesDrop(element) || (isWithin(target, element) && handlesDrop(target)));

/**
 * A DataTransfer like that of files from outside the browser, which shows them only during drop.
 * @param {Entry[]} entries
 */
function dragOf(entries) {
  const drag = { dataTransfer: new DataTransfer(), dropping: false, read: false, effect: "copy" };
  const files = fileList(map(entries, fileOf)), none = fileList([]);
  /** @type {<T>(give: () => T) => T | null} */
  const guarded = (give) => (drag.dropping ? ((drag.read = true), give()) : null);
  const items = override(Object.create(DataTransferItemList.prototype), {
    length: entries.length,
    clear() {},
    remove() {},
  });
  map(entries, (entry, i) => (items[i] = override(Object.create(DataTransferItem.prototype), {
    kind: "file",
    type: fileOf(entry).type,
    getAsString() {},
    getAsFile: () => guarded(() => fileOf(entry)),
    webkitGetAsEntry: () => guarded(() => webkitEntry(entry)),
    ...(isSecureContext && { getAsFileSystemHandle: async () => guarded(() => handleOf(entry)) }),
  })));
  override(drag.dataTransfer, { items, types: Object.freeze(["Files"]) });
  Object.defineProperties(drag.dataTransfer, {
    files: { get: () => guarded(() => files) ?? none },
    effectAllowed: { get: () => "all", set() {} },
    dropEffect: { get: () => drag.effect, set(value) { if (/^(none|copy|move|link)$/.test(value)) drag.effect = value; } },
  });
  return drag;
}

actions.dropFiles = onOne((/** @type {Element} */ element, /** @type {Item[]} */ items) => {
  requireUsable(element);
  const drag = dragOf(treeOf(items));
  return async () => {
    let spot = spotOn(element);
    if (!topmostAt(spot.point)) { // Some zones look up what is under the pointer.
      members(element).scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
      spot = spotOn(element);
    }
    const state = { ...stateAt(spot.point), button: 0 }, onTop = topmostAt(spot.point);
    /** @type {(target: Element, type: string, relatedTarget?: Element) => Promise<boolean>} */
    const cancelled = async (target, type, relatedTarget) => {
      drag.effect = "copy";
      drag.dropping = type === "drop";
      const allowed = await dispatch(target, new DragEvent(type, { ...state, relatedTarget, cancelable: type !== "dragleave", dataTransfer: drag.dataTransfer }));
      drag.dropping = false;
      return !allowed;
    };
    let over = spot.target;
    await cancelled(over, "dragenter");
    await cancelled(over, "dragover");
    await nextFrame();
    await pause(0);
    // The page may have answered with an overlay, which then gets the drop.
    const top = topmostAt(spot.point), next = top && top !== onTop ? top : spot.now();
    if (next !== over) {
      await cancelled(next, "dragenter", over);
      await cancelled(over, "dragleave", next);
      over = next;
    }
    const accepted = (await cancelled(over, "dragover")) || is(over, ":read-write");
    const own = isOwnZone(element, over), refused = drag.effect === "none";
    if (accepted && !refused) return ((await cancelled(over, "drop")) && own) || drag.read;
    await cancelled(over, "dragleave");
    if (refused && own) throw new Problem("dropRefused", element);
    return false;
  };
});

/**
 * What is known of a trusted drag.
 * @typedef {object} DropWatch
 * @property {Element} element
 * @property {() => void} stop
 * @property {DragEvent} [over] the last dragover
 * @property {boolean} [refused] whether the page set dropEffect to none in it
 * @property {DragEvent} [drop]
 * @property {boolean} [own] as isOwnZone gives it
 * @property {boolean} [editable] whether the drag is over an editor or a field, which need not cancel dragover
 * @property {boolean} [read]
 */

reads.watchDrop = onOne((/** @type {Element} */ element) => {
  upload.drop?.stop();
  /** @param {DragEvent} event */
  const note = (event) => {
    const target = /** @type {HTMLElement} */ (event.composedPath()[0]), data = /** @type {DataTransfer} */ (event.dataTransfer);
    /** @type {(name: string, used: (value?: unknown) => void) => void} */
    const spy = (name, used) => {
      const { get, set } = /** @type {any} */ (native.descriptor(DataTransfer.prototype, name));
      Object.defineProperty(data, name, { configurable: true, get: () => (set || used(), get.call(data)), set(value) { used(value); set?.call(data, value); } });
    };
    if (event.type === "dragover") {
      Object.assign(watch, { over: event, refused: false, own: isOwnZone(element, target), editable: is(target, ":read-write") });
      return spy("dropEffect", (value) => (watch.refused = value === "none"));
    }
    watch.drop = event;
    map(["files", "items"], (name) => spy(name, () => (watch.read = true)));
    // Chrome would open a file whose drop nobody has cancelled.
    native.listen("drop", keep);
  };
  const keep = (/** @type {Event} */ event) => {
    watch.own &&= event.defaultPrevented;
    event.preventDefault();
  };
  /** @type {DropWatch} */
  const watch = (upload.drop = {
    element,
    stop() {
      native.unlisten("dragover", note, true);
      native.unlisten("drop", note, true);
      native.unlisten("drop", keep);
      upload.drop = undefined;
    },
  });
  native.listen("dragover", note, true);
  native.listen("drop", note, true);
});

reads.dropAccepted = () => !!(upload.drop?.over?.defaultPrevented || upload.drop?.editable) && !upload.drop.refused;

reads.dropTaken = async (_, /** @type {boolean} */ dropped) => {
  const watch = /** @type {DropWatch} */ (upload.drop);
  // Chrome answers Go when it has sent the drop, which may be before the page has it.
  for (let left = 200; dropped && !watch.drop && left; left--) await pause(5);
  watch.stop();
  if (watch.refused && watch.own) throw new Problem("dropRefused", watch.element);
  return !!watch.drop && !!(watch.read || (watch.own && watch.drop.defaultPrevented));
};
