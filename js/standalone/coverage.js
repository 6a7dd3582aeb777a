// Pauses at the moments when V8's counts are about to be lost, so that Go can take them. It runs only
// when coverage is on. See internal/engine/cover.

const { apply } = Reflect;

/** Pauses until Go has taken the counts. */
function pauseNow() {
  // eslint-disable-next-line no-debugger
  debugger;
}

/**
 * Pauses in a new document, so that Go can see whether its process is counted. Chrome also runs this in a
 * popup's blank document while that waits to start, when a pause would leave the opener paused for good.
 */
export function pauseAtStart() {
  if (location.href !== "about:blank") pauseNow();
}

/**
 * Pauses before each call of a method, if it exists here.
 * @param {any} owner
 * @param {string} name
 */
function pauseBefore(owner, name) {
  if (!owner?.[name]) return;
  owner[name] = new Proxy(owner[name], {
    apply(target, self, args) {
      pauseNow();
      return apply(target, self, args);
    },
  });
}

/** Go knows this pause by the name of its function, which as a property survives minifying. */
const named = {
  /** @param {Event} event */
  _bilobaLeaving(event) {
    // eslint-disable-next-line no-debugger
    if (event.isTrusted) debugger;
  },
};

/**
 * Watches a document. The counts of a frame in its parent's process outlast it.
 * @param {boolean} inFrameTarget whether it is in another process than its page
 */
export function pauseBeforeLoss(inFrameTarget) {
  pauseBefore(globalThis.Worker?.prototype, "terminate");
  if (inFrameTarget ? window.frameElement : window !== window.top) return;
  addEventListener("beforeunload", named._bilobaLeaving, true);
  if (inFrameTarget) addEventListener("pagehide", named._bilobaLeaving, true); // A frame that is removed gets no beforeunload.
}

/** Watches a dedicated worker. */
export function pauseBeforeWorkerEnds() {
  pauseBefore(globalThis.Worker?.prototype, "terminate");
  pauseBefore(globalThis, "close");
}
