// When _biloba is defined.

/**
 * Most blank pages only stand between two specs, so theirs waits until it is asked for.
 * @param {() => void} define
 */
function start(define) {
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
