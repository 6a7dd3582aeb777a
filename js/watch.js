// Watch: tells Go of each text that a selector's visible matches show, however briefly.

/**
 * @param {Selector} selector
 * @param {string} id
 */
function watch(selector, id) {
  if (watchers.has(id)) return;
  watchers.add(id);
  /** @type {Map<Element, string>} */
  let showing = new native.Map();
  const observed = new WeakSet();
  const observer = new MutationObserver(look);

  /** @param {Node} root */
  function observe(root) {
    if (observed.has(root)) return;
    observed.add(root);
    observer.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });
  }

  // Chrome draws nothing until the style sheets are in, but lays the page out without them if asked.
  const arrived = new WeakSet();
  let drawn = document.readyState === "complete";
  const awaitsStyles = () => !drawn && first(queryIn(document, "link[rel=stylesheet i][href]:not([disabled]), style"), (e) =>
    !arrived.has(e) && (e.localName === "link" || e.textContent?.includes("@import")));

  function look() {
    if (awaitsStyles()) return;
    resetCaches();
    const before = showing;
    showing = new native.Map();
    for (const element of allElements()) if (element.shadowRoot) observe(element.shadowRoot);
    map(filter(findAll(selector), isVisible), (element) => {
      const text = clip(normalise(shownText(element)), 16384);
      showing.set(element, text);
      if (before.get(element) !== text) signal("watch", id + " " + text);
    });
    resetCaches();
  }

  const drawing = () => {
    drawn = true;
    look();
  };
  native.nextFrame(drawing);
  native.listen("load", drawing, true);
  for (const type of ["load", "error"]) {
    document.addEventListener(type, ({ target }) => {
      if (drawn || !target) return;
      arrived.add(target);
      look();
    }, true);
  }

  observe(document);
  // These show an element without a change to the DOM.
  for (const type of ["animationstart", "animationend", "transitionstart", "transitionend", "toggle", "resize"]) native.listen(type, look, true);
  look();
}

reads.watch = ({ selector }, id) => watch(selector, id);
