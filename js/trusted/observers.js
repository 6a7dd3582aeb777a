// Changes that may go on, or that the page will answer in the next frame, when its observers are called.

import { filter, first, globals, map, members, native, pause, push } from "../core/builtins.js";
import { lastActionTime } from "../core/operations.js";
import { maxStepDelay } from "../page/timers.js";

const { construct } = Reflect;
const maxObserved = 300;

/** @type {WeakRef<Element>[]} what the page has given to a ResizeObserver */
let observed = [];
/** @type {WeakMap<Element, string>} the size of each in the latest frame */
const sizes = new WeakMap();

/** @param {Element} element */
function sizeOf(element) {
  const { clientWidth, clientHeight } = members(element);
  return clientWidth + "," + clientHeight;
}

const observedElements = () => /** @type {Element[]} */ (filter(map(observed, (reference) => reference.deref()), (element) => element));

/** The viewport's size when the page was last told of it. */
let viewport = "";
const viewportSize = () => innerWidth + "," + innerHeight;
for (const type of ["load", "resize"]) native.listen(type, () => (viewport = viewportSize()));

/** Gives the function to call a frame later, when the page has been told of the sizes that things have now. */
export function watchSizes() {
  const now = viewportSize(), before = map(observedElements(), (element) => ({ element, size: sizeOf(element) }));
  return () => {
    if (now === viewportSize()) viewport = now;
    map(before, ({ element, size }) => size === sizeOf(element) && sizes.set(element, size));
  };
}

// An observer of Biloba's own could cause the error "ResizeObserver loop", so it listens in on the page's.
globals.ResizeObserver = ResizeObserver.prototype.constructor = new Proxy(ResizeObserver, {
  construct(target, args, newTarget) {
    const given = args[0];
    /** @type {(this: unknown, ...values: any[]) => void} */
    const call = function (...values) {
      map(/** @type {ResizeObserverEntry[]} */ (values[0]), (entry) => sizes.set(entry.target, sizeOf(entry.target)));
      native.apply(given, this, values);
    };
    return construct(target, typeof given === "function" ? [call] : args, newTarget);
  },
});

/** Waits out the task that calls an IntersectionObserver, which a frame queues only after its callbacks have run. */
export async function observersAreCalled() {
  await pause(0);
  await pause(0);
}

/** Until when, as a time from native.now, an observer awaits the frame in which it is first called. */
let firstCallDue = 0;

function expectFirstCall() {
  if (native.now() < firstCallDue) return;
  firstCallDue = native.now() + 500; // A frame out of sight may never be drawn.
  native.nextFrame(() => observersAreCalled().then(() => (firstCallDue = 0)));
}

ResizeObserver.prototype.observe = new Proxy(ResizeObserver.prototype.observe, {
  apply(target, self, args) {
    native.apply(target, self, args);
    expectFirstCall();
    if (sizes.has(args[0]) || observed.length > maxObserved) return;
    sizes.set(args[0], "0,0");
    push(observed, new native.WeakRef(args[0]));
  },
});

/** @type {WeakSet<Element>} what the page has given to an IntersectionObserver, until a screenshot scrolls to it */
export const awaitingView = new WeakSet();

IntersectionObserver.prototype.observe = new Proxy(IntersectionObserver.prototype.observe, {
  apply(target, self, args) {
    native.apply(target, self, args);
    awaitingView.add(args[0]);
    expectFirstCall();
  },
});

/** For how many ms a busy machine may hold up an animation that is under way. */
const maxStall = 250;

/** @type {WeakMap<Node, {at: number, steps: number}>} when each element's style last changed, and how many times in a row */
const restyled = new WeakMap();
let steppedAt = -Infinity, inputAt = -Infinity;
for (const type of ["pointerdown", "pointermove", "keydown"]) native.listen(type, () => (inputAt = native.now()), true);

// This sees an animation whatever drives it, such as a worker's messages or another frame's timer.
new MutationObserver((records) => {
  const at = native.now();
  for (let i = 0; i < records.length && i < 20; i++) {
    const last = restyled.get(records[i].target);
    if (last && at - last.at < 2) continue;
    const steps = last && at - last.at <= (last.steps >= 2 ? maxStall : maxStepDelay) && last.at > inputAt && last.at > lastActionTime ? last.steps + 1 : 0;
    restyled.set(records[i].target, { at, steps });
    if (steps >= 2) steppedAt = at;
  }
}).observe(document, { subtree: true, attributeFilter: ["style"] });

/** Whether the page keeps changing an element's style. */
export const keepsRestyling = () => native.now() - steppedAt < maxStall;

/** Whether the page has yet to hear of a change of size, or an observer has yet to be called. */
export function observersAreDue() {
  if (native.now() < firstCallDue || viewport !== viewportSize() || observed.length > maxObserved) return true;
  observed = filter(observed, (reference) => reference.deref());
  return !!first(observedElements(), (element) => sizes.get(element) !== sizeOf(element));
}
