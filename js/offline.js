// navigator.onLine under SetOffline. Chrome puts a whole renderer back online whenever a DevTools
// session leaves it, as one does with a closed popup or another test process, so the page is told here.

/** @param {boolean} online */
function holdOnline(online) {
  connectivity.held = true;
  Object.defineProperty(Navigator.prototype, "onLine", { get: () => connectivity.online });
  if (connectivity.online === online) return;
  connectivity.online = online;
  fire(window, new native.Event(online ? "online" : "offline"));
}

reads.holdOnline = (_, online) => holdOnline(online);
