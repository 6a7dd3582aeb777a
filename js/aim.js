// The page's part in trusted input: where to press, and whether the press arrived.

/** @typedef {{x: number, y: number}} Point */

/**
 * @param {Element} element
 * @param {ScrollLogicalPosition} where
 */
function reveal(element, where) {
  const boxed = element.getClientRects().length ? element : (first(queryIn(element, "*"), isVisible) ?? renderedParent(element));
  boxed?.scrollIntoView({ block: where, inline: where, behavior: "instant" });
}

/** An element has to stay put for longer than one frame of a script's animation. */
const stillness = 17;

/** An animation that starts later than this is not waited for. */
const startsSoon = 1000;

/**
 * @param {Element} element
 * @param {number} deadline by native.now
 */
async function holdStill(element, deadline) {
  const place = () => native.quote(boxOf(element));
  for (let before = place(); ; ) {
    const waited = pause(stillness), since = document.timeline.currentTime;
    await nextFrame();
    await waited;
    const now = place();
    if (now === before && !isAboutToMove(element, document.timeline.currentTime === since)) return;
    if (native.now() > deadline) throw new Problem("moving", element);
    before = now;
  }
}

/**
 * An animation shows no movement until a frame or two after it was started. On a busy machine its
 * start can lie ahead of the page's time, and that time can stand still for a frame.
 * @param {Element} element
 * @param {boolean} timeStood
 */
function isAboutToMove(element, timeStood) {
  return closest(element, (e) => first(e.getAnimations(), ({ pending, playState, playbackRate, currentTime: time }) => {
    if (pending) return true;
    if (playState !== "running" || playbackRate === 0 || typeof time !== "number") return false;
    return timeStood || (time > -startsSoon && time < stillness);
  }));
}

/**
 * Whether a press on hit counts as one on the element: it is inside it, or is its label.
 * @param {Element | null} hit
 * @param {Element} element
 */
function reaches(hit, element) {
  return !!closest(hit, (e) => e === element || (e.localName === "label" && /** @type {HTMLLabelElement} */ (e).control === element));
}

/**
 * Points of the element inside the viewport, the most natural first.
 * @param {Element} element
 * @param {Point} [at]
 */
function pointsOn(element, at) {
  const box = boxOf(element);
  if (at) return [{ x: box.left + at.x, y: box.top + at.y }];
  /** @type {Point[]} */
  const points = [];
  const lines = element.getClientRects();
  for (const fractions of [[0.5], [0.5, 0.25, 0.75, 0.05, 0.95]]) {
    for (const line of lines.length ? filter(lines, (_, i) => i < 4) : [box]) {
      const left = Math.max(line.left, 0), right = Math.min(line.right, innerWidth);
      const top = Math.max(line.top, 0), bottom = Math.min(line.bottom, innerHeight);
      if (left > right || top > bottom) continue;
      for (const fy of fractions) for (const fx of fractions) push(points, { x: left + (right - left) * fx, y: top + (bottom - top) * fy });
    }
  }
  return points;
}

/**
 * The topmost element at a point. Text in a slot belongs to that slot, not to the shadow host.
 * @param {Point} point
 */
function hitAt({ x, y }) {
  const hit = elementAt(x, y);
  const text = hit?.shadowRoot && first(hit.childNodes, (node) => {
    const box = node.nodeType === 3 && contentBox(node);
    return box && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
  });
  return text ? renderedParent(text) : hit;
}

/**
 * Finds a point at which a press reaches the element, and scrolls as far as that takes.
 * @param {Element} element
 * @param {Point} [at]
 * @returns {Point}
 */
function findPoint(element, at) {
  /** @type {Element | null} */
  let cover = null;
  for (const where of /** @type {const} */ ([null, "center", "end", "start"])) {
    if (where) reveal(element, where);
    for (const point of pointsOn(element, at)) {
      const hit = hitAt(point);
      if (reaches(hit, element)) return point;
      if (where) cover ??= hit;
    }
  }
  if (!cover) throw new Problem("outOfView", element);
  const ignoresPointer = native.style(element).pointerEvents === "none" || closest(element, (e) => e.hasAttribute("inert"));
  throw new Problem(ignoresPointer ? "noPointer" : "covered", element, describeWithText(cover));
}

/**
 * Gives the function that scrolls the element's ancestors back to where they are now.
 * @param {Element} element
 */
function scrollUndoer(element) {
  const scrolls = map(lineage(element), (e) => ({ e, left: e.scrollLeft, top: e.scrollTop }));
  return () => {
    for (const { e, left, top } of scrolls) if (e.scrollLeft !== left || e.scrollTop !== top) e.scrollTo({ left, top, behavior: "instant" });
  };
}

/**
 * findPoint, with the scrolling undone.
 * @param {Element} element
 * @param {Point} [at]
 */
function tryPoint(element, at) {
  const undo = scrollUndoer(element);
  try {
    return findPoint(element, at);
  } finally {
    undo();
  }
}

/**
 * Checks a drag's target before the drag, which may itself put a ghost or an overlay on top.
 * @param {Element} target
 * @param {Element} source
 */
function requireUncovered(target, source) {
  try {
    tryPoint(target);
  } catch (error) {
    const covered = error instanceof Problem && error.outcome.problem === "covered";
    if (covered && !first(pointsOn(target), (point) => reaches(hitAt(point), source))) throw error;
  }
}

/**
 * A point at which a drop reaches the element or, if the drag has covered it all, what lies on top.
 * @param {Element} element
 */
