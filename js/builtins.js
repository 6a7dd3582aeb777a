// These scripts run before the page's own and share one function scope. They take what they need
// of the platform now, and walk lists by hand, because a page may replace any built-in later.

const native = {
  Map, Set, Promise, Error, Event, InputEvent, MouseEvent, PointerEvent,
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
  listen: addEventListener.bind(window),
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

/** @type {(text: string, separator: string | RegExp) => string[]} */
const split = Function.prototype.call.bind(String.prototype.split);
/** @type {(text: string) => string} */
const trim = Function.prototype.call.bind(String.prototype.trim);

/**
 * @template T, U
 * @param {ArrayLike<T>} list
 * @param {(item: T, index: number) => U} convert
 * @returns {U[]}
 */
function map(list, convert) {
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
function filter(list, keep) {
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
function first(list, wanted) {
  for (let i = 0; i < list.length; i++) if (wanted(list[i])) return list[i];
  return undefined;
}

/**
 * @template T
 * @param {ArrayLike<T>} list
 * @param {T} item
 */
function includes(list, item) {
  for (let i = 0; i < list.length; i++) if (list[i] === item) return true;
  return false;
}

/**
 * @template T
 * @param {T[]} list
 * @param {T} item
 */
function push(list, item) {
  list[list.length] = item;
}

/**
 * @param {ArrayLike<string>} list
 * @param {string} separator
 */
function join(list, separator) {
  let out = "";
  for (let i = 0; i < list.length; i++) out += i ? separator + list[i] : list[i];
  return out;
}

/**
 * The name of a value's built-in class, in any frame's realm: "Date", "HTMLDivElement".
 * @param {unknown} value
 * @returns {string}
 */
function classOf(value) {
  return native.apply(native.tag, value, []).slice(8, -1);
}

/**
 * @param {EventTarget} target
 * @param {Event} event
 * @returns {boolean} false when a listener cancelled the event
 */
function fire(target, event) {
  return native.apply(native.dispatch, target, [event]);
}

/**
 * querySelectorAll, even where a named element hides that method of the document.
 * @param {Node} root
 * @param {string} css
 * @returns {NodeListOf<Element>}
 */
function queryIn(root, css) {
  return root.nodeType === 9 ? native.apply(native.queryDocument, root, [css]) : /** @type {Element} */ (root).querySelectorAll(css);
}

/** A sandbox without allow-scripts runs Biloba's commands, but no timer or listener. */
function scriptsAreOff() {
  return matchMedia("(scripting: none)").matches;
}

/**
 * @param {number} ms
 * @returns {Promise<void>}
 */
function pause(ms) {
  return new native.Promise((resolve) => (scriptsAreOff() ? resolve() : native.setTimeout(resolve, ms)));
}

/**
 * Waits for the next animation frame, which a frame outside the viewport may never get.
 * @returns {Promise<unknown>}
 */
function nextFrame() {
  return new native.Promise((resolve) => {
    native.nextFrame(resolve);
    pause(100).then(resolve);
  });
}
