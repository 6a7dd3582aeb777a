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

  function look() {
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

  observe(document);
  // These show an element without a change to the DOM.
  for (const type of ["load", "animationstart", "animationend", "transitionstart", "transitionend", "toggle", "resize"]) native.listen(type, look, true);
  look();
}

reads.watch = ({ selector }, id) => watch(selector, id);
