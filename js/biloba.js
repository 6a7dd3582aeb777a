// window._biloba: each command finds, checks and acts in one task, and reports one outcome.

/**
 * @typedef {object} Command
 * @property {string} op
 * @property {Selector} selector
 * @property {any[]} [args]
 * @property {boolean} [awaits] whether a promise that the operation gives is awaited
 * @property {boolean} [handle] whether the result is an element that Go wants as it is
 * @property {string} [token] sent to Go just before an action takes effect
 * @property {() => any} source evaluates the user's function, for the operations that take one
 */

/**
 * A read gives its value. An action does its checks and gives the function that acts.
 * @typedef {(command: Command, ...args: any[]) => any} Operation
 */

/**
 * @param {(element: any, ...args: any[]) => any} operation
 * @returns {Operation} the operation on the first match
 */
const onOne = (operation) => (command, ...args) => operation(findOne(command.selector), ...args);

/**
 * @param {(element: any, ...args: any[]) => any} read
 * @returns {Operation} the read on every match
 */
const onEach = (read) => (command, ...args) => map(findAll(command.selector), (element) => read(element, ...args));

/**
 * @param {Command} command
 * @returns {Function}
 */
function userFunction(command) {
  const value = command.source();
  if (typeof value !== "function") throw new Problem("notFunction", null, typeof value);
  return value;
}

/**
 * The first match now, after the page has had a chance to change.
 * @param {Selector} selector
 * @returns {Element | undefined}
 */
function findAgain(selector) {
  resetCaches();
  return findAll(selector)[0];
}

/**
 * Marks a problem as one with the command's second selector.
 * @param {() => Element} find
 */
function asTarget(find) {
  try {
    return find();
  } catch (error) {
    if (error instanceof Problem) error.outcome.ofTarget = true;
    throw error;
  }
}

/** @type {Record<string, Operation>} */
const reads = {
  location: () => location.href,
  title: () => native.apply(native.title, document, []),
  count: ({ selector }) => findAll(selector).length,
  visible: onOne(isVisible),
  enabled: onOne((element) => !disabledBy(element)),
  innerText: onOne(innerTextOf),
  innerTexts: onEach(innerTextOf),
  classes: onOne((element) => element.classList ?? []),
  property: onOne(readPath),
  propertyOfEach: onEach(readPath),
  hasProperty: onOne((element, path) => readPath(element, path) != null),
  eachHasProperty: ({ selector }, path) => {
    const found = findAll(selector);
    return found.length > 0 && !first(found, (element) => readPath(element, path) == null);
  },
  properties: onOne(readPaths),
  propertiesOfEach: onEach(readPaths),
  value: ({ selector }) => readValue(findControl(selector)),
  text: onOne((element) => normalise(shownText(element))),
  attribute: onOne((element, name) => element.getAttribute(name)),
  checked: onOne((element) => {
    const checked = ariaState(element.control ?? element, "checked");
    if (checked === undefined) throw new Problem("notCheckable", element);
    return checked === true;
  }),
  focused: onOne(isFocused),
  probe: onOne((element) => tryPoint(requireUsable(element))),
  probeThrough: onOne((frame, point) => tryPoint(requireVisible(frame), offsetInFrame(frame, point))),
  inViewport: onOne(isInViewport),
  style: onOne((element, name) => native.style(element).getPropertyValue(name) || (readPath(native.style(element), name) ?? "")),
  box: onOne(boxOf),
  loaded: () => document.readyState === "complete" || new native.Promise((resolve) => native.listen("load", () => resolve(true))),

  unsettled,
  storageItem: (_, name, key) => storageArea(name).getItem(key),
  storageItems: () => storageItems(storageArea("localStorage")),

  // For trusted input. They scroll and listen, but can be repeated.
  aim: ({ selector }, options) => aim(selector, options),
  aimThrough: ({ selector }, point, options) => aimThrough(selector, point, options),
  unguard: () => unguard(),
  watchDrag,
  dragStarted: () => pause(0).then(() => !!dragStart && !dragStart.defaultPrevented),
  dwell: () => pause(dragDwell),
  scrollingEnds: ({ selector }) => scrollingEnds(findAll(selector)[0] ?? document.documentElement),
  wayToSet: ({ selector }, value) => wayToSet(findControl(selector), value),
  requireDroppable: onOne((target, source) => requireUncovered(requireVisible(target), findAll(source)[0])),
  pinAll: ({ selector }) => (pinned = filter(findAll(selector), () => true)).length,

  // These give Go a handle on an element.
  frame: onOne((element) => {
    if (!("contentWindow" in element)) throw new Problem("notFrame", element);
    void element.contentWindow?.window; // A frame that has loaded nothing gets its context when it is touched.
    return element;
  }),
  fileInput: onOne(fileInput),
};

