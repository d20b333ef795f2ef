// Scenarios that `localStorage` has no room for lie in IndexedDB as blobs, which the browser writes off the main thread.
// Each is written once, under a new key that its draft then names.
import { createStore, del, get, keys, set } from "idb-keyval";

const store = createStore("layerplan/v1", "scenarios");
/** Another tab may be about to name a newer blob. */
const ABANDONED_AFTER_MS = 24 * 3600e3;

/** Resolves to nothing where storage is full or blocked. */
const attempt = <T>(action: () => Promise<T>) => (async () => action())().catch(() => undefined);

export function writeBlob(blob: Blob): Promise<string | undefined> {
  const key = `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))}`;
  return attempt(() => set(key, blob, store).then(() => key));
}

export const readBlob = (key: string) => attempt(() => get<Blob>(key, store));

export function deleteBlob(key?: string): void {
  if (key) attempt(() => del(key, store));
}

/** Deletes a blob, and gives the way to put it back. */
export function takeBlob(key: string): () => Promise<boolean> {
  const taken = readBlob(key).finally(() => deleteBlob(key));
  return async () => {
    const blob = await taken;
    return !blob || !!(await attempt(() => set(key, blob, store).then(() => true)));
  };
}

/** Deletes what a tab wrote but closed too soon to name. */
export async function deleteAbandonedBlobs(isNamed: (key: string) => boolean): Promise<void> {
  for (const key of (await attempt(() => keys(store)))?.map(String) ?? [])
    if (Date.now() - Number.parseInt(key, 10) > ABANDONED_AFTER_MS && !isNamed(key)) deleteBlob(key);
}
