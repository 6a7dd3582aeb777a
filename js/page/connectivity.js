// The online and offline events. These listeners are in the core so that they run before the page's
// own, and can hide Chrome's events once ondemand/offline.js has taken over.

import { native } from "../core/builtins.js";

/** What the page was last told of its connection, and whether ondemand/offline.js has taken over from Chrome. */
export const connectivity = { online: true, overridden: false };
for (const type of ["online", "offline"]) {
  native.listen(type, (event) => {
    if (!event.isTrusted) return;
    if (connectivity.overridden) event.stopImmediatePropagation();
    else connectivity.online = type === "online";
  }, true);
}