/** @type {Record<string, Operation>} */
const actions = {
  setValue: ({ selector }, value) => valueWriter(findControl(selector), value),
  setProperty: onOne((element, path, value) => {
    const write = pathWriter(element, path);
    return () => write(value);
  }),
  setPropertyOfEach: ({ selector }, path, value) => {
    const writers = map(findAll(selector), (element) => pathWriter(element, path));
    return () => void map(writers, (write) => write(value));
  },
  click: ({ selector }, gesture) => {
    const element = requireUsable(findOne(selector));
    return () => click(element, gesture, () => findAgain(selector));
  },
  tap: onOne((element, gesture) => requireUsable(element) && (() => tap(element, gesture))),
  hover: onOne((element, gesture) => requireVisible(element) && (() => movePointer(element, pointerAt(element, gesture)))),
  wheel: onOne((element, dx, dy) => requireVisible(element) && (() => wheel(element, dx, dy))),
  drag: ({ selector }, targetSelector) => {
    const source = requireUsable(findOne(selector));
    const target = asTarget(() => requireVisible(findOne(targetSelector)));
    return () => drag(source, () => (target.isConnected ? target : (findAgain(targetSelector) ?? target)));
  },
  focus: onOne(focuser),
  blur: onOne((element) => () => (isFocused(element) ? focusedElement() : element)?.blur?.()),
  blurFocused: () => () => focusedElement()?.blur(),
  scrollIntoView: onOne((element) => requireVisible(element) && (() => reveal(element, "center"))),
  upload: onOne(uploader),
  storageCall: (_, name, method, ...args) => {
    const area = storageArea(name);
    return () => native.apply(Storage.prototype[method], area, args);
  },
  replaceStorage: (_, items) => () => replaceStorage(storageArea("localStorage"), items),
  reload: () => () => location.reload(),
  clickEach: ({ selector }, budget) => {
    const found = findAll(selector);
    return () => clickAll(found, budget);
  },
  clickRest: (_, budget) => () => clickAll(pinned, budget),
  invokeOn: onOne((element, method, args) => {
    const call = methodCaller(element, method);
    return () => call(args);
  }),
  invokeOnEach: ({ selector }, method, args) => {
    const calls = map(findAll(selector), (element) => methodCaller(element, method));
    return () => map(calls, (call) => call(args));
  },
  invokeWith: (command, args) => {
    const call = userFunction(command);
    const element = findOne(command.selector);
    return () => call(element, ...(args ?? []));
  },
  invokeWithEach: (command, args) => {
    const call = userFunction(command);
    const found = findAll(command.selector);
    return () => {
      const results = map(found, (element) => call(element, ...(args ?? [])));
      return first(results, isPromise) ? native.Promise.all(results) : results;
    };
  },
};

/**
 * @param {string} json a Command
 * @param {() => any} source
 * @returns {string | Promise<string> | Element} the outcome
 */
function run(json, source) {
  /** @type {Command} */
  const command = native.parse(json);
  command.source = source;
  resetCaches();
  try {
    let result = (command.token ? actions : reads)[command.op](command, ...(command.args ?? []));
    if (command.token) {
      signal("act", command.token);
      lastAction = native.now();
      result = result();
      lastAction = native.now();
    }
    if (command.handle) return result;
    return command.awaits && isPromise(result) ? settle(() => result) : report(result);
  } catch (error) {
    return reportThrown(error);
  } finally {
    resetCaches();
  }
}

/**
 * What locators make of an element, for use in a script or in DevTools.
 * @param {Element} element
 */
function accessibility(element) {
  resetCaches();
  const seen = { role: roleOf(element), name: accessibleName(element), hidden: hiddenFromAccessibility(element) };
  resetCaches();
  return seen;
}

/** @param {() => object} kit everything that these scripts define; script.go writes it */
function install(kit) {
  const load = (/** @type {(kit: object) => void} */ module) => module(kit());
  Object.defineProperty(window, "_biloba", { configurable: false, value: Object.freeze({ run, load, report, settle, leave, accessibility }) });
}
