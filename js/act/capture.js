// Pointer capture. Chrome grants it only to a real pointer that is down, so while a synthetic one is
// down the three methods for it are replaced.

import { members, native } from "../core/builtins.js";
import { send } from "./events.js";

/** @import { PointerState } from "./events.js" */

const prototype = /** @type {Record<string, any>} */ (Element.prototype);

/** A pointer that is down, and the element that has captured it. Call end when it is up. */
export class Capture {
  /**
   * What the page has asked for. It takes effect before the pointer's next event.
   * @type {Element | null}
   */
  pending = null;
  /** @type {Element | null} */
  holder = null;
  /**
   * A control that has captured the pointer by itself, as a slider does.
   * @type {Element | null}
   */
  byBrowser = null;

  /** @param {number} pointerId */
  constructor(pointerId) {
    /** @type {Record<string, (element: Element) => unknown>} */
    const methods = {
      setPointerCapture: (element) => void (this.pending = element),
      releasePointerCapture: (element) => void (this.pending === element && (this.pending = null)),
      hasPointerCapture: (element) => this.pending === element,
    };
    /** @type {Record<string, any>} */
    const originals = {};
    let down = true;
    for (const name in methods) {
      const original = (originals[name] = prototype[name]);
      prototype[name] = /** @this {Element} */ function (/** @type {any[]} */ ...args) {
        return down && +args[0] === pointerId && members(this).isConnected ? methods[name](this) : native.apply(original, this, args);
      };
    }
    this.end = () => {
      if (down) for (const name in methods) prototype[name] = originals[name];
      down = false;
    };
  }

  /**
   * Makes what the page has asked for take effect.
   * @param {PointerState} state
   * @param {(element: Element) => Promise<void>} [enter] moves the pointer over an element that takes the capture
   */
  async update(state, enter) {
    const { holder } = this;
    const next = members(this.pending)?.isConnected ? this.pending : this.byBrowser;
    if (next === holder) return;
    this.holder = next;
    const init = { ...state, cancelable: false, movementX: 0, movementY: 0 };
    if (holder) await send(members(holder).isConnected ? holder : /** @type {any} */ (document), "lostpointercapture", init);
    if (!next) return;
    await enter?.(next);
    await send(next, "gotpointercapture", init);
  }

  /**
   * Gives up the capture, as lifting the pointer does.
   * @param {PointerState} state
   */
  release(state) {
    this.pending = this.byBrowser = null;
    return this.update(state);
  }
}
