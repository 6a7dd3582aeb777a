// window._biloba: each command finds, checks and acts in one task, and reports one outcome.

/**
 * @typedef {object} Command
 * @property {string} op
 * @property {Selector} selector
 * @property {any[]} [args]
 * @property {boolean} [awaits] whether a promise that the operation gives is awaited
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
  value: onOne(readValue),
};

/** @type {Record<string, Operation>} */
const actions = {
  setValue: onOne(valueWriter),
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
    return () => click(element, gesture, () => findAll(selector)[0]);
  },
  clickEach: ({ selector }, budget) => {
    const found = findAll(selector);
    return () => clickAll(found, budget);
  },
  clickRest: (_, budget) => () => clickAll(unclicked, budget),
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
 * @returns {string | Promise<string>} the outcome
 */
function run(json, source) {
  /** @type {Command} */
  const command = native.parse(json);
  command.source = source;
  try {
    const args = command.args ?? [];
    if (!command.token) return report(reads[command.op](command, ...args));
    const act = actions[command.op](command, ...args);
    signal("act", command.token);
    const result = act();
    return command.awaits && isPromise(result) ? settle(() => result) : report(result);
  } catch (error) {
    return reportThrown(error);
  }
}

Object.defineProperty(window, "_biloba", { value: Object.freeze({ run, report, settle, leave }) });
