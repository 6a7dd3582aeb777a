// Messages to Go that cannot wait for a command's reply. internal/engine receives them.

import { globals } from "./builtins.js";

/**
 * The DevTools binding that Go adds to each document. It is deleted so that the page cannot see it.
 * @type {((message: string) => void) | undefined}
 */
const binding = globals._bilobaSignal;
delete globals._bilobaSignal;

/**
 * @param {string} kind
 * @param {string} [detail]
 */
export function signal(kind, detail = "") {
  binding?.(kind + ":" + detail);
}
