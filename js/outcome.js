// How results and problems travel to Go: as JSON text, written here so that no toJSON of the
// page's can alter the envelope.

/** What stands in an operation's way. problems.go has the words for each code. */
class Problem {
  /**
   * @param {string} code
   * @param {Node | null} [node]
   * @param {string} [detail]
   * @param {string[]} [list]
   */
  constructor(code, node, detail = "", list = []) {
    this.outcome = { problem: code, element: node ? describe(node) : "", detail, list, ofTarget: false };
  }
}

/** The most characters in one result. Escaped for the wire, it must stay under Chrome's 256 MiB. */
const maxResultLength = 128 << 20;
const maxResultDepth = 500;
const maxIteratorItems = 1e6;

/**
 * @param {string} text
 * @param {number} limit
 */
function clip(text, limit) {
  return text.length > limit ? text.slice(0, limit) + "…" : text;
}

/**
 * A node's opening tag, with only the attributes that help to recognise it.
 * @param {Node} node
 */
function describe(node) {
  if (!isElement(node)) return node.nodeName;
  let tag = "<" + node.localName;
  for (const name of ["id", "class", "name", "type", "role", "data-testid"]) {
    const value = node.getAttribute(name);
    if (value) tag += " " + name + "=" + native.quote(clip(value, 40));
  }
  return tag + ">";
}

/**
 * @param {Node} node
 * @returns {node is Element}
 */
function isElement(node) {
  return node.nodeType === 1;
}

/**
 * Iterables become arrays, a Map an object, a Date its ISO text and a DOM node its description.
 * @param {any} value
 * @param {object[]} ancestors
 * @returns {string} JSON
 */
function encode(value, ancestors) {
  switch (typeof value) {
    case "string":
      return native.quote(withinLimit(value));
    case "boolean":
      return "" + value;
    case "number": // JSON has no NaN or Infinity; values.go restores them.
      return value - value === 0 ? "" + value : `{"\\u0000number":"${value}"}`;
    case "bigint":
      if (value > 2n ** 53n || value < -(2n ** 53n)) throw new Problem("unserialisable", null, `the BigInt ${value} does not fit a float64`);
      return "" + value;
    case "symbol":
      throw new Problem("unserialisable", null, "it is or holds a Symbol");
    case "object":
      return value === null ? "null" : encodeObject(value, ancestors);
    default:
      return "null";
  }
}

/** @param {string} text */
function withinLimit(text) {
  if (text.length > maxResultLength) throw new Problem("tooLarge", null, "" + (maxResultLength >> 20));
  return text;
}

/**
 * @param {any} value
 * @param {object[]} ancestors
 */
function encodeObject(value, ancestors) {
  if (value === window) throw new Problem("unserialisable", null, "the window is circular");
  if (value.window === value) return '"[another window]"';
  const kind = classOf(value);
  if (kind === "Promise") return '"[a promise: await it with RunAsync]"';
  if (kind !== "Object" && typeof value.cloneNode === "function") return native.quote(describe(value));
  if (includes(ancestors, value)) throw new Problem("unserialisable", null, "it is circular");
  if (ancestors.length > maxResultDepth) throw new Problem("unserialisable", null, "it is nested too deeply");
  push(ancestors, value);
  let out = "";
  /** @param {string} item */
  const add = (item) => (out = withinLimit(out ? out + "," + item : item));
  /** @type {(key: unknown, item: unknown) => void} */
  const addEntry = (key, item) => {
    if (typeof item !== "function" && item !== undefined) add(native.quote(native.text(key)) + ":" + encode(item, ancestors));
  };
  try {
    if (kind === "Map") {
      for (const entry of value) addEntry(entry[0], entry[1]);
    } else if (kind === "String" || kind === "Number" || kind === "Boolean") {
      return encode(value.valueOf(), ancestors);
    } else if (typeof value[native.iterator] === "function") {
      let count = 0;
      for (const item of value) {
        if (++count > maxIteratorItems && value.next) throw new Problem("unserialisable", null, "it is an iterator that does not end");
        add(encode(item, ancestors));
      }
      return "[" + out + "]";
    } else if (kind === "Error" || kind === "DOMException" || kind === "RegExp") {
      return native.quote(native.text(value));
    } else if (typeof value.toJSON === "function" && value.toJSON !== /** @type {any} */ ({}).toJSON) {
      return encode(value.toJSON(), ancestors);
    } else if (kind === "Object" || kind === "DOMStringMap") {
      for (const key of native.keys(value)) addEntry(key, value[key]);
    } else {
      for (const key in value) addEntry(key, value[key]); // Platform objects keep their fields on the prototype.
    }
    return "{" + out + "}";
  } finally {
    ancestors.length--;
  }
}

/**
 * @param {unknown} value
 * @returns {string}
 */
function report(value) {
  try {
    return '{"value":' + encode(value, []) + "}";
  } catch (error) {
    return reportThrown(error);
  }
}

/**
 * @param {any} error
 * @returns {string}
 */
function reportThrown(error) {
  if (error instanceof Problem) return encode(error.outcome, []);
  let detail = "an exception that cannot be printed";
  try {
    detail = typeof error?.stack === "string" ? error.stack : typeof error === "object" && classOf(error) === "Object" ? encode(error, []) : native.text(error);
  } catch {
    // The default stands.
  }
  return encode(new Problem("threw", null, clip(detail, 16384)).outcome, []);
}

/** @param {unknown} value */
function isPromise(value) {
  return classOf(value) === "Promise";
}

/**
 * @param {() => unknown} work
 * @returns {Promise<string>}
 */
async function settle(work) {
  try {
    return report(await work());
  } catch (error) {
    return reportThrown(error);
  }
}
