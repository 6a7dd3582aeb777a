// Synthetic pointer input: the events of a real gesture, in one task.

/**
 * @typedef {object} Gesture
 * @property {number} [button] 0 left, 1 middle, 2 right
 * @property {number} [clicks]
 * @property {{x: number, y: number}} [at] from the element's top left corner; the centre if absent
 * @property {number} [modifiers] the DevTools bits: Alt 1, Ctrl 2, Meta 4, Shift 8
 * @property {boolean} [touch]
 */

/** @typedef {PointerEventInit & {clientX: number, clientY: number}} PointerState */

/** @type {Element | null} */
let hovered = null;

/**
 * An element's box. One with display: contents has only its content's.
 * @param {Element} element
 */
function boxOf(element) {
  const box = element.getBoundingClientRect();
  return hasExtent(box) ? box : contentBox(element);
}

/**
 * @param {Element} element
 * @param {Gesture} gesture
 * @returns {PointerState}
 */
function pointerAt(element, { at, modifiers = 0, touch }) {
  const box = boxOf(element);
  const clientX = box.left + (at ? at.x : box.width / 2);
  const clientY = box.top + (at ? at.y : box.height / 2);
  return {
    bubbles: true, cancelable: true, composed: true, view: window,
    clientX, clientY, screenX: clientX, screenY: clientY,
    altKey: !!(modifiers & 1), ctrlKey: !!(modifiers & 2), metaKey: !!(modifiers & 4), shiftKey: !!(modifiers & 8),
    pointerId: 1, pointerType: touch ? "touch" : "mouse", isPrimary: true,
  };
}

/**
 * @param {Element} element
 * @param {string} type
 * @param {PointerEventInit} init
 */
function firePointer(element, type, init) {
  return fire(element, new native.PointerEvent(type, init));
}

/**
 * @param {Element} element
 * @param {string} type
 * @param {MouseEventInit} init
 */
function fireMouse(element, type, init) {
  return fire(element, new native.MouseEvent(type, init));
}

/**
 * @param {Element | null} element
 * @returns {Element[]} the element and its ancestors, innermost first
 */
function lineage(element) {
  const chain = [];
  for (; element; element = renderedParent(element)) chain[chain.length] = element;
  return chain;
}

/**
 * Moves the pointer from the element that it was last over.
 * @param {Element} element
 * @param {PointerState} state
 */
function movePointer(element, state) {
  const previous = hovered?.isConnected ? hovered : null;
  if (previous !== element) {
    hovered = element;
    const left = lineage(previous);
    const entered = lineage(element);
    while (left.length && left[left.length - 1] === entered[entered.length - 1]) {
      left.length--;
      entered.length--;
    }
    const local = { ...state, bubbles: false, cancelable: false, composed: false };
    for (const [kind, send] of /** @type {const} */ ([["pointer", firePointer], ["mouse", fireMouse]])) {
      if (previous) send(previous, kind + "out", { ...state, relatedTarget: element });
      for (const e of left) send(e, kind + "leave", { ...local, relatedTarget: element });
      send(element, kind + "over", { ...state, relatedTarget: previous });
      for (let i = entered.length; i--; ) send(entered[i], kind + "enter", { ...local, relatedTarget: previous });
    }
  }
  firePointer(element, "pointermove", { ...state, button: -1 });
  fireMouse(element, "mousemove", state);
}

/**
 * Moves the focus as a press does: to the nearest focusable ancestor, or else to nowhere.
 * @param {Element} element
 */
function focusByPress(element) {
  const before = focusedElement();
  const taker = closest(element, (e) => {
    const candidate = /** @type {HTMLElement} */ (e);
    if (e === before) return true;
    if (candidate.tabIndex < 0 && !e.hasAttribute("tabindex") && !candidate.isContentEditable && !e.shadowRoot?.delegatesFocus) return false;
    candidate.focus?.(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: false }));
    return focusedElement() !== before;
  });
  if (!taker) before?.blur();
}

/**
 * @param {Element} element
 * @param {PointerState} state with the button
 * @returns {boolean} whether mouse events go with the pointer events, which pointerdown may refuse
 */
function press(element, state) {
  const held = { ...state, buttons: [1, 4, 2][state.button ?? 0], pressure: 0.5 };
  const withMouse = firePointer(element, "pointerdown", { ...held, detail: 0 });
  if (withMouse && fireMouse(element, "mousedown", held)) focusByPress(element);
  return withMouse;
}

/**
 * @param {Element} element
 * @param {PointerState} state with the button
 * @param {boolean} withMouse
 */
function release(element, state, withMouse) {
  firePointer(element, "pointerup", { ...state, detail: 0 });
  if (withMouse) fireMouse(element, "mouseup", state);
}

/**
 * @param {Element} element
 * @param {Gesture} gesture
 * @param {() => Element | undefined} [again] finds the element anew, should hovering redraw it
 */
function click(element, gesture, again) {
  const { button = 0, clicks = 1 } = gesture;
  const over = pointerAt(element, gesture);
  movePointer(element, over);
  if (!element.isConnected) element = again?.() ?? element;
  for (let detail = 1; detail <= clicks; detail++) {
    const state = { ...over, button, detail };
    const withMouse = press(element, state);
    if (button === 2) firePointer(element, "contextmenu", { ...state, buttons: 2 });
    release(element, state, withMouse);
    firePointer(element, button ? "auxclick" : "click", state);
    if (detail === 2) fireMouse(element, "dblclick", state);
  }
}

/**
 * The elements that ClickEach has yet to click, when it had to pause for Chrome's download limit.
 * @type {Element[]}
 */
let unclicked = [];

/**
 * @param {ArrayLike<Element>} elements
 * @param {number} downloadBudget
 * @returns {number} how many are left
 */
function clickAll(elements, downloadBudget) {
  const limit = downloadsRequested + downloadBudget;
  unclicked = filter(elements, (element) => {
    if (downloadsRequested >= limit) return true;
    if (isVisible(element) && !disabledBy(element)) click(element, {});
    return false;
  });
  return unclicked.length;
}
