// State of the modules in ondemand/ that has to last from one command to the next. Their own
// variables do not, because Go loads such a module again with each command.

import { native } from "../core/builtins.js";

/** The ids of the watchers that ondemand/watch.js has started in this document. */
export const startedWatchers = new native.Set();

/** Whether ondemand/shake.js is delaying timers, and how many that are due it is holding back. */
export const delayedTimers = { installed: false, count: 0 };