function dropPoint(element) {
  reveal(element, "nearest");
  const undo = scrollUndoer(element);
  try {
    return findPoint(element);
  } catch {
    undo();
    return pointsOn(element)[0];
  }
}

/**
 * Where a point of a frame's viewport lies, from the frame element's top left corner.
 * @param {HTMLElement} frame
 * @param {Point} inner
 */
function offsetInFrame(frame, inner) {
  const { paddingLeft, paddingTop } = native.style(frame);
  const box = boxOf(frame);
  return {
    x: ((inner.x + frame.clientLeft + parseFloat(paddingLeft)) * box.width) / frame.offsetWidth,
    y: ((inner.y + frame.clientTop + parseFloat(paddingTop)) * box.height) / frame.offsetHeight,
  };
}

/**
 * Whether any of the element shows, through every scroller and parent frame.
 * @param {Element} element
 */
function isInViewport(element) {
  if (!isVisible(element)) return false;
  if (scriptsAreOff() || !element.getClientRects().length) return pointsOn(element).length > 0;
  return new native.Promise((resolve) => {
    const observer = new IntersectionObserver(([{ isIntersecting, intersectionRect, boundingClientRect }]) => {
      observer.disconnect();
      const touchesOnly = (boundingClientRect.width && !intersectionRect.width) || (boundingClientRect.height && !intersectionRect.height);
      resolve(isIntersecting && !touchesOnly);
    });
    observer.observe(element);
  });
}

/**
 * @typedef {object} Aim
 * @property {Point} [at]
 * @property {number} patience how many ms the element has to come to rest
 * @property {boolean} [evenDisabled]
 * @property {boolean} [evenCovered] for the end of a drag, where the dragged element is on top
 * @property {string} [guard] the token to send when the press arrives
 * @property {[unknown]} [value] aim at the control that SetValue would change for this value
 */

/**
 * @param {Selector} selector
 * @param {Aim} options
 * @returns {Promise<Point>}
 */
async function aim(selector, options) {
  const deadline = native.now() + options.patience;
  const find = () => {
    resetCaches();
    const element = options.value ? plannedChange(findControl(selector), options.value[0]).control : findOne(selector);
    return options.evenDisabled ? requireVisible(element) : requireUsable(element);
  };
  for (let element = find(); ; ) {
    const box = boxOf(element);
    const inView = box.top >= 0 && box.left >= 0 && box.bottom <= innerHeight && box.right <= innerWidth;
    if (!inView || window !== top) reveal(element, inView ? "nearest" : "center");
    await holdStill(element, deadline);
    const now = find();
    if (now === element) {
      const point = options.evenCovered ? dropPoint(element) : findPoint(element, options.at);
      if (!point) throw new Problem("outOfView", element);
      if (options.guard) guard(element, options.guard);
      return point;
    }
    if (native.now() > deadline) throw new Problem("moving", now);
    element = now;
  }
}

/**
 * Carries a point from a frame's viewport into this document's.
 * @param {Selector} selector the frame's
 * @param {Point} inner
 * @param {Aim} options
 */
async function aimThrough(selector, inner, options) {
  const frame = /** @type {HTMLElement} */ (requireVisible(findOne(selector)));
  const at = offsetInFrame(frame, inner);
  await holdStill(frame, native.now() + options.patience);
  if (options.evenCovered) return pointsOn(frame, at)[0];
  const [{ x, y }] = pointsOn(frame, at);
  if (hitAt({ x, y }) !== frame) scrollBy({ left: x - innerWidth / 2, top: y - innerHeight / 2, behavior: "instant" });
  const point = findPoint(frame, at);
  if (options.guard) guard(null, options.guard);
  return point;
}

const pressEvents = ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "auxclick", "dblclick", "contextmenu", "touchstart", "touchend"];

/**
 * Ends the guard.
 * @type {() => boolean} whether the press is known to have missed
 */
let unguard = () => false;

/**
 * Watches for the next trusted press. One that reaches the element is reported to Go. The page
 * sees nothing of one that misses, so that it can be made again.
 * @param {Element | null} element null in a parent frame, where any press is a miss
 * @param {string} token
 */
function guard(element, token) {
  unguard();
  if (scriptsAreOff()) return;
  let missed = false;
  /** @param {Event} event */
  const watch = (event) => {
    if (!event.isTrusted) return;
    const hit = /** @type {Element} */ (first(event.composedPath(), (node) => /** @type {Node} */ (node).nodeType === 1));
    if (event.type === "pointerdown") {
      if (!missed && element && reaches(hit, element)) {
        signal("act", token);
        unguard();
        return;
      }
      missed = true;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of pressEvents) native.listen(type, watch, { capture: true, passive: false });
  unguard = () => {
    for (const type of pressEvents) native.unlisten(type, watch, true);
    unguard = () => false;
    return true;
  };
}

/** @type {Event | undefined} */
let dragStart;

/** Records whether the coming press starts one of HTML's drags, which Chrome hands to Go. */
function watchDrag() {
  dragStart = undefined;
  native.listen("dragstart", noteDragStart, { capture: true, once: true });
}

/** @param {Event} event */
function noteDragStart(event) {
  dragStart = event;
}

/**
 * Waits until the scrollers around an element have come to rest.
 * @param {Element} element
 */
async function scrollingEnds(element) {
  const offsets = () => join(map(lineage(element), (e) => e.scrollLeft + "," + e.scrollTop), " ");
  for (let before = "", calm = 0, frames = 0; calm < 2 && frames < 120; frames++) {
    await nextFrame();
    calm = offsets() === before ? calm + 1 : 0;
    before = offsets();
  }
}
