// Synthetic pointer input: the events of a real gesture, in one task.

/**
 * @typedef {object} Gesture
 * @property {number} [button] 0 left, 1 middle, 2 right
 * @property {number} [clicks]
 * @property {{x: number, y: number}} [at] from the element's top left corner; the centre if absent
 * @property {number} [modifiers] the DevTools bits: Alt 1, Ctrl 2, Meta 4, Shift 8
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
function pointerAt(element, { at, modifiers = 0 }) {
  const box = boxOf(element);
  const clientX = box.left + (at ? at.x : box.width / 2);
  const clientY = box.top + (at ? at.y : box.height / 2);
  return {
    bubbles: true, cancelable: true, composed: true, view: window,
    clientX, clientY, screenX: clientX, screenY: clientY,
    altKey: !!(modifiers & 1), ctrlKey: !!(modifiers & 2), metaKey: !!(modifiers & 4), shiftKey: !!(modifiers & 8),
    pointerId: 1, pointerType: "mouse", isPrimary: true,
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
 * @param {boolean} [withMouse]
 */
function movePointer(element, state, withMouse = true) {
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
  if (withMouse) fireMouse(element, "mousemove", state);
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
 * @returns {{withMouse: boolean, allowed: boolean}} whether pointerdown let mouse events follow, and mousedown its default
 */
function press(element, state) {
  const held = { ...state, buttons: [1, 4, 2][state.button ?? 0], pressure: 0.5 };
  const withMouse = firePointer(element, "pointerdown", { ...held, detail: 0 });
  const allowed = withMouse && fireMouse(element, "mousedown", held);
  if (allowed) focusByPress(element);
  return { withMouse, allowed };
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
    const { withMouse } = press(element, state);
    if (button === 2) firePointer(element, "contextmenu", { ...state, buttons: 2 });
    release(element, state, withMouse);
    firePointer(element, button ? "auxclick" : "click", state);
    if (detail === 2) fireMouse(element, "dblclick", state);
  }
}

/**
 * A tap: touch events, then the mouse events that a browser adds for pages that know no others.
 * @param {Element} element
 * @param {Gesture} gesture
 */
function tap(element, gesture) {
  const state = { ...pointerAt(element, gesture), pointerId: 2, pointerType: "touch" };
  const { clientX, clientY } = state;
  const touch = new Touch({ identifier: 0, target: element, clientX, clientY, pageX: clientX + scrollX, pageY: clientY + scrollY });
  /** @type {(type: string, touches: Touch[]) => boolean} */
  const fireTouch = (type, touches) => fire(element, new TouchEvent(type, { ...state, touches, targetTouches: touches, changedTouches: [touch] }));
  firePointer(element, "pointerover", state);
  const withMouse = firePointer(element, "pointerdown", { ...state, buttons: 1, pressure: 0.5 });
  const started = fireTouch("touchstart", [touch]);
  firePointer(element, "pointerup", state);
  firePointer(element, "pointerout", state);
  if (!fireTouch("touchend", []) || !started) return;
  if (withMouse) {
    fireMouse(element, "mousemove", state);
    if (fireMouse(element, "mousedown", { ...state, buttons: 1, detail: 1 })) focusByPress(element);
    fireMouse(element, "mouseup", { ...state, detail: 1 });
  }
  firePointer(element, "click", { ...state, detail: 1 });
}

/**
 * A turn of the wheel: the event, and unless it is cancelled, the nearest scroller that can move.
 * @param {Element} element
 * @param {number} deltaX
 * @param {number} deltaY
 */
function wheel(element, deltaX, deltaY) {
  const state = pointerAt(element, {});
  movePointer(element, state);
  if (!fire(element, new WheelEvent("wheel", { ...state, deltaX, deltaY }))) return;
  /** @type {(scroller: Element, x: boolean, y: boolean) => boolean} */
  const scrolled = (scroller, x, y) => {
    const { scrollLeft, scrollTop } = scroller;
    scroller.scrollBy({ left: x ? deltaX : 0, top: y ? deltaY : 0, behavior: "instant" });
    return scroller.scrollLeft !== scrollLeft || scroller.scrollTop !== scrollTop;
  };
  const scrolls = /auto|scroll/;
  const inner = closest(element, (e) => scrolled(e, scrolls.test(native.style(e).overflowX), scrolls.test(native.style(e).overflowY)));
  if (!inner && document.scrollingElement) scrolled(document.scrollingElement, true, true);
}

/** @param {Element} element */
function isUsable(element) {
  return isVisible(element) && !disabledBy(element);
}

/**
 * Clicks until Chrome's download limit is reached, and pins the rest.
 * @param {ArrayLike<Element>} elements
 * @param {number} downloadBudget
 * @returns {number} how many are left
 */
function clickAll(elements, downloadBudget) {
  const limit = downloadsRequested + downloadBudget;
  pinned = filter(elements, (element) => {
    if (downloadsRequested >= limit) return true;
    if (isUsable(element)) click(element, {});
    return false;
  });
  return pinned.length;
}
