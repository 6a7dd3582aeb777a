// The part of a name that comes from content: text, children and what CSS generates.

/**
 * @param {Element} element
 * @param {NameWalk} walk
 * @param {boolean} [invisible] whether only descendants that make themselves visible count
 * @returns {string}
 */
function contentText(element, walk, invisible) {
  const closed = element.localName === "details";
  const children = renderedChildren(element);
  let text = "";
  for (let i = 0, count = children.length; i < count; i++) {
    const child = children[i];
    if (closed && ariaFoldedAway(child, element)) continue;
    if (child.nodeType === 3) text += invisible ? "" : child.nodeValue;
    else if (isElement(child) && !ariaOwner(child)) text += childElementText(child, walk);
  }
  if (!invisible) text = generatedText(element, "::before") + text + generatedText(element, "::after");
  const owned = ariaReferences(element, "aria-owns");
  for (let i = 0; i < owned.length; i++) if (ariaOwner(owned[i]) === element) text += " " + childElementText(owned[i], walk);
  return text;
}

/**
 * @param {Element} child
 * @param {NameWalk} walk
 * @returns {string}
 */
function childElementText(child, walk) {
  if (walk.seen.has(child)) return " ";
  switch (child.localName) {
    case "script": case "style": case "template": case "noscript": case "title": case "desc": case "defs": case "metadata": return "";
  }
  const silenced = ariaKeyword(child, "aria-hidden") === "true" || ariaAttribute(child, "inert") !== null;
  const style = native.style(child);
  const display = style.display;
  const gap = child.localName === "br" || child.localName === "wbr" || !runsOn(display) ? " " : "";
  const invisible = style.visibility !== "visible";
  if ((silenced || invisible || display === "none") && !(walk.rootHidden ??= rootHiddenFromName(walk.root))) {
    if (display === "none") return "";
    return silenced ? gap : gap + contentText(child, walk, true) + gap;
  }
  return gap + textAlternative(child, walk, true) + gap;
}

/**
 * Being behind a dialog does not count, or an icon's hidden text would join the name meanwhile.
 * @param {Element} root
 */
function rootHiddenFromName(root) {
  return !ariaRendered(root) || ariaKeyword(root, "aria-hidden") === "true";
}

/**
 * Whether a box's text joins its neighbours' without a space.
 * @param {string} display
 */
function runsOn(display) {
  return display === "inline" || display === "ruby";
}

/**
 * The element that has adopted this one by aria-owns.
 * @param {Element} element
 */
function ariaOwner(element) {
  return ariaAttribute(element, "id") ? ariaCached(ownersByElement, element.getRootNode()).get(element) : undefined;
}

/** @param {Node} root */
function ownersByElement(root) {
  /** @type {Map<Element, Element>} */
  const index = new native.Map();
  map(queryIn(root, "[aria-owns]"), (owner) =>
    map(ariaReferences(owner, "aria-owns"), (owned) => index.has(owned) || owned.contains(owner) || index.set(owned, owner)));
  return index;
}

/**
 * @param {Element} element
 * @param {"::before" | "::after"} pseudo
 */
function generatedText(element, pseudo) {
  const style = native.style(element, pseudo);
  const content = style.content;
  if (!content || content === "none" || content === "normal" || style.display === "none" || style.visibility !== "visible") return "";
  const { text, alternative } = ariaCached(parseCSSContent, content);
  return (text && alternative) || !runsOn(style.display) ? " " + text + " " : text;
}

/**
 * The strings of a computed content value, or those of its alternative text after a slash.
 * Chrome has resolved attr() by now. Images and counters give no text, and quotes are English.
 * @param {string} content
 */
function parseCSSContent(content) {
  const token = /"((?:[^"\\]|\\.)*)"|[()/]|(?<!no-)(?:open|close)-quote/gs;
  let text = "";
  let alternative = false;
  for (let depth = 0, found; (found = token.exec(content)); ) {
    if (found[0] === "(") depth++;
    else if (found[0] === ")") depth--;
    else if (depth) continue;
    else if (found[0] === "open-quote") text += "“";
    else if (found[0] === "close-quote") text += "”";
    else if (found[0] !== "/") text += found[1].replace(/\\(?:([\da-f]{1,6}) ?|(.))/gis, (_, hex, plain) => plain ?? String.fromCodePoint(+("0x" + hex)));
    else {
      text = "";
      alternative = true;
    }
  }
  return { text, alternative };
}
