// Requests that outlive their page: beacons and keepalive fetches. Chrome's event for a request leaves
// out a body that has a Blob, and the page may be gone before Go can ask for it. A Blob cannot be read
// at once either, so the parts of small ones are noted as they are made, and sent ahead of the request.

import { globals, native } from "../core/builtins.js";
import { signal } from "../core/signals.js";

/** Chrome refuses to send a larger body in this way. */
const maxSize = 1 << 16;
const { Blob, File, FormData, URL, Uint8Array, ArrayBuffer } = window;
const { construct } = Reflect;
const { getAll, forEach: forEachField } = FormData.prototype;

/**
 * Each blob's strings and bytes. The list of a blob inside it is nested rather than copied, so that
 * growing a blob part by part stays cheap.
 * @type {WeakMap<object, any[]>}
 */
const contents = new WeakMap();

/**
 * @param {Blob} blob
 * @param {unknown} parts what it was made of
 */
function remember(blob, parts) {
  if (blob.size > maxSize || !native.isArray(parts)) return;
  const content = [];
  for (const part of parts) {
    if (typeof part === "string") content.push(part);
    else if (ArrayBuffer.isView(part)) content.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength).slice());
    else if (part instanceof ArrayBuffer) content.push(new Uint8Array(part).slice());
    else if (!contents.has(part)) return;
    else if (part.size > 0) content.push(contents.get(part));
  }
  contents.set(blob, content);
}

/** @param {() => void} note is Biloba's own business, whose failure the page must not see */
function quietly(note) {
  try {
    note();
  } catch {
    // The record then says that the body is not known.
  }
}

for (const type of [Blob, File]) {
  globals[type.name] = type.prototype.constructor = new Proxy(type, {
    construct(target, args, newTarget) {
      const blob = construct(target, args, newTarget);
      quietly(() => {
        if (args[type === File ? 2 : 1]?.endings !== "native") remember(blob, args[0]); // Chrome rewrites those line ends.
      });
      return blob;
    },
  });
}
Object.setPrototypeOf(File, globals.Blob);

// A form holds a new File in place of the Blob that it is given.
for (const name of /** @type {const} */ (["append", "set"])) {
  FormData.prototype[name] = new Proxy(FormData.prototype[name], {
    apply(target, self, args) {
      native.apply(target, self, args);
      quietly(() => {
        if (contents.has(args[1])) remember(native.apply(getAll, self, [args[0]]).pop(), [args[1]]);
      });
    },
  });
}

/**
 * @param {Blob} blob
 * @returns {(string | number[] | false)[]} its parts as JSON can hold them, or false for content that is not known
 */
const partsOf = (blob) => contents.get(blob)?.flat(Infinity).map((part) => (typeof part === "string" ? part : [...part])) ?? [false];

/**
 * Writes a form as multipart/form-data, if it holds a Blob. null stands for the boundary, which Chrome picks.
 * @param {FormData} form
 */
function partsOfForm(form) {
  const withCRLF = (/** @type {string} */ text) => text.replace(/\r\n?|\n/g, "\r\n");
  const quoted = (/** @type {string} */ text) => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
  /** @type {(string | number[] | false | null)[]} */
  const parts = [];
  let holdsBlob = false;
  native.apply(forEachField, form, [(/** @type {string | File} */ value, /** @type {string} */ name) => {
    parts.push("--", null, "\r\nContent-Disposition: form-data; name=" + quoted(withCRLF(name)));
    if (typeof value === "string") return parts.push("\r\n\r\n" + withCRLF(value) + "\r\n");
    holdsBlob = true;
    return parts.push(`; filename=${quoted(value.name)}\r\nContent-Type: ${value.type || "application/octet-stream"}\r\n\r\n`, ...partsOf(value), "\r\n");
  }]);
  return holdsBlob ? [...parts, "--", null, "--\r\n"] : undefined;
}

let announced = false;

/**
 * Tells Go of a body that is about to be sent, if it is or holds a Blob.
 * @param {any} url
 * @param {unknown} body
 */
function announce(url, body) {
  const parts = body instanceof Blob ? partsOf(body) : body instanceof FormData && partsOfForm(body);
  if (!parts) return;
  signal("body", native.quote({ url: new URL(url.url ?? url, document.baseURI).href, parts }));
  announced = true;
}

/**
 * Calls a function that sends a request. Chrome reports the request before that returns, or never, as
 * when it is aborted. So the announcement then ends, lest a later request to the URL get its body.
 * @param {Function} target
 * @param {unknown} self
 * @param {unknown[]} args
 */
function send(target, self, args) {
  try {
    return native.apply(target, self, args);
  } finally {
    if (announced) signal("body");
    announced = false;
  }
}

Navigator.prototype.sendBeacon = new Proxy(Navigator.prototype.sendBeacon, {
  apply(target, self, args) {
    quietly(() => announce(args[0], args[1]));
    return send(target, self, args);
  },
});

// Only a keepalive fetch outlives its document, and Chrome's events do not tell which those are.
window.fetch = new Proxy(fetch, {
  apply(target, self, args) {
    quietly(() => {
      if (!args[1]?.keepalive && !args[0]?.keepalive) return;
      signal("keepalive");
      announce(args[0], args[1]?.body);
    });
    return send(target, self, args);
  },
});
