// The files of an upload, in the shapes in which pages get them: File objects, entries and handles.

import { filter, first, map, native, push, split } from "../core/builtins.js";
import { upload } from "../page/ondemand_state.js";

/**
 * The item of internal/upload, as JSON.
 * @typedef {{path: string, folder?: boolean, type?: string, lastModified?: number, base64?: string, staged?: boolean}} Item
 */

/**
 * A file, or a folder with children.
 * @typedef {{name: string, path: string, item: Item, children?: Entry[], file?: File}} Entry
 */

/**
 * Arranges items by their paths.
 * @param {Item[]} items
 * @returns {Entry[]} what a person would have chosen
 */
export function treeOf(items) {
  /** @type {Entry[]} */
  const roots = [];
  /** @type {Map<string, Entry[]>} */
  const folders = new native.Map();
  let staged = 0;
  map(items, (item) => {
    let siblings = roots, path = "";
    const names = split(item.path, "/");
    map(names, (name, i) => {
      path += i ? "/" + name : name;
      if (i === names.length - 1 && !item.folder) return push(siblings, { name, path, item, file: item.staged ? upload.staging?.files?.[staged++] : undefined });
      const children = folders.get(path) ?? [];
      if (!folders.has(path)) push(siblings, { name, path, item, children });
      folders.set(path, (siblings = children));
    });
  });
  return roots;
}

/**
 * The files among and inside some entries.
 * @param {Entry[]} entries
 * @param {Entry[]} found
 */
export function leavesOf(entries, found = []) {
  map(entries, (entry) => (entry.children ? leavesOf(entry.children, found) : push(found, entry)));
  return found;
}

/**
 * Gives an object properties of its own, which hide those of its class and are not enumerable.
 * @template T
 * @param {T} object
 * @param {Record<PropertyKey, unknown>} properties
 * @returns {T}
 */
export function override(object, properties) {
  map(Reflect.ownKeys(properties), (key) => Object.defineProperty(object, key, { value: properties[key], configurable: true, writable: true }));
  return object;
}

/**
 * An entry's File. As in Chrome, that of a folder is empty.
 * @param {Entry} entry
 * @returns {File}
 */
export function fileOf(entry) {
  if (entry.children) return (entry.file ??= new File([], entry.name));
  if (entry.file) return entry.file;
  const binary = atob(entry.item.base64 ?? "");
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return (entry.file = new File([bytes], entry.name, entry.item));
}

/**
 * The File that a folder input has for an entry. A form submits it under its path.
 * @param {Entry} entry
 */
export function fileInFolder(entry) {
  const file = fileOf(entry);
  return override(new File([file], entry.path, file), { name: entry.name, webkitRelativePath: entry.path });
}

/** @param {File[]} files */
export function fileList(files) {
  const transfer = new DataTransfer();
  map(files, (file) => transfer.items.add(file));
  return transfer.files;
}

/**
 * @param {Entry | undefined} entry
 * @param {boolean} folder which kind is wanted
 * @returns {Promise<Entry>}
 */
async function required(entry, folder) {
  if (!entry) throw new DOMException("A requested file or directory could not be found.", "NotFoundError");
  if (!entry.children === folder) throw new DOMException("The entry is not of the requested type.", "TypeMismatchError");
  return entry;
}

/** @type {(entry: Entry | undefined, name: string) => Entry | undefined} */
const childOf = (entry, name) => first(entry?.children ?? [], (child) => child.name === name);

/**
 * What webkitGetAsEntry gives.
 * @param {Entry} entry
 * @returns {object}
 */
export function webkitEntry(entry) {
  const { name, children } = entry;
  const common = { name, fullPath: "/" + entry.path, isFile: !children, isDirectory: !!children };
  /** @type {(callback: Function | undefined, value: unknown) => void} */
  const answer = (callback, value) => void native.setTimeout(() => callback?.(value));
  if (!children) return { ...common, file: (/** @type {Function} */ callback) => answer(callback, fileOf(entry)) };
  /** @type {(folder: boolean) => (path: string, options: unknown, found?: Function, failed?: Function) => void} */
  const getter = (folder) => (path, _, found, failed) => {
    const inner = split(path, "/").reduce(childOf, /** @type {Entry | undefined} */ (entry));
    required(inner, folder).then((e) => answer(found, webkitEntry(e)), (error) => answer(failed, error));
  };
  const createReader = () => {
    const left = map(children, webkitEntry);
    return { readEntries: (/** @type {Function} */ callback) => answer(callback, left.splice(0, 100)) }; // Chrome's batches are as small.
  };
  return { ...common, createReader, getFile: getter(false), getDirectory: getter(true) };
}

/** The key under which a handle has its entry. */
const entryKey = Symbol("entry");

/**
 * A read-only handle of the File System Access API.
 * @param {Entry} entry
 * @returns {object}
 */
export function handleOf(entry) {
  const { name, children } = entry;
  const refuse = async () => {
    throw new DOMException("A file from SetUpload is read-only.", "NotAllowedError");
  };
  const permission = async (/** @type {{mode?: string}} */ options = {}) => (options.mode === "readwrite" ? "denied" : "granted");
  const common = { [entryKey]: entry, name, queryPermission: permission, requestPermission: permission, remove: refuse, isSameEntry: async (/** @type {any} */ other) => other[entryKey] === entry };
  if (!children) return override(Object.create(FileSystemFileHandle.prototype), { ...common, kind: "file", getFile: async () => fileOf(entry), createWritable: refuse });
  const listing = (/** @type {(child: Entry) => unknown} */ convert) => async function* () {
    yield* map(children, convert);
  };
  const getter = (/** @type {boolean} */ folder) => async (/** @type {string} */ child, /** @type {{create?: boolean}} */ options = {}) =>
    options.create && !childOf(entry, child) ? refuse() : handleOf(await required(childOf(entry, child), folder));
  const entries = listing((child) => [child.name, handleOf(child)]);
  return override(Object.create(FileSystemDirectoryHandle.prototype), {
    ...common, kind: "directory", entries, [Symbol.asyncIterator]: entries, keys: listing((child) => child.name), values: listing(handleOf),
    getFileHandle: getter(false), getDirectoryHandle: getter(true), removeEntry: refuse,
    resolve: async (/** @type {any} */ other) => {
      const path = other[entryKey]?.path + "/";
      return path.startsWith(entry.path + "/") ? filter(split(path.slice(entry.path.length), "/"), (part) => part) : null;
    },
  });
}
