// Keeps an action from running in a document that has begun to navigate away without Go knowing.
// Its reply could be lost there, and Go could not tell whether to repeat it. The other half is
// internal/engine/departure.go.

import { globals, native } from "./builtins.js";
import { Problem } from "./problem.js";
import { signal } from "./signals.js";

/** How many navigations to another document this one has started. */
let departures = 0;

function noteDeparture() {
  departures++;
  signal("leaving", "" + departures);
}

globals.navigation?.addEventListener("navigate", (/** @type {{destination: {sameDocument: boolean}, downloadRequest: string | null}} */ event) => {
  if (!event.destination.sameDocument && event.downloadRequest === null) noteDeparture();
});
globals.navigation?.addEventListener("navigateerror", () => signal("staying"));

// Going back or forward to another origin fires no navigate event.
for (const name of /** @type {const} */ (["back", "forward", "go"])) {
  History.prototype[name] = new Proxy(History.prototype[name], {
    apply(target, self, args) {
      noteDeparture();
      native.apply(target, self, args);
    },
  });
}

/**
 * Stops an action, just before it acts, if Go sent it before hearing of the latest navigation. Go then sends it again.
 * @param {number} [known] how many navigations Go knew of
 */
export function requireKnownDepartures(known = 0) {
  if (departures > known) throw new Problem("leaving", null, "" + departures);
}
