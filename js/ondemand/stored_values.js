// Writes what IndexedDB can store as JSON, and reads it back. A value that JSON lacks becomes
// {"$": type, "value": …}. docs/state.md has the format, which must stay readable.

import { classOf, includes, join, map, native, push } from "../core/builtins.js";

const maxDepth = 1000;
const views = ["DataView", "Int8Array", "Uint8Array", "Uint8ClampedArray", "Int16Array", "Uint16Array", "Int32Array", "Uint32Array",
  "Float16Array", "Float32Array", "Float64Array", "BigInt64Array", "BigUint64Array"];
const errors = ["Error", "EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError"];

/** The reason for a value that is longer than its room. */
const tooLarge = "the origin's databases exceed 64 MiB";

/** An object's JSON. It gets an id once a second reference to the object turns up. */
class Written {
  /** @type {unknown} */
  tree;
  id = 0;
}

/** @type {(type: string, value?: unknown) => {$: string, value: any}} */
const tagged = (type, value) => ({ $: type, value });

/** @param {ArrayBuffer} buffer */
function toBase64(buffer) {
  const bytes = new Uint8Array(buffer);
  let binary = "";
  for (let i = 0; i < bytes.length; i += 8192) binary += native.apply(String.fromCharCode, null, bytes.subarray(i, i + 8192));
  return btoa(binary);
}

/**
 * @param {string} text
 * @param {number} [maxByteLength] of a resizable buffer
 */
function fromBase64(text, maxByteLength) {
  const binary = atob(text);
  const bytes = new Uint8Array(new ArrayBuffer(binary.length, { maxByteLength }));
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}

/**
 * JSON.stringify, but deaf to a toJSON method that the page has added to a prototype.
 * @param {any} tree
 * @returns {string}
 */
export function stringify(tree) {
  if (tree instanceof Written) return stringify(tree.id ? { $: "Shared", id: tree.id, value: tree.tree } : tree.tree);
  if (tree === null || typeof tree !== "object") return native.quote(tree);
  if (native.isArray(tree)) return "[" + join(map(tree, stringify), ",") + "]";
  let out = "";
  for (const key of native.keys(tree)) if (tree[key] !== undefined) out += (out && ",") + native.quote(key) + ":" + stringify(tree[key]);
  return "{" + out + "}";
}

/**
 * Gives a value's JSON, or throws an Error that says why there is none.
 * @param {unknown} root
 * @param {number} room the most characters that it may have
 */
export async function encode(root, room) {
  /** @type {Map<object, Written>} */
  const seen = new native.Map();
  /** @type {(() => Promise<unknown>)[]} */
  const later = [];
  let ids = 0;
  let bytes = 0;

  /** @param {number} size */
  function reserve(size) {
    if ((bytes += size) > room) throw new native.Error(tooLarge);
  }

  /** @type {(value: any, depth: number) => unknown} */
  function write(value, depth) {
    if (value === undefined) return tagged("undefined");
    if (typeof value === "bigint") return tagged("BigInt", "" + value);
    if (value === 0 && 1 / value < 0) return tagged("Number", "-0");
    if (typeof value === "number" && value - value !== 0) return tagged("Number", "" + value);
    if (value === null || typeof value !== "object") return value;
    let written = seen.get(value);
    if (written) return { $: "Ref", id: (written.id ||= ++ids) };
    if (depth > maxDepth) throw new native.Error("it is nested too deeply");
    seen.set(value, (written = new Written()));
    written.tree = writeObject(value, (item) => write(item, depth + 1));
    return written;
  }

  /** @type {(value: any, inner: (item: unknown) => unknown) => unknown} */
  function writeObject(value, inner) {
    const kind = classOf(value);
    const properties = () => map(native.keys(value), (key) => [key, inner(value[key])]);
    switch (kind) {
      case "Object": {
        if (native.descriptor(value, "$")) return tagged(kind, properties());
        const plain = Object.create(null);
        for (const key of native.keys(value)) plain[key] = inner(value[key]);
        return plain;
      }
      case "Array": {
        const keys = native.keys(value);
        const dense = keys.length === value.length && (!keys.length || keys[keys.length - 1] === "" + (keys.length - 1));
        return dense ? map(value, inner) : { ...tagged(kind, properties()), length: value.length };
      }
      case "Map":
        return tagged(kind, map([...value], (entry) => map(entry, inner)));
      case "Set":
        return tagged(kind, map([...value], inner));
      case "Date":
        return tagged(kind, isNaN(value) ? null : value.toISOString());
      case "RegExp":
        return { ...tagged(kind, value.source), flags: value.flags };
      case "Boolean": case "Number": case "String": case "BigInt":
        return tagged("Boxed", inner(value.valueOf()));
      case "Error":
        return { ...tagged(kind, value.message), name: value.name, stack: value.stack, cause: "cause" in value ? inner(value.cause) : undefined };
      case "DOMException":
        return { ...tagged(kind, value.message), name: value.name };
      case "ArrayBuffer":
        reserve(value.byteLength);
        return { ...tagged(kind, toBase64(value)), maxByteLength: value.resizable ? value.maxByteLength : undefined };
      case "Blob": case "File": {
        reserve(value.size);
        const blob = { ...tagged(kind), type: value.type, name: value.name, lastModified: value.lastModified };
        push(later, async () => (blob.value = toBase64(await value.arrayBuffer())));
        return blob;
      }
      case "CryptoKey": {
        if (!value.extractable) throw new native.Error("it holds a CryptoKey that is not extractable");
        const { name, hash, namedCurve, length } = value.algorithm;
        const key = { ...tagged(kind), algorithm: { name, hash: hash?.name, namedCurve, length }, usages: value.usages };
        push(later, async () => (key.value = await crypto.subtle.exportKey("jwk", value)));
        return key;
      }
    }
    if (!includes(views, kind)) throw new native.Error("it holds a value of the type " + kind);
    return { ...tagged(kind, inner(value.buffer)), byteOffset: value.byteOffset, length: value.length ?? value.byteLength };
  }

  const tree = write(root, 0);
  for (const finish of later) await finish();
  const json = stringify(tree);
  if (json.length > room) throw new native.Error(tooLarge);
  return json;
}

