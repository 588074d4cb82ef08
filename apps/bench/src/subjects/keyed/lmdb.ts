import { type CartEvent, keyOf } from "../../work/events.js";
import { loadPeer } from "../subject.js";
import type { KeyedDriver, KeyedHandle, KeyedSetup } from "./subject.js";

/** In lmdb's default encoding, ordered-binary, which sorts by the key and then by the version. */
type CompositeKey = [key: string, version: number];

interface Database {
  put(key: CompositeKey, value: string, options: object): Promise<boolean>;
  putSync(key: CompositeKey, value: string): void;
  transactionSync(work: () => void): void;
  getRange(options: object): Iterable<{ value: string }>;
  getStats(): { entryCount: number };
  readonly flushed: PromiseLike<unknown>;
  close(): Promise<void>;
}

const PAST_ANY_VERSION = 2 ** 31;
/** A version is taken once, so the next one is free only while the expected one is the newest. */
const IF_ABSENT = { noOverwrite: true };

function openDatabase({ sources, dir, durability }: KeyedSetup, overlappingSync: boolean) {
  return loadPeer<{ open(options: object): Database }>(sources, "lmdb").open({
    path: dir,
    noSubdir: false,
    encoding: "string",
    noMemInit: true,
    overlappingSync,
    mapSize: 2 ** 31,
    ...(durability !== "fsync" && { noSync: true, useWritemap: true }),
  });
}

function handleOf(db: Database, overlappingSync: boolean): KeyedHandle {
  function newest(key: string): CartEvent | undefined {
    const range = { start: [key, PAST_ANY_VERSION], end: [key, 0], reverse: true, limit: 1 };
    for (const { value } of db.getRange(range)) return JSON.parse(value);
    return undefined;
  }
  return {
    appendBatch(events) {
      db.transactionSync(() => {
        for (const { key, value } of events) {
          db.putSync([key, value.version], JSON.stringify(value));
        }
      });
    },
    appendAfter({ version }, { key, value }) {
      const committed = db.put([key, version + 1], JSON.stringify(value), IF_ABSENT);
      if (!overlappingSync) return committed;
      return committed.then((isStored) => db.flushed.then(() => isStored));
    },
    head: (key) => ({ version: newest(key)?.version ?? 0 }),
    latest(carts, visit) {
      for (const cart of carts) visit(cart, newest(keyOf(cart)));
    },
    history(carts, visit) {
      for (const cart of carts) {
        const key = keyOf(cart);
        const events: CartEvent[] = [];
        for (const { value } of db.getRange({ start: [key, 0], end: [key, PAST_ANY_VERSION] })) {
          events.push(JSON.parse(value));
        }
        visit(cart, events);
      }
    },
    count: () => db.getStats().entryCount,
    close: () => db.close(),
  };
}

function driver(name: string, overlappingSync: boolean): KeyedDriver {
  return {
    name,
    subject: "lmdb",
    layout: "lmdb",
    note: "no checksums; keeps no order across keys",
    open: async (setup) => handleOf(openDatabase(setup, overlappingSync), overlappingSync),
  };
}

/** Commits a batch on the main thread. */
export const keyedLmdb = driver("lmdb", false);

/** The same, named for its conditional puts, of which a turn's share a transaction on its thread. */
export const keyedLmdbAsync = driver("lmdb, asynchronous", false);

export const keyedLmdbOverlapping = driver("lmdb, overlappingSync", true);
