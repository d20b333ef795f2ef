// Scenarios that `localStorage` has no room for lie in IndexedDB as blobs, which the browser writes off the main thread.
// Each is written once, under a new key that its draft then names.

const DATABASE = "layerplan/v1";
const STORE = "scenarios";
/** Another tab may be about to name a newer blob. */
const ABANDONED_AFTER_MS = 24 * 3600e3;

/** Resolves once the action is committed, or to nothing where storage is full or blocked. */
function transact<T>(mode: IDBTransactionMode, action: (store: IDBObjectStore) => IDBRequest<T>) {
  return new Promise<IDBDatabase>((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = reject;
  })
    .then((database) =>
      new Promise<T>((resolve, reject) => {
        const transaction = database.transaction(STORE, mode);
        const request = action(transaction.objectStore(STORE));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
      }).finally(() => database.close()),
    )
    .catch(() => undefined);
}

export async function writeBlob(blob: Blob): Promise<string | undefined> {
  const key = `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))}`;
  return (await transact("readwrite", (store) => store.add(blob, key)))?.toString();
}

export function readBlob(key: string): Promise<Blob | undefined> {
  return transact("readonly", (store) => store.get(key));
}

export function deleteBlob(key?: string): void {
  if (key) transact("readwrite", (store) => store.delete(key));
}

/** Deletes what a tab wrote but closed too soon to name. */
export async function deleteAbandonedBlobs(isNamed: (key: string) => boolean): Promise<void> {
  const keys = (await transact("readonly", (store) => store.getAllKeys())) ?? [];
  for (const key of keys.map(String))
    if (Date.now() - Number.parseInt(key, 10) > ABANDONED_AFTER_MS && !isNamed(key)) deleteBlob(key);
}