/**
 * Makes the value that encode wrote, from its parsed JSON.
 * @param {unknown} root
 * @returns {Promise<any>}
 */
export async function decode(root) {
  /** The trees of the shared objects, by id. A tool that sorts keys can put a Ref before its Shared. */
  const shared = new native.Map();
  /** The value of each tree that has been read, or is being read. */
  const made = new native.Map();
  /** @type {any[]} */
  const keys = [];

  /** @param {any} tree */
  function survey(tree) {
    if (tree === null || typeof tree !== "object") return;
    if (tree.$ === "Shared") shared.set(tree.id, tree.value);
    if (tree.$ === "CryptoKey") push(keys, tree);
    for (const key of native.keys(tree)) survey(tree[key]);
  }

  /** @type {(tree: any) => any} */
  function read(tree) {
    if (tree === null || typeof tree !== "object") return tree;
    if (!made.has(tree)) made.set(tree, readObject(tree));
    return made.get(tree);
  }

  /** @type {(tree: any) => unknown} */
  function readObject(tree) {
    /** @type {<T>(container: T) => T} A container is known before its items are read, since one may refer back to it. */
    const begin = (container) => (made.set(tree, container), container);
    /** @type {(object: object, properties: any[][]) => object} Assignment would take "__proto__" for the prototype. */
    const fill = (object, properties) => {
      begin(object);
      for (const [key, item] of properties) Object.defineProperty(object, key, { value: read(item), enumerable: true, writable: true, configurable: true });
      return object;
    };
    if (!native.descriptor(tree, "$")) return fill(native.isArray(tree) ? [] : {}, map(native.keys(tree), (key) => [key, tree[key]]));
    const { $: kind, value } = tree;
    const global = /** @type {any} */ (window);
    if (value === undefined && kind !== "undefined" && kind !== "Ref") throw new native.Error(`the ${stringify(kind)} has no "value"`);
    switch (kind) {
      case "undefined": return undefined;
      case "Number": return +value;
      case "BigInt": return BigInt(value);
      case "Boxed": return Object(read(value));
      case "Object": return fill({}, value);
      case "Array": return fill(new Array(tree.length), value);
      case "RegExp": return new RegExp(value, tree.flags);
      case "DOMException": return new DOMException(value, tree.name);
      case "ArrayBuffer": return fromBase64(value, tree.maxByteLength);
      case "Blob": return new Blob([fromBase64(value)], { type: tree.type });
      case "File": return new File([fromBase64(value)], tree.name, { type: tree.type, lastModified: tree.lastModified });
      case "Date": {
        const date = new Date(value ?? NaN);
        if (value !== null && isNaN(+date)) throw new native.Error("a Date is not in ISO 8601 form");
        return date;
      }
      case "Shared": case "Ref":
        if (!shared.has(tree.id)) throw new native.Error("no Shared value has the id " + tree.id);
        return read(shared.get(tree.id));
      case "Map": {
        const entries = begin(new native.Map());
        for (const [key, item] of value) entries.set(read(key), read(item));
        return entries;
      }
      case "Set": {
        const items = begin(new native.Set());
        for (const item of value) items.add(read(item));
        return items;
      }
      case "Error": {
        const error = begin(new global[includes(errors, tree.name) ? tree.name : "Error"](value));
        error.stack = tree.stack;
        if (tree.cause !== undefined) error.cause = read(tree.cause);
        return error;
      }
    }
    if (!includes(views, kind)) throw new native.Error(`the type ${stringify(kind)} is unknown`);
    return new global[kind](read(value), tree.byteOffset, tree.length);
  }

  survey(root);
  for (const key of keys) made.set(key, await crypto.subtle.importKey("jwk", key.value, key.algorithm, true, key.usages));
  return read(root);
}
