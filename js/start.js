// Decides when _biloba is defined. The bundler passes the whole core to start as a function.

/**
 * Defines _biloba at once, except on a blank top page. Most of those only separate two specs and
 * are never used, so there it is defined on first use.
 * @param {() => void} define
 */
export function start(define) {
  if (Object.hasOwn(window, "_biloba")) return;
  if (location.href !== "about:blank" || window !== top || window.opener) {
    define();
    return;
  }
  Object.defineProperty(window, "_biloba", {
    configurable: true,
    get() {
      define();
      return /** @type {any} */ (window)._biloba;
    },
  });
}
