// What the page still has to do: short timers, finite animations, changes to the DOM.

/** A timer that is due later than this, such as the one that hides a toast, is not waited for. */
const shortTimer = 1000;

/** How long the DOM must stay as it is. */
const quietPeriod = 50;

/**
 * Timers have to be noted before anyone asks, since a click starts its debounce before the spec
 * waits for it. Their callbacks are left alone.
 * @type {Map<unknown, {due: number, delay: number, round: number}>}
 */
const timers = new native.Map();

/**
 * The latest timer of each delay and length of callback, to tell one that keeps setting itself.
 * @type {Map<number, unknown>}
 */
const latestTimers = new native.Map();

/** The timers that are due, and that js/shake.js holds back. */
const lateTimers = { installed: false, count: 0 };

/** When Biloba last acted on the page, by native.now. */
let lastAction = -Infinity;

/**
 * @param {unknown} id
 * @param {unknown} callback
 * @param {number} delay
 */
function noteTimer(id, callback, delay) {
  const now = native.now();
  if (timers.size > 2000) {
    for (const [old, { due }] of timers) if (due < now) timers.delete(old);
    latestTimers.clear();
  }
  const kind = delay * 1e6 + (typeof callback === "function" ? native.apply(functionSource, callback, []).length : 0);
  const previous = timers.get(latestTimers.get(kind));
  const byUser = now - lastAction < 50 || /^(click|input|change|key|mouse|pointer|submit)/.test(window.event?.type ?? "");
  const again = previous && !byUser && previous.due <= now + 1 && now - previous.due < shortTimer;
  timers.set(id, { due: now + delay, delay, round: again ? previous.round + 1 : 0 });
  latestTimers.set(kind, id);
}

const functionSource = Function.prototype.toString;

globals.setTimeout = new Proxy(setTimeout, {
  apply(target, self, args) {
    const id = native.apply(target, self, args);
    const delay = Math.max(0, +args[1] || 0);
    // The wrappers of js/shake.js and js/clock.js name the page's callback, or null if they stand for none.
    const { _bilobaFor: callback = args[0] } = args[0] ?? {};
    if (delay <= shortTimer && callback !== null) noteTimer(id, callback, delay);
    return id;
  },
});

for (const name of ["clearTimeout", "clearInterval"]) {
  globals[name] = new Proxy(globals[name], {
    apply(target, self, args) {
      timers.delete(args[0]);
      return native.apply(target, self, args);
    },
  });
}

/** @returns {Promise<string[][]>} what is pending: a kind and a detail for each */
async function unsettled() {
  /** @type {string[][]} */
  const pending = [];
  const roots = [document, ...map(filter(allElements(), (e) => e.shadowRoot), (e) => /** @type {ShadowRoot} */ (e.shadowRoot))];
  /** @type {Node | undefined} */
  let changed;
  const observer = new MutationObserver((records) => (changed = records[0].target));
  for (const root of roots) observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  const animated = animatedIn(roots); // The page hears of an animation's end a frame after it shows here.
  const watchedFrom = native.now();
  await pause(quietPeriod); // Timers fire in order, so all that were due before this one have fired.
  observer.disconnect();

  if (document.readyState !== "complete") push(pending, ["loading", ""]);
  if (lateTimers.count) push(pending, ["late", ""]);
  if (changed) push(pending, ["dom", describe(isElement(changed) ? changed : (renderedParent(changed) ?? changed))]);
  const onClock = globals._bilobaClock?.shadows(); // These may be overdue: js/clock.js rings them one by one.
  for (const [id, { due, delay, round }] of timers) {
    if ((due > watchedFrom + quietPeriod || onClock?.has(id)) && round < 2) push(pending, ["timer", "" + delay]);
  }
  for (const element of animated.length ? animated : animatedIn(roots)) push(pending, ["animation", element]);
  return pending;
}

/**
 * @param {(Document | ShadowRoot)[]} roots
 * @returns {string[]} the element of each finite animation that is running
 */
function animatedIn(roots) {
  /** @type {string[]} */
  const elements = [];
  for (const root of roots) {
    for (const animation of root.getAnimations()) {
      const effect = /** @type {KeyframeEffect | null} */ (animation.effect);
      const ends = effect?.getComputedTiming().endTime;
      if (animation.playState === "running" && typeof ends === "number" && ends < Infinity) {
        push(elements, effect?.target ? describe(effect.target) : "");
      }
    }
  }
  return elements;
}
