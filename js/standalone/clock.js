// The fake clock. It is sent only to the documents and workers of a spec that installs one.

/**
 * @typedef {object} ClockState
 * @property {number} now what Date.now gave at realNow
 * @property {number} realNow
 * @property {boolean} running
 * @property {number | null} fixed what Date.now gives however the clock moves
 */

/**
 * @typedef {object} FakeTimer
 * @property {number} id
 * @property {number} due in ticks
 * @property {number} [every] the period of an interval
 * @property {boolean} frame whether it is an animation frame or an idle callback
 * @property {boolean} [instant] whether it was set with no delay
 * @property {unknown} [callback] the page's callback, for a timeout
 * @property {number} [placeholder] the id of the real timer by which BeSettled knows of it
 * @property {() => void} call
 */

/**
 * Installs the clock unless it is there, and sets it.
 * @param {ClockState} initial
 * @returns {{runFor: (ms: number, jump?: boolean) => Promise<void>}}
 */
export function useClock(initial) {
  /** @type {Record<string, any>} */
  const scope = globalThis;
  if (scope._bilobaClock) {
    scope._bilobaClock.set(initial);
    return scope._bilobaClock;
  }
  /**
   * The real global function. A worker that has not started may lack it, so then it is looked up on each call.
   * @param {string} name
   */
  const original = (name) => {
    const present = scope[name];
    return (/** @type {unknown[]} */ ...args) => (present ?? Object.getPrototypeOf(scope)[name]).apply(scope, args);
  };
  const real = {
    Date, now: Date.now, ticks: performance.now.bind(performance), channel: new MessageChannel(), Promise, run: eval,
    setTimeout: original("setTimeout"), clearTimeout: original("clearTimeout"),
  };

  /** Ticks are performance.now: they only go forward, whatever the date is set to. */
  let ticks = Math.ceil(real.ticks());
  let dateAtZero = 0;
  /** @type {number | null} */
  let fixedDate = null;
  /** @type {number | undefined} while the clock runs, the real performance.now when ticks was last updated */
  let runningSince;
  let wakeTimer = 0;
  /** Fake ids start high, so that an id from before the clock goes to the real functions. */
  let lastID = 1e9;
  let nesting = 0;
  /** @type {Map<number, FakeTimer>} */
  const waiting = new Map();

  const currentTicks = () => (runningSince === undefined ? ticks : ticks + real.ticks() - runningSince);
  const currentDate = () => fixedDate ?? Math.floor(dateAtZero + currentTicks());

  /** @type {{from: number, ticks: number, running: boolean}[]} the latest changes of pace, each from a real performance.now */
  const history = [];

  function recordPace() {
    if (history.push({ from: runningSince ?? real.ticks(), ticks, running: runningSince !== undefined }) > 2000) history.splice(1, 1000);
  }

  /** @param {number} realTicks */
  function ticksAt(realTicks) {
    let i = history.length - 1;
    while (i >= 0 && history[i].from > realTicks) i--;
    return i < 0 ? realTicks : history[i].ticks + (history[i].running ? realTicks - history[i].from : 0);
  }

  function earliest() {
    let found;
    for (const timer of waiting.values()) if (!found || timer.due < found.due) found = timer;
    return found;
  }

  /** @param {FakeTimer} timer */
  function fireTimer(timer) {
    if (timer.every) timer.due = Math.max(timer.due + timer.every, currentTicks());
    else waiting.delete(timer.id);
    try {
      timer.call();
    } catch (error) {
      reportError(error); // Looked up late: a worker that has not started does not have it yet.
    }
  }

  function scheduleWake() {
    if (wakeTimer) real.clearTimeout(wakeTimer);
    wakeTimer = 0;
    const next = runningSince !== undefined && earliest();
    if (!next) return;
    const wake = () => {
      if (next.due <= currentTicks() + 1) fireTimer(next);
      scheduleWake();
    };
    wake._bilobaFor = /** @type {unknown} */ (null);
    wakeTimer = real.setTimeout(wake, Math.min(next.due - currentTicks(), 2 ** 30));
  }

  /**
   * While the clock runs, each waiting timeout has a real one that does nothing, so that page/timers.js records it.
   * @param {FakeTimer} timer
   */
  function setPlaceholder(timer) {
    if (timer.placeholder) real.clearTimeout(timer.placeholder);
    const nothing = () => {};
    nothing._bilobaFor = timer.callback;
    const needed = timer.callback && runningSince !== undefined && waiting.has(timer.id);
    timer.placeholder = needed ? real.setTimeout(nothing, Math.min(Math.round(timer.due - currentTicks()), 2 ** 30)) : 0;
  }

  /** @param {number} id */
  function remove(id) {
    const timer = waiting.get(id);
    if (!timer) return false;
    waiting.delete(id);
    setPlaceholder(timer);
    return true;
  }

  /**
   * @param {() => void} call
   * @param {number} due
   * @param {Partial<FakeTimer>} [more]
   */
  function add(call, due, more) {
    const timer = { id: ++lastID, due, call, frame: false, ...more };
    waiting.set(timer.id, timer);
    setPlaceholder(timer);
    scheduleWake();
    return lastID;
  }

  /** @param {boolean} repeats */
  const timerFunction = (repeats) => (/** @type {any} */ callback, /** @type {any} */ ms, /** @type {unknown[]} */ ...args) => {
    // Timers that keep setting one another at once must take time, or runFor would never end.
    const delay = Math.max(ms | 0, nesting > 1000 ? 4 : 0);
    const call = () => (typeof callback === "function" ? callback.apply(scope, args) : real.run(callback));
    return add(call, currentTicks() + delay, repeats ? { every: Math.max(delay, 1) } : { instant: !((ms | 0) > 0), callback });
  };

  /** @type {(name: string, start: Function, cancel: string) => void} */
  const replace = (name, start, cancel) => {
    if (!scope[name] && name.startsWith("request")) return;
    const realCancel = original(cancel);
    scope[name] = start;
    scope[cancel] = (/** @type {any} */ id) => void (remove(+id) ? scheduleWake() : realCancel(id));
  };
  const frameLength = 16;
  const nextFrameDue = () => (Math.floor(currentTicks() / frameLength) + 1) * frameLength;
  replace("setTimeout", timerFunction(false), "clearTimeout");
  replace("setInterval", timerFunction(true), "clearInterval");
  replace("requestAnimationFrame", (/** @type {FrameRequestCallback} */ callback) => add(() => callback(currentTicks()), nextFrameDue(), { frame: true }), "cancelAnimationFrame");
  replace("requestIdleCallback", (/** @type {IdleRequestCallback} */ callback) => add(() => callback({ didTimeout: false, timeRemaining: () => 50 }), nextFrameDue(), { frame: true }), "cancelIdleCallback");

  performance.now = currentTicks;
  Object.defineProperty(performance, "timeOrigin", { configurable: true, enumerable: true, get: () => dateAtZero });
  if (scope.Event) {
    stampEvents(ticksAt);
    keepVueInRealTime(real.now);
  }
  real.Date.now = currentDate;
  scope.Date = real.Date.prototype.constructor = new Proxy(real.Date, {
    construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [currentDate()], newTarget),
    apply: () => new real.Date(currentDate()).toString(),
  });
  const formats = Intl.DateTimeFormat.prototype;
  const { formatToParts } = formats;
  const format = /** @type {() => (date: unknown) => string} */ (Object.getOwnPropertyDescriptor(formats, "format")?.get);
  formats.formatToParts = function (date = currentDate()) {
    return formatToParts.call(this, date);
  };
  Object.defineProperty(formats, "format", {
    get() {
      return (date = currentDate()) => format.call(this)(date);
    },
  });
  if (scope.Temporal) {
    const { Now, Instant } = scope.Temporal;
    Now.instant = () => Instant.fromEpochMilliseconds(currentDate());
    Now.zonedDateTimeISO = (zone = Now.timeZoneId()) => Now.instant().toZonedDateTimeISO(zone);
    for (const kind of ["DateTime", "Date", "Time"]) Now[`plain${kind}ISO`] = (/** @type {any} */ zone) => Now.zonedDateTimeISO(zone)[`toPlain${kind}`]();
  }

  /** Lets promises and the page's scheduler catch up, as they would between two timers. */
  const nextTask = () => new real.Promise((resolve) => {
    real.channel.port1.onmessage = resolve;
    real.channel.port2.postMessage(0);
  });

  /** @param {boolean} running */
  function setRunning(running) {
    ticks = Math.ceil(currentTicks()); // Whole, so that the date of a paused clock is exact.
    runningSince = running ? real.ticks() : undefined;
    recordPace();
    waiting.forEach(setPlaceholder);
    scheduleWake();
  }

  /** @param {ClockState} state */
  function set({ now, realNow, running, fixed }) {
    setRunning(running);
    fixedDate = fixed;
    dateAtZero = now + (running ? real.now() - realNow : 0) - ticks;
  }

  /**
   * @param {number} ms
   * @param {boolean} [jump] whether all the time passes before the first timer fires
   */
  async function runFor(ms, jump) {
    const wasRunning = runningSince !== undefined;
    setRunning(false);
    const end = ticks + ms;
    const canYield = !scope.matchMedia?.("(scripting: none)").matches;
    if (canYield) await nextTask();
    for (let timer, frames = 0; (timer = earliest()) && timer.due <= end; ) {
      nesting = timer.instant ? nesting + 1 : 0;
      if (jump) timer.due = end; // An interval's next period starts here.
      ticks = Math.max(ticks, timer.due);
      recordPace();
      fireTimer(timer);
      await (timer.frame && ++frames % 64 ? undefined : nextTask());
    }
    nesting = 0;
    ticks = end;
    setRunning(wasRunning);
  }

  const placeholderIDs = () => new Set([...waiting.values()].map((timer) => timer.placeholder));

  Object.defineProperty(scope, "_bilobaClock", { value: { set, runFor, placeholderIDs } });
  set(initial);
  return scope._bilobaClock;
}

