// Saves and restores an origin's IndexedDB. Both may be repeated, and neither waits for long on a
// database that the page keeps busy.

import { filter, first, join, map, native, push, scriptsAreOff } from "../core/builtins.js";
import { reads } from "../core/operations.js";
import { decode, encode, stringify } from "./stored_values.js";

/**
 * The types of internal/savedstate.
 * @typedef {{name: string, keyPath: string | string[], unique?: boolean, multiEntry?: boolean}} Index
 * @typedef {{key?: any, value: any}} Row
 * @typedef {{name: string, keyPath?: string | string[], autoIncrement?: boolean, nextKey?: number, indexes?: Index[], records?: Row[]}} Store
 * @typedef {{name: string, version: number, stores?: Store[]}} Database
 */

/** How long, in ticks of 100 ms, the page's own upgrades and transactions may keep a database. */
const patience = 30;
/** The most characters of records in one origin. They must fit one message to Chrome. */
const maxLength = 64 << 20;
/** Stands for the next key of a generator that has passed its last one, 2^53. */
const exhausted = 2 ** 53 + 2;

const busy = new native.Error("the page kept it busy with an upgrade or a transaction");

/** @param {any} error */
const reasonOf = (error) => native.text(error?.message || error);

/** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
const resultOf = (request) => new native.Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

/**
 * Calls giveUp if a wait lasts too long. It counts ticks, so that a long task or a stalled machine is
 * not taken for a busy database.
 * @param {() => boolean} over
 * @param {() => void} giveUp
 */
function limitWait(over, giveUp, ticks = patience) {
  if (over()) return;
  if (ticks) native.setTimeout(() => limitWait(over, giveUp, ticks - 1), 100);
  else giveUp();
}

/** @type {<T>(promise: Promise<T>) => Promise<T>} */
const unlessBusy = (promise) => new native.Promise((resolve, reject) => {
  let settled = false;
  limitWait(() => settled, () => reject(busy));
  promise.then(resolve, reject).then(() => (settled = true));
});

/**
 * Calls work with a connection to a database, unless there is no such database.
 * @template T
 * @param {string} name
 * @param {(db: IDBDatabase) => Promise<T>} work
 */
async function withDatabase(name, work) {
  const request = indexedDB.open(name);
  let missing = false;
  request.onupgradeneeded = () => {
    missing = true;
    request.transaction?.abort();
  };
  const opened = resultOf(request);
  try {
    return await work(await unlessBusy(opened));
  } catch (error) {
    if (!missing) throw error;
  } finally {
    opened.then((db) => db.close(), () => {});
  }
}

/**
 * Calls work with all of a database's stores, once their transaction has started. That is then
 * aborted, unless work has completed it.
 * @template T
 * @param {IDBDatabase} db
 * @param {(stores: IDBObjectStore[]) => Promise<T>} work
 */
async function withStores(db, work) {
  const names = [...db.objectStoreNames];
  if (!names.length) return work([]);
  const transaction = db.transaction(names, "readwrite");
  try {
    const stores = map(names, (name) => transaction.objectStore(name));
    await unlessBusy(resultOf(stores[0].getKey(0)));
    return await work(stores);
  } finally {
    try {
      transaction.abort();
    } catch {
      // It is over already.
    }
  }
}

/**
 * A key generator shows its number only by using it, so the transaction must be aborted afterwards.
 * @param {IDBObjectStore} store
 * @returns {Promise<number> | undefined}
 */
function nextKeyOf(store) {
  if (!store.autoIncrement) return undefined;
  const request = store.add({});
  return new native.Promise((resolve) => {
    request.onsuccess = () => resolve(/** @type {number} */ (request.result));
    request.onerror = (event) => {
      event.preventDefault();
      resolve(exhausted);
    };
  });
}

/** @type {(store: IDBObjectStore) => Store} */
const schemaOf = (store) => ({
  name: store.name,
  keyPath: store.keyPath ?? undefined,
  autoIncrement: store.autoIncrement,
  indexes: map([...store.indexNames], (name) => {
    const { keyPath, unique, multiEntry } = store.index(name);
    return { name, keyPath, unique, multiEntry };
  }),
});

