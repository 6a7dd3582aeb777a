// What assistive technology is told of an element besides its role and name.

/** @type {(element: Element, name: string) => string | null} getAttribute, even where a form's field hides it */
const ariaAttribute = Function.prototype.call.bind(Element.prototype.getAttribute);

/** @type {Map<Function, Map<any, any>> | null} */
let ariaCaches = null;

/** Forgets what was learnt of the page, which may have changed since the last command. */
function resetAriaCaches() {
  ariaCaches = null;
}

/**
 * Calls compute(key) once per command.
 * @template K, V
 * @param {(key: K) => V} compute
 * @param {K} key
 * @returns {V}
 */
function ariaCached(compute, key) {
  ariaCaches ??= new native.Map();
  let cache = ariaCaches.get(compute);
  if (!cache) ariaCaches.set(compute, (cache = new native.Map()));
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = compute(key)));
  return value;
}

/**
 * An attribute that holds a keyword, in lower case, or "".
 * @param {Element} element
 * @param {string} name
 */
function ariaKeyword(element, name) {
  const value = ariaAttribute(element, name);
  return value ? trim(value).toLowerCase() : "";
}

/**
 * The elements that an attribute lists by id, or that a script gave to its reflecting property.
 * @param {Element} element
 * @param {"aria-labelledby" | "aria-owns"} name
 * @returns {ArrayLike<Element>}
 */
function ariaReferences(element, name) {
  const ids = ariaAttribute(element, name);
  if (ids === null) return [];
  if (!ids) return (name === "aria-labelledby" && element.ariaLabelledByElements) || [];
  const root = /** @type {Document} */ (element.getRootNode());
  return /** @type {Element[]} */ (filter(map(split(ids, /\s+/), (id) => root.getElementById?.(id)), (found) => found));
}

/**
 * Whether the element is left out of the accessibility tree. Its size and position do not count.
 * @param {Element} element
 * @returns {boolean}
 */
function hiddenFromAccessibility(element) {
  return !ariaRendered(element) || !!ariaSilencer(element);
}

/**
 * @param {Element} element
 * @returns {boolean}
 */
function ariaRendered(element) {
  if (element.checkVisibility({ visibilityProperty: true })) return true;
  if (element.localName === "area") {
    const name = "#" + (element.closest("map")?.name ?? "");
    return !!first(queryIn(element.getRootNode(), "img[usemap]"), (image) => ariaAttribute(image, "usemap") === name && ariaRendered(image));
  }
  return native.style(element).visibility === "visible" && ariaDisplayed(element);
}

/**
 * Whether the element has a box, or is shown without one of its own.
 * @param {Element} element
 * @returns {boolean}
 */
function ariaDisplayed(element) {
  if (element.checkVisibility()) return true;
  const { display } = native.style(element); // "" outside the flat tree
  const parent = renderedParent(element);
  if (!parent || !display || display === "none") return false;
  if (display !== "contents" && !element.matches("select option, select optgroup, canvas *")) return false;
  return !ariaFoldedAway(element, parent) && ariaDisplayed(parent);
}

/**
 * Whether a parent that is shown keeps this child from being so.
 * @param {Node} child
 * @param {Element} parent
 */
function ariaFoldedAway(child, parent) {
  if (parent.localName !== "details") return native.style(parent).contentVisibility === "hidden";
  return ariaAttribute(parent, "open") === null && child !== parent.querySelector(":scope > summary");
}

/**
 * What keeps the element from assistive technology although it may be rendered.
 * @param {Element} element
 * @returns {"aria-hidden" | "inert" | ""} what lies behind a modal dialog is inert
 */
function ariaSilencer(element) {
  // Chrome does not let a page hide all of itself.
  if (ariaKeyword(element, "aria-hidden") === "true" && element.localName !== "body" && element.localName !== "html") return "aria-hidden";
  const parent = renderedParent(element);
  const inherited = parent ? ariaCached(ariaSilencer, parent) : ariaCached(topModalDialog, document) ? "inert" : "";
  if (inherited === "aria-hidden") return inherited;
  if (ariaAttribute(element, "inert") !== null) return "inert";
  return inherited && element === ariaCached(topModalDialog, document) ? "" : inherited;
}

