// Makes a granted permission for notifications read as granted. The headless shell has no service
// for them, and so calls them denied. It is sent only to the documents and workers of a spec that grants it.

export function grantNotifications() {
  const { Notification } = globalThis;
  if (!Notification || !isSecureContext) return;
  Object.defineProperty(Notification, "permission", { get: () => "granted" });
  Notification.requestPermission &&= async function requestPermission(callback) {
    if (callback) queueMicrotask(() => callback("granted"));
    return "granted";
  };
}
