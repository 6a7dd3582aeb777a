// A layer above the page for Biloba's own controls. It is in a closed shadow root, so neither locators
// nor the page's styles reach it, and it uses nothing that a content security policy can forbid.

import { members } from "../core/builtins.js";

const layerStyle = `
  :host { all: initial !important; display: contents !important; }
  :host::before, :host::after { content: none !important; }
  .layer {
    inset: 0; width: auto; height: auto; margin: 0; padding: 0; border: 0; overflow: visible; background: none; pointer-events: none;
    color-scheme: light dark; direction: ltr; font: 13px/20px system-ui, sans-serif;
  }
  [hidden] { display: none !important; }`;

/**
 * @typedef {object} Overlay
 * @property {(tag: string, className: string, parent?: Element) => HTMLElement} add makes an element in the layer, or in one of its elements
 * @property {() => void} raise shows the layer, above any dialog or popover that has opened since
 * @property {() => void} remove
 */

/**
 * Makes a layer that covers the viewport and lets the pointer through. It is not in the page until it is raised.
 * @param {string} css the styles of what will be added
 * @returns {Overlay}
 */
export function newOverlay(css) {
  /** @param {string} tag */
  const create = (tag) => members(document).createElementNS("http://www.w3.org/1999/xhtml", tag);
  const host = create("biloba-overlay"), root = host.attachShadow({ mode: "closed" }), sheet = new CSSStyleSheet();
  sheet.replaceSync(layerStyle + css);
  root.adoptedStyleSheets = [sheet];
  /** @type {(tag: string, className: string, parent: Node) => HTMLElement} */
  const add = (tag, className, parent) => Object.assign(parent.appendChild(create(tag)), { className });
  const layer = add("div", "layer", root);
  layer.popover = "manual";
  return {
    add: (tag, className, parent = layer) => add(tag, className, parent),
    raise() {
      const html = members(document).documentElement;
      if (!html) return;
      if (host.parentNode !== html) html.append(host);
      layer.togglePopover(false);
      layer.togglePopover(true);
    },
    remove: () => host.remove(),
  };
}
