// A dedicated worker's part in cleaning a tab for the next spec. It runs before the worker's own
// script, and internal/engine/workers.go receives its signals.

/**
 * Watches the worker's use of storage.
 * @returns {(close: boolean) => Promise<void>} a function that ends that use, and may be called again if it is interrupted
 */
export function watchWorker() {
  const scope = /** @type {any} */ (globalThis);
  const { _bilobaSignal: signal, close: closeWorker } = scope;
  const { apply } = Reflect;
  delete scope._bilobaSignal;

  /**
   * Wraps a method, if it exists here, so that a function runs before each call.
   * @param {any} owner
   * @param {string} name
   * @param {() => void} before
   */
  const precede = (owner, name, before) => {
    if (owner?.[name]) owner[name] = new Proxy(owner[name], { apply: (target, self, args) => (before(), apply(target, self, args)) });
  };

  const usesFiles = () => signal("notReusable:a worker used the origin's file system");
  precede(scope.StorageManager?.prototype, "getDirectory", usesFiles);
  precede(scope, "webkitRequestFileSystem", usesFiles);
  precede(scope, "webkitRequestFileSystemSync", usesFiles);
  precede(scope.StorageBucketManager?.prototype, "open", () => signal("notReusable:a worker opened a storage bucket"));

  let stopping = false;
  // Chrome answers a listing after it has taken in each earlier call that creates a store.
  const stores = [["CacheStorage", "caches", "keys"], ["IDBFactory", "indexedDB", "databases"]].map(([type, name, listing]) => {
    const prototype = scope[type]?.prototype;
    const list = prototype?.[listing];
    const store = { used: false, list: () => apply(list, scope[name], []) };
    precede(prototype, "open", () => {
      if (stopping) throw new Error("the spec is over");
      if (!store.used) signal("worker:stores");
      store.used = true;
    });
    return store;
  });

  return async (close) => {
    stopping = true;
    for (const store of stores) if (store.used) await store.list().catch(() => {}); // An opaque origin has no stores.
    signal("worker:drained");
    if (!close) return;
    signal("worker:closed");
    apply(closeWorker, scope, []);
  };
}
