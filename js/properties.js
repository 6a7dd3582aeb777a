// Properties by dotted path, and calls on elements.

/**
 * @param {any} subject
 * @param {string} path
 */
function readPath(subject, path) {
  for (const key of split(path, ".")) subject = subject?.[key];
  return subject;
}

/**
 * Checks that a path can be written, and gives the function that writes it.
 * @param {Element} element
 * @param {string} path
 * @returns {(value: unknown) => void}
 */
function pathWriter(element, path) {
  const dot = path.lastIndexOf(".");
  const owner = dot < 0 ? element : readPath(element, path.slice(0, dot));
  if (owner === null || (typeof owner !== "object" && typeof owner !== "function")) {
    throw new Problem("noPath", element, path, [path.slice(0, dot)]);
  }
  return (value) => {
    owner[path.slice(dot + 1)] = value;
  };
}

/**
 * @param {Element} element
 * @param {string[] | null} paths
 */
function readPaths(element, paths) {
  const values = new native.Map();
  for (const path of paths ?? []) {
    const value = readPath(element, path);
    values.set(path, typeof value === "function" ? null : (value ?? null));
  }
  return values;
}

/**
 * Checks that an element has a method, and gives the function that calls it.
 * @param {Element} element
 * @param {string} path
 * @returns {(args: unknown[] | null) => unknown}
 */
function methodCaller(element, path) {
  const method = readPath(element, path);
  if (typeof method !== "function") throw new Problem("noMethod", element, path);
  const dot = path.lastIndexOf(".");
  return (args) => native.apply(method, dot < 0 ? element : readPath(element, path.slice(0, dot)), args ?? []);
}

/**
 * The text as rendered. SVG elements and text nodes have no innerText.
 * @param {Element} element
 */
function innerTextOf(element) {
  return /** @type {HTMLElement} */ (element).innerText ?? element.textContent ?? "";
}
