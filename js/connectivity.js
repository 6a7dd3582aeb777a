// The page's view of its connection. The listeners are in every document, to come before the page's own.

/** What the page was last told of its connection, and whether js/offline.js has taken over from Chrome. */
const connectivity = { online: true, held: false };
for (const type of ["online", "offline"]) {
  native.listen(type, (event) => {
    if (!event.isTrusted) return;
    if (connectivity.held) event.stopImmediatePropagation();
    else connectivity.online = type === "online";
  }, true);
}
