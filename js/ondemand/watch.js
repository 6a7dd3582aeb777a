// Watch: tells Go of each text that a selector's visible matches show, however briefly.

import { filter, first, map, members, native, queryIn } from "../core/builtins.js";
import { resetCaches } from "../core/cache.js";
import { reads } from "../core/operations.js";
import { clip } from "../core/problem.js";
import { signal } from "../core/signals.js";
import { isVisible } from "../dom/state.js";
import { normalise, shownText } from "../dom/text.js";
import { allElements } from "../dom/tree.js";
import { findAll } from "../find/select.js";
import { startedWatchers } from "../page/ondemand_state.js";

/** @import { Selector } from "../find/select.js" */

/**
 * @param {Selector} selector
 * @param {string} id
 */
function watch(selector, id) {
  if (startedWatchers.has(id)) return;
  startedWatchers.add(id);
  /** @type {Map<Element, string>} */
  let showing = new native.Map();
  const observed = new WeakSet();
  const observer = new MutationObserver(check);

  /** @param {Node} root */
  function observe(root) {
    if (observed.has(root)) return;
    observed.add(root);
    observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  }

  // Chrome draws nothing until the style sheets have loaded, but would lay the page out without them
  // if asked. Looking before then would report text that is never shown.
  const loadedSheets = new WeakSet();
  let drawn = document.readyState === "complete";
  const awaitsStyles = () => !drawn && first(queryIn(document, "link[rel=stylesheet i][href]:not([disabled]), style"), (e) =>
    !loadedSheets.has(e) && (e.localName === "link" || members(e).textContent?.includes("@import")));

  function check() {
    if (awaitsStyles()) return;
    resetCaches();
    const before = showing;
    showing = new native.Map();
    for (const element of allElements()) {
      const { shadowRoot } = members(element);
      if (shadowRoot) observe(shadowRoot);
    }
    map(filter(findAll(selector), isVisible), (element) => {
      const text = clip(normalise(shownText(element)), 16384);
      showing.set(element, text);
      if (before.get(element) !== text) signal("watch", id + " " + text);
    });
    resetCaches();
  }

  const onFirstDraw = () => {
    drawn = true;
    check();
  };
  native.nextFrame(onFirstDraw);
  native.listen("load", onFirstDraw, true);
  for (const type of ["load", "error"]) {
    document.addEventListener(type, ({ target }) => {
      if (drawn || !target) return;
      loadedSheets.add(target);
      check();
    }, true);
  }

  observe(document);
  // These show an element without a change to the DOM.
  for (const type of ["animationstart", "animationend", "transitionstart", "transitionend", "toggle", "resize"]) native.listen(type, check, true);
  check();
}

reads.watch = ({ selector }, id) => watch(selector, id);