/**
 * Makes Event.timeStamp what the fake performance.now was when the event was created.
 * @param {(realTicks: number) => number} ticksAt
 */
function stampEvents(ticksAt) {
  const realStamp = /** @type {() => number} */ (Object.getOwnPropertyDescriptor(Event.prototype, "timeStamp")?.get);
  /** @type {WeakMap<Event, number>} */
  const stamps = new WeakMap();
  Object.defineProperty(Event.prototype, "timeStamp", {
    get() {
      if (!stamps.has(this)) stamps.set(this, ticksAt(realStamp.call(this)));
      return stamps.get(this);
    },
  });
}

/**
 * Vue 3 skips a listener unless the event's date, which it keeps in event._vts, is later than
 * listener.attached. Under a clock that is paused or was set back it never is, so both get real dates.
 * @param {() => number} realNow
 */
function keepVueInRealTime(realNow) {
  let last = 0;
  const later = () => (last = Math.max(realNow(), last) + 0.001);
  Object.defineProperty(Event.prototype, "_vts", {
    configurable: true,
    set() {
      Object.defineProperty(this, "_vts", { value: later(), writable: true, configurable: true });
    },
  });
  EventTarget.prototype.addEventListener = new Proxy(EventTarget.prototype.addEventListener, {
    apply(target, self, args) {
      const listener = args[1];
      if (typeof listener === "function" && typeof listener.attached === "number" && `${listener}`.includes("._vts")) listener.attached = later();
      return Reflect.apply(target, self, args);
    },
  });
}
