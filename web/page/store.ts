/**
 * Keeps the project in the browser: its text in local storage, which is written at once, and its
 * files in IndexedDB. Later releases have to go on reading version 1.
 */

import { type Project, type World, checkedCast, usedFiles } from "./project.js";

const VERSION = 1;
/** Copies of the page in other folders of a site have their own. */
const NAME = `roomwalk ${new URL(".", location.href).pathname}`;
/** Where a project that could not be opened is put aside. */
const BACKUP = `${NAME} unread`;
const FILES = "files";

interface Stored {
  version: number;
  world: World;
  cast: unknown;
  /** Each file's name and its key in the database. */
  files: [string, string][];
}

const keys = new WeakMap<Blob, string>();
let database: Promise<IDBDatabase> | undefined;
let latest: Project | undefined;

function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error ?? new Error("the request failed"));
  });
}

async function fileStore(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  if (!database) {
    const opening = indexedDB.open(NAME, VERSION);
    opening.onupgradeneeded = (): void => void opening.result.createObjectStore(FILES);
    database = result(opening);
  }
  return (await database).transaction(FILES, mode).objectStore(FILES);
}

async function putFile(blob: Blob): Promise<void> {
  const [store, key] = [await fileStore("readwrite"), crypto.randomUUID()];
  store.put(blob, key);
  // A full disk shows only when the transaction ends.
  await new Promise((resolve, reject) => {
    store.transaction.oncomplete = resolve;
    store.transaction.onabort = (): void =>
      reject(store.transaction.error ?? new Error("the disk is full"));
  });
  keys.set(blob, key);
}

export async function keep(project: Project): Promise<void> {
  latest = project;
  const files = [...usedFiles(project)];
  for (const [, blob] of files) if (!keys.has(blob)) await putFile(blob);
  if (latest !== project) return;
  const { world, cast } = project;
  const stored: Stored = {
    version: VERSION,
    world,
    cast,
    files: files.map(([name, blob]) => [name, keys.get(blob) ?? ""]),
  };
  localStorage.setItem(NAME, JSON.stringify(stored));
}

/** The project of the last visit, if there was one. */
export async function restore(): Promise<Project | undefined> {
  const text = localStorage.getItem(NAME);
  if (text === null) return undefined;
  const stored = JSON.parse(text) as Stored;
  const cast = checkedCast(stored.cast);
  if (stored.version !== VERSION) throw new Error("it is from a newer version of this page");
  if (!cast) throw new Error("it is damaged");
  const files = new Map<string, Blob>();
  for (const [name, key] of stored.files) {
    const blob = (await result((await fileStore("readonly")).get(key))) as Blob | undefined;
    if (blob) files.set(name, blob);
    if (blob) keys.set(blob, key);
  }
  await dropUnused();
  return { world: stored.world, cast, files };
}

/** Keeps what is stored from being overwritten, after it could not be opened. */
export function putAside(): void {
  try {
    const text = localStorage.getItem(NAME);
    if (text !== null) localStorage.setItem(BACKUP, text);
  } catch {
    // A browser that stores nothing will overwrite nothing.
  }
}

/** Another tab may still undo its way back to any file, so this waits until there is no other. */
async function dropUnused(): Promise<void> {
  const tabs = (await navigator.locks.query()).held?.filter((lock) => lock.name === NAME) ?? [];
  if (tabs.length > 1) return;
  const texts = [NAME, BACKUP].map((name) => localStorage.getItem(name) ?? "").join();
  const store = await fileStore("readwrite");
  for (const key of await result(store.getAllKeys()))
    if (!texts.includes(key as string)) store.delete(key);
}

/** Tells other tabs that this one is open, for as long as it is. */
export function announceTab(): Promise<void> {
  return new Promise((resolve) => {
    void navigator.locks.request(NAME, { mode: "shared" }, () => new Promise(() => resolve()));
  });
}