/** @param {IDBDatabase} db */
async function contentsOf(db) {
  const stores = await withStores(db, async (all) => {
    /** @type {{schema: Store, keys: IDBValidKey[], values: unknown[]}[]} */
    const contents = [];
    for (const store of all) {
      const keys = await resultOf(store.getAllKeys());
      const values = await resultOf(store.getAll());
      push(contents, { schema: { ...schemaOf(store), nextKey: await nextKeyOf(store) }, keys, values });
    }
    return contents;
  });
  return { version: db.version, stores };
}

/** @type {(object: object, name: string, items: string[]) => string} The JSON of an object with one more list, whose items are JSON already. */
const withList = (object, name, items) => `${stringify(object).slice(0, -1)},"${name}":[${join(items, ",")}]}`;

/** Gives the JSON of the origin's databases, and of a line for each thing that had to be left out. */
async function saveDatabases() {
  /** @type {string[]} */
  const unsaved = [];
  /** @type {(what: string, error: unknown) => undefined} */
  const leaveOut = (what, error) => void push(unsaved, `${what}: ${reasonOf(error)}`);
  let room = maxLength;
  /** @type {string[]} */
  const databases = [];
  try {
    const names = map(await unlessBusy(indexedDB.databases()), (db) => db.name ?? "").sort();
    if (names.length && scriptsAreOff()) throw new native.Error("scripts are off in the page");
    const reading = map(names, (name) => withDatabase(name, contentsOf).catch((error) => leaveOut("database " + stringify(name), error)));
    for (let n = 0; n < names.length; n++) {
      const db = await reading[n];
      if (!db) continue;
      /** @type {string[]} */
      const stores = [];
      for (const { schema, keys, values } of db.stores) {
        /** @type {string[]} */
        const records = [];
        for (let i = 0; i < keys.length; i++) {
          try {
            const key = schema.keyPath === undefined ? `"key":${await encode(keys[i], room)},` : "";
            const record = `{${key}"value":${await encode(values[i], room)}}`;
            room -= record.length;
            push(records, record);
          } catch (error) {
            leaveOut(`database ${stringify(names[n])}, store ${stringify(schema.name)}, key ${(await encode(keys[i], Infinity)).slice(0, 200)}`, error);
          }
        }
        push(stores, withList(schema, "records", records));
      }
      push(databases, withList({ name: names[n], version: db.version }, "stores", stores));
    }
  } catch (error) {
    leaveOut("every database", error);
  }
  return withList({ unsaved }, "databases", databases);
}

/**
 * Runs work, and names the place in any error that it throws.
 * @type {<T>(place: string, work: () => T) => T}
 */
function at(place, work) {
  try {
    return work();
  } catch (error) {
    throw new native.Error(`${place}: ${reasonOf(error)}`);
  }
}

/** @type {(store: Store, i: number) => string} */
const recordPlace = (store, i) => `store ${stringify(store.name)}, record ${i + 1}`;

/**
 * Puts the saved records in an empty store, and moves its key generator on.
 * @param {IDBObjectStore} store
 * @param {Store} saved
 * @param {(error: unknown) => void} fail
 */
function fillStore(store, saved, fail) {
  if (store.autoIncrement && saved.nextKey && saved.nextKey > 1) {
    const last = saved.nextKey - 1;
    if (typeof store.keyPath === "string") store.put(store.keyPath.split(".").reduceRight((/** @type {any} */ inner, name) => ({ [name]: inner }), last));
    else store.put(null, last);
    store.clear();
  }
  map(saved.records ?? [], ({ key, value }, i) => {
    const request = at(recordPlace(saved, i), () => store.add(value, key));
    request.onerror = () => fail(`${recordPlace(saved, i)}: ${reasonOf(request.error)}`);
  });
}

/** @param {Store[]} stores */
const fingerprint = (stores) => stringify(map(stores, (store) => stringify([
  store.name, store.keyPath ?? null, !!store.autoIncrement,
  map(store.indexes ?? [], (index) => stringify([index.name, index.keyPath, !!index.unique, !!index.multiEntry])).sort(),
])).sort());

/**
 * Replaces the records of a database that has the saved schema, which leaves the page's connections
 * open. It gives false if that will not do: a key generator cannot be turned back.
 * @param {IDBDatabase} db
 * @param {Database} saved
 */
