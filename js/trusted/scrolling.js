// Whether something around an element may be scrolling, or has scrolled without the page being told yet.

import { first, globals, map, members, native } from "../core/builtins.js";
import { focusedElement, selfAndAncestors } from "../dom/tree.js";
import { fitsViewport, showsEnough } from "./view.js";

/** How many ms a smooth scroll may take to show. */
const startTime = 120;

/**
 * When something last happened that may begin a smooth scroll, as a time from native.now. A scroll that is
 * plain, or that follows the focus, is smooth only in a scroller with scroll-behavior: smooth.
 */
const prompts = { smooth: -Infinity, plain: -Infinity, focus: -Infinity, key: -Infinity };

/** @type {ProxyHandler<Function>} */
const noting = {
  apply(target, self, args) {
    const behavior = args[0]?.behavior;
    if (behavior !== "instant") prompts[behavior === "smooth" ? "smooth" : "plain"] = native.now();
    return native.apply(target, self, args);
  },
};
for (const owner of /** @type {Record<string, any>[]} */ ([window, Element.prototype])) {
  for (const name of ["scroll", "scrollTo", "scrollBy", "scrollIntoView"]) if (owner[name]) owner[name] = new Proxy(owner[name], noting);
}
for (const name of ["scrollTop", "scrollLeft"]) {
  Object.defineProperty(Element.prototype, name, { set: /** @type {any} */ (new Proxy(/** @type {Function} */ (native.descriptor(Element.prototype, name)?.set), noting)) });
}
globals.navigation?.addEventListener("navigate", () => (prompts.plain = native.now()));
native.listen("load", () => location.hash && (prompts.plain = native.now()));
native.listen("focusin", () => (prompts.focus = native.now()), true);

/** @type {KeyboardEvent | undefined} the latest key that can scroll */
let key;
native.listen("keydown", (event) => {
  if (!event.isTrusted || !/^(Page|Arrow|Home|End| )/.test(event.key)) return;
  if (!/^Page/.test(event.key) && members(/** @type {Element} */ (event.composedPath()[0])).matches?.(":read-write")) return;
  key = event;
  prompts.key = native.now();
}, true);

/** @type {WeakMap<Element, string>} the offsets at which each scroller last came to rest */
const rests = new WeakMap();

/** @param {Element} element */
const offsetsOf = (element) => members(element).scrollLeft + "," + members(element).scrollTop;

/** How many scrolls have ended, outside shadow roots. */
export let scrollsEnded = 0;

native.listen("scrollend", ({ target, isTrusted }) => {
  const scroller = target === document ? document.scrollingElement : /** @type {Element} */ (target);
  if (!isTrusted || !scroller) return;
  rests.set(scroller, offsetsOf(scroller));
  scrollsEnded++;
}, true);

/**
 * Gives the function to call a frame later, which notes the scrollers around the element that have stayed in place.
 * The window is not told when one in a shadow root comes to rest.
 * @param {Element} element
 */
export function watchScrolling(element) {
  const before = map(selfAndAncestors(element), (e) => ({ e, offsets: offsetsOf(e) }));
  return () => void map(before, ({ e, offsets }) => offsetsOf(e) === offsets && rests.set(e, offsets));
}

function focusIsOutOfView() {
  const focused = focusedElement();
  return !!focused && focused !== document.body && !(fitsViewport(focused) && showsEnough(focused));
}

/**
 * Whether a smooth scroll may have been asked for that has not moved anything yet.
 * @param {Element[]} path an element and its ancestors
 */
export function mayStartScrolling(path) {
  const since = native.now() - startTime;
  const smooth = prompts.smooth > since || (prompts.key > since && !key?.defaultPrevented);
  if (!smooth && prompts.plain <= since && prompts.focus <= since) return false;
  return !!first(path, (e) => {
    if (!smooth && native.style(e).scrollBehavior !== "smooth") return false;
    const { scrollHeight, clientHeight, scrollWidth, clientWidth } = members(e);
    return scrollHeight > clientHeight || scrollWidth > clientWidth;
  }) && (smooth || prompts.plain > since || focusIsOutOfView());
}

/** @param {Element[]} path an element and its ancestors */
export function mayScroll(path) {
  return !!first(path, (e) => offsetsOf(e) !== (rests.get(e) ?? "0,0")) || mayStartScrolling(path);
}
