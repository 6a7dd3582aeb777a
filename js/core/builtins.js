// The built-ins as they are before the page's own scripts run. A page may replace any of them
// later, so Biloba uses these copies, and these loops in place of the methods of Array.

const listen = addEventListener.bind(window);

/** @type {any[][]} the arguments of each native.listen that the core made as it started */
const standing = [];
let started = false;

export const native = {
  Map, Set, WeakRef, Promise, Error, Event, InputEvent, MouseEvent, PointerEvent,
  isArray: Array.isArray,
  keys: Object.keys,
  prototypeOf: Object.getPrototypeOf,
  descriptor: Object.getOwnPropertyDescriptor,
  apply: Reflect.apply,
  parse: JSON.parse,
  quote: JSON.stringify,
  text: String,
  iterator: /** @type {typeof Symbol.iterator} */ (Symbol.iterator),
  tag: Object.prototype.toString,
  style: getComputedStyle.bind(window),
  listen: /** @type {typeof listen} */ ((/** @type {any[]} */ ...args) => {
    if (!started) push(standing, args);
    native.apply(listen, window, args);
  }),
  unlisten: removeEventListener.bind(window),
  // Biloba's own waits are in real time, whatever clock the page has.
  setTimeout: setTimeout.bind(window),
  nextFrame: requestAnimationFrame.bind(window),
  now: performance.now.bind(performance),
  dispatch: EventTarget.prototype.dispatchEvent,
  queryDocument: Document.prototype.querySelectorAll,
  evaluate: Document.prototype.evaluate,
  title: /** @type {() => string} */ (Object.getOwnPropertyDescriptor(Document.prototype, "title")?.get),
};

const rootObserver = new MutationObserver(renewListeners);

/**
 * Makes the listeners that the core started with work in the window's present document. The first call ends that start.
 * document.open removes them, along with the root element. A popup or a frame may instead keep the window of its first,
 * blank document. The core is then not run again, and Chrome skips the capture phase in the next document until a new
 * listener for it has been added there.
 */
export function renewListeners() {
  if (started) map(standing, (args) => native.apply(listen, window, args));
  started = true;
  rootObserver.observe(document, { childList: true });
  listen("biloba", renewListeners, true);
  native.unlisten("biloba", renewListeners, true);
}

// One of these comes before the next document can get any input.
if (location.href === "about:blank") map(["DOMContentLoaded", "pagereveal"], (type) => native.listen(type, renewListeners));

/** @type {(text: string, separator: string | RegExp) => string[]} */
export const split = Function.prototype.call.bind(String.prototype.split);
/** @type {(text: string) => string} */
export const trim = Function.prototype.call.bind(String.prototype.trim);

/**
 * @template T, U
 * @param {ArrayLike<T>} list
 * @param {(item: T, index: number) => U} convert
 * @returns {U[]}
 */
export function map(list, convert) {
  const out = [];
  for (let i = 0; i < list.length; i++) out[i] = convert(list[i], i);
  return out;
}

/**
 * @template T
 * @param {ArrayLike<T>} list
 * @param {(item: T, index: number) => unknown} keep
 * @returns {T[]}
 */
export function filter(list, keep) {
  const out = [];
  for (let i = 0; i < list.length; i++) if (keep(list[i], i)) out[out.length] = list[i];
  return out;
}

/**
 * @template T
 * @param {ArrayLike<T>} list
 * @param {(item: T) => unknown} wanted
 * @returns {T | undefined}
 */
export function first(list, wanted) {
  for (let i = 0; i < list.length; i++) if (wanted(list[i])) return list[i];
  return undefined;
}

/**
 * @template T
 * @param {ArrayLike<T>} list
 * @param {T} item
 */
export function includes(list, item) {
  for (let i = 0; i < list.length; i++) if (list[i] === item) return true;
  return false;
}

/**
 * @template T
 * @param {T[]} list
 * @param {T} item
 */
export function push(list, item) {
  list[list.length] = item;
}

/**
 * @param {ArrayLike<string>} list
 * @param {string} separator
 */
export function join(list, separator) {
  let out = "";
  for (let i = 0; i < list.length; i++) out += i ? separator + list[i] : list[i];
  return out;
}

/**
 * The name of a value's built-in class, whichever frame it comes from: "Date", "HTMLDivElement".
 * @param {unknown} value
 * @returns {string}
 */
export function classOf(value) {
  return native.apply(native.tag, value, []).slice(8, -1);
}

/**
 * @param {EventTarget} target
 * @param {Event} event
 * @returns {boolean} false when a listener cancelled the event
 */
export function fire(target, event) {
  return native.apply(native.dispatch, target, [event]);
}

const NativeForm = HTMLFormElement, NativeProxy = Proxy, inherited = Reflect.get;

/** @type {ProxyHandler<Node>} */
const pastNamedElements = {
  getPrototypeOf: () => null, // So that it is not taken for a form, and wrapped again.
  get(node, key) {
    const member = inherited(native.prototypeOf(node), key, node);
    return typeof member === "function" ? (/** @type {unknown[]} */ ...args) => native.apply(member, node, args) : member;
  },
};

/**
 * A node's own properties and methods, for reading. A form's fields shadow its members, so that with
 * <input name="matches"> form.matches is that input, and named images and forms do so to the document.
 * Use it on any node that could be a form. The result is not the node, so neither keep nor compare it.
 * @template {Node | null | undefined} T
 * @param {T} node
 * @returns {T}
 */
export function members(node) {
  return node instanceof NativeForm || /** @type {unknown} */ (node) === document ? /** @type {T} */ (new NativeProxy(/** @type {Node} */ (node), pastNamedElements)) : node;
}

/**
 * querySelectorAll on a document, an element or a shadow root.
 * @param {Node} root
 * @param {string} css
 * @returns {NodeListOf<Element>}
 */
export function queryIn(root, css) {
  return members(root).nodeType === 9 ? native.apply(native.queryDocument, root, [css]) : members(/** @type {Element} */ (root)).querySelectorAll(css);
}

/** Whether this is a sandboxed frame without allow-scripts. There Biloba's commands run, but no timer or listener does. */
export function scriptsAreOff() {
  return matchMedia("(scripting: none)").matches;
}

/**
 * Waits in real time, or not at all where timers do not run.
 * @param {number} ms
 * @returns {Promise<void>}
 */
export function pause(ms) {
  return new native.Promise((resolve) => (scriptsAreOff() ? resolve() : native.setTimeout(resolve, ms)));
}

/**
 * Waits for the next animation frame, but at most 100 ms: an iframe outside the viewport may never get one.
 * @returns {Promise<unknown>}
 */
export function nextFrame() {
  return new native.Promise((resolve) => {
    native.nextFrame(resolve);
    pause(100).then(resolve);
  });
}

/**
 * The window, typed so that any property may be used.
 * @type {Record<string, any>}
 */
export const globals = window;