async function refill(db, { version, stores = [] }) {
  /** @param {IDBObjectStore} store */
  const savedAs = (store) => /** @type {Store} */ (first(stores, ({ name }) => name === store.name));
  const fits = db.version === version && await withStores(db, async (all) => {
    if (fingerprint(map(all, schemaOf)) !== fingerprint(stores)) return false;
    for (const store of all) if (((await nextKeyOf(store)) ?? 1) > (savedAs(store).nextKey ?? 1)) return false;
    return true;
  });
  if (!fits || !stores.length) return fits;
  await withStores(db, (all) => new native.Promise((resolve, reject) => {
    const { transaction } = all[0];
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
    for (const store of all) {
      store.clear();
      fillStore(store, savedAs(store), reject);
    }
  }));
  return true;
}

/**
 * Makes a database in one upgrade, so that the page cannot see it half filled.
 * @param {IDBFactory} factory
 * @param {Database} saved
 */
const create = (factory, { name, version, stores = [] }) => new native.Promise((resolve, reject) => {
  const request = factory.open(name, version);
  let created = false;
  limitWait(() => created, () => reject(busy));
  request.onblocked = () => reject(busy);
  request.onerror = () => reject(created ? request.error : busy);
  request.onsuccess = () => {
    request.result.close();
    if (created) resolve(undefined);
    else reject(busy); // The page was quicker to make it.
  };
  request.onupgradeneeded = (event) => {
    try {
      if (event.oldVersion) throw busy;
      created = true;
      for (const saved of stores) {
        const place = "store " + stringify(saved.name);
        const store = at(place, () => request.result.createObjectStore(saved.name, { keyPath: saved.keyPath, autoIncrement: saved.autoIncrement }));
        for (const index of saved.indexes ?? []) at(`${place}, index ${stringify(index.name)}`, () => store.createIndex(index.name, index.keyPath, index));
        fillStore(store, saved, reject);
      }
    } catch (error) {
      reject(error);
      request.transaction?.abort();
    }
  };
});

/** @param {string} name */
const remove = (name) => unlessBusy(new native.Promise((resolve, reject) => {
  const request = indexedDB.deleteDatabase(name);
  request.onblocked = () => reject(busy);
  resultOf(request).then(resolve, reject);
}));

/** @param {Database} database whose records become the values that they describe */
async function decodeRecords({ stores = [] }) {
  for (const store of stores) {
    const records = store.records ?? [];
    for (let i = 0; i < records.length; i++) {
      try {
        records[i] = { key: await decode(records[i].key), value: await decode(records[i].value) };
      } catch (error) {
        throw new native.Error(`${recordPlace(store, i)}: ${reasonOf(error)}`, { cause: error });
      }
    }
  }
}

/**
 * Replaces the origin's databases.
 * @param {Database[]} databases
 * @param {boolean} cleared whether Go has just deleted them all
 * @returns {Promise<{problem?: string, busy?: boolean}>} busy says that Go must first close the page's connections
 */
async function restoreDatabases(databases, cleared) {
  if (scriptsAreOff()) return { problem: "scripts are off in the page" };
  /** @type {string | undefined} */
  let name;
  // If a request was queued when the origin was cleared, Chrome answers no later one from that document.
  const frame = cleared ? document.createElement("iframe") : null;
  try {
    if (frame) document.documentElement.append(Object.assign(frame, { hidden: true }));
    const existing = cleared ? [] : map(await unlessBusy(indexedDB.databases()), (db) => db.name ?? "");
    for (const saved of databases) {
      name = saved.name;
      await decodeRecords(saved);
    }
    for (name of filter(existing, (other) => !first(databases, (saved) => saved.name === other))) await remove(name);
    for (const saved of databases) {
      name = saved.name;
      if (existing.includes(name)) {
        if (await withDatabase(name, (db) => refill(db, saved))) continue;
        await remove(name);
      }
      await create((frame?.contentWindow ?? window).indexedDB, saved);
    }
    return {};
  } catch (error) {
    return { problem: (name === undefined ? "" : `database ${stringify(name)}: `) + reasonOf(error), busy: error === busy };
  } finally {
    frame?.remove();
  }
}

reads.saveDatabases = () => saveDatabases();
reads.restoreDatabases = (_, databases, cleared) => restoreDatabases(databases, cleared);