/**
 * The DOM does not list the top layer, but the topmost modal dialog holds the focus if anything
 * does, and its backdrop takes every hit. Both clues also lead into shadow roots.
 * @param {Document} page
 * @returns {Element | null}
 */
function topModalDialog(page) {
  const isModal = (/** @type {Element} */ e) => e.localName === "dialog" && e.matches(":modal");
  const focused = closest(focusedElement(), isModal);
  if (focused) return focused;
  let hit = page.elementFromPoint(0, 0);
  for (let inner; (inner = hit?.shadowRoot?.elementFromPoint(0, 0)) && inner !== hit; ) hit = inner;
  const open = queryIn(page, "dialog:modal");
  return closest(hit, isModal) ?? open[open.length - 1] ?? null;
}

/**
 * A state in its native or its ARIA form, or undefined where the element has no such state.
 * @param {Element} element
 * @param {"checked" | "disabled" | "expanded" | "pressed" | "selected" | "level"} state
 * @returns {boolean | "mixed" | number | undefined}
 */
function ariaState(element, state) {
  const role = roleOf(element);
  const tag = element.localName;
  const said = ariaKeyword(element, "aria-" + state);
  const flag = said && said !== "undefined" ? said !== "false" : undefined;
  switch (state) {
    case "checked": {
      const input = /** @type {HTMLInputElement} */ (element);
      const mixable = role === "checkbox" || role === "menuitemcheckbox";
      if (tag === "input" && (input.type === "checkbox" || input.type === "radio")) return mixable && input.indeterminate ? "mixed" : input.checked;
      if (said === "mixed" && mixable) return "mixed";
      if (mixable || /^(radio|menuitemradio|switch)$/.test(role)) return said !== "mixed" && !!flag;
      if (role !== "option" && role !== "treeitem") return undefined;
      return said === "mixed" ? said : flag;
    }
    case "disabled":
      return !!disabledBy(element) || !!closest(element, (e) => ariaKeyword(e, "aria-disabled") === "true" || (e.localName === "select" && e.matches(":disabled")));
    case "expanded":
      return nativelyExpanded(element, role) ?? flag ?? popoverExpanded(element);
    case "pressed":
      if (role !== "button") return undefined;
      return said === "mixed" ? said : flag;
    case "selected":
      if (tag === "option") return /** @type {HTMLOptionElement} */ (element).selected;
      if (role === "option" || role === "tab" || role === "treeitem") return !!flag;
      return /^(row|gridcell|columnheader|rowheader)$/.test(role) ? flag : undefined;
    case "level":
      return ariaLevel(element, role, +said);
  }
}

/**
 * @param {Element} element
 * @param {string} role
 */
function nativelyExpanded(element, role) {
  if (element.localName === "select" && role === "combobox") return element.matches(":open");
  const details = element.localName === "summary" ? element.parentElement : element;
  return details?.localName === "details" ? ariaAttribute(details, "open") !== null : undefined;
}

/** @param {Element} element */
function popoverExpanded(element) {
  return /** @type {HTMLButtonElement} */ (element).popoverTargetElement?.matches(":popover-open");
}

/**
 * @param {Element} element
 * @param {string} role
 * @param {number} stated its aria-level
 */
function ariaLevel(element, role, stated) {
  if (!/^(heading|listitem|treeitem|row|comment)$/.test(role)) return undefined;
  if (stated >= 1) return stated | 0;
  if (role === "heading") return /^h[1-6]$/.test(element.localName) ? +element.localName[1] : 2;
  if (role !== "listitem" && role !== "treeitem") return undefined;
  let level = role === "treeitem" ? 1 : 0;
  for (let e = renderedParent(element); e && roleOf(e) !== "tree"; e = renderedParent(e)) {
    if (roleOf(e) === (role === "treeitem" ? "group" : "list")) level++;
  }
  return level || 1;
}
