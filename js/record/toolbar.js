// The recorder's toolbar, in the top document of each tab.

import { newOverlay } from "../locate/overlay.js";
import { send } from "./channel.js";

const style = `
  .bar {
    position: fixed; left: 50%; bottom: 12px; translate: -50%; box-sizing: border-box; width: min(680px, 100vw - 16px); padding: 6px 8px; pointer-events: auto;
    border: 1px solid light-dark(#c4ccd4, #59636e); border-radius: 10px; box-shadow: 0 4px 16px #0004; user-select: none; cursor: default;
    background: light-dark(#fff, #1c2128); color: light-dark(#1f2328, #f0f3f6);
  }
  .bar.top { top: 12px; bottom: auto; }
  .row { display: flex; flex-wrap: wrap; gap: 4px 6px; align-items: center; }
  .title { flex: 1; font-weight: 600; white-space: nowrap; }
  .title::before { content: ""; display: inline-block; width: 9px; height: 9px; margin: 0 7px 0 3px; border-radius: 50%; background: #e5484d; }
  .button { padding: 2px 9px; border: 1px solid light-dark(#c4ccd4, #59636e); border-radius: 6px; background: light-dark(#f6f8fa, #2a313c); white-space: nowrap; cursor: pointer; }
  .button:hover { border-color: #2f81f7; }
  .button.on { border-color: #0969da; background: #0969da; color: #fff; }
  .button.finish { border-color: #1a7f37; background: #1a7f37; color: #fff; font-weight: 600; }
  .lines { height: 36px; margin: 5px 3px 0; overflow: hidden; font: 11.5px/18px ui-monospace, monospace; color: light-dark(#59636e, #aeb7c2); }
  .line { overflow: hidden; white-space: pre; text-overflow: ellipsis; }
  .line:last-child { color: light-dark(#1f2328, #f0f3f6); }`;

/**
 * What Go has the recorder show.
 * @typedef {object} Display
 * @property {string} mode the kind of check that the next click adds, or ""
 * @property {string[]} lines the last lines of the spec, or a hint
 * @property {boolean} top whether the toolbar is at the top
 */

const buttons = [["text", "Check text"], ["value", "Check value"], ["visible", "Check visible"], ["undo", "Undo"], ["move", "Move"], ["finish", "Finish"]];

/** Makes a toolbar. It has no listeners: under a modal dialog it is inert, so it is pressed by position. */
export function newToolbar() {
  const overlay = newOverlay(style), bar = overlay.add("div", "bar"), row = overlay.add("div", "row", bar), lines = overlay.add("div", "lines", bar);
  overlay.add("span", "title", row).textContent = "Recording";
  const elements = buttons.map(([name, textContent]) => Object.assign(overlay.add("span", "button " + name, row), { textContent }));
  /** @type {(element: Element, event: MouseEvent) => boolean} */
  const holds = (element, { clientX, clientY }) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return clientX >= left && clientX < right && clientY >= top && clientY < bottom;
  };
  return {
    raise: overlay.raise,
    isShown: () => bar.isConnected,
    isUnder: (/** @type {MouseEvent} */ event) => holds(bar, event),
    /** @param {MouseEvent} event */
    press(event) {
      const index = elements.findIndex((element) => holds(element, event));
      if (index >= 0) send("button", { text: buttons[index][0] });
    },
    /** @param {Display} display */
    show(display) {
      bar.classList.toggle("top", display.top);
      elements.forEach((element, i) => element.classList.toggle("on", buttons[i][0] === display.mode));
      lines.replaceChildren();
      for (const line of display.lines) overlay.add("div", "line", lines).textContent = line;
    },
  };
}
