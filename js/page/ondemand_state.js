// State of the modules in ondemand/ that has to last from one command to the next. Their own
// variables do not, because Go loads such a module again with each command.

import { native } from "../core/builtins.js";
import "./history.js";

/** The ids of the watchers that ondemand/watch.js has started in this document. */
export const startedWatchers = new native.Set();

/**
 * What ondemand/upload.js keeps between the commands of one upload.
 * @type {import("../ondemand/upload.js").Upload}
 */
export const upload = {};

let held = 0;

/** Whether ondemand/shake.js is delaying timers, how many that are due it is holding back, and how many it has let go. */
export const delayedTimers = {
  installed: false,
  released: 0,
  get count() {
    return held;
  },
  set count(count) {
    if (count < held) this.released += held - count;
    held = count;
  },
};
