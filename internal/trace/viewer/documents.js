// Puts a snapshot's documents and fonts together into one page.

import { pageOf, trace } from "./model.js";

/**
 * @param {import("./model.js").Step} step
 * @returns {string} HTML
 */
export function wholePageOf(step) {
  const fonts = new Map(Object.entries(trace.fonts ?? {}));
  return pageOf(step)
    .split("<!--biloba-frame-->")
    .reduceRight((inner, outer) => outer.replace('<iframe data-biloba-frame=""', (tag) => `${tag} srcdoc="${inner.replaceAll("&", "&amp;").replaceAll('"', "&#34;")}"`))
    .replace(/data:,biloba-font-(\w+)/g, (missing, name) => (fonts.has(name) ? `data:font/woff2;base64,${fonts.get(name)}` : missing));
}
