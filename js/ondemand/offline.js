// navigator.onLine under SetOffline. Chrome puts a whole renderer back online whenever a DevTools
// session detaches from it, as happens when a popup closes or another test process lets it go. So
// Biloba sets the property and fires the events itself.

import { fire, native } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { connectivity } from "../page/connectivity.js";

/** @param {boolean} online */
function holdOnline(online) {
  connectivity.overridden = true;
  Object.defineProperty(Navigator.prototype, "onLine", { get: () => connectivity.online });
  if (connectivity.online === online) return;
  connectivity.online = online;
  fire(window, new native.Event(online ? "online" : "offline"));
}

reads.holdOnline = (_, online) => holdOnline(online);
