import { type CartEvent, type KeyedEvent, keyOf } from "../../work/events.js";
import { type Database, openSqlite, ROWS_PER_INSERT, readingIn, sqlite } from "../sqlite.js";
import type { KeyedDriver, KeyedHandle } from "./subject.js";

const CACHE_KIB = 256 * 1024;
/** Random keys dirty a page each, so the default of 1,000 would checkpoint after every batch. */
const CHECKPOINT_PAGES = 32_000;
const COLUMNS = "key TEXT NOT NULL, version INTEGER NOT NULL, body TEXT NOT NULL";
const INTO = "INTO events (key, version, body) VALUES";

interface Waiting {
  version: number;
  event: KeyedEvent;
  resolve(isStored: boolean): void;
  reject(error: unknown): void;
}

/** Commits the appends of one turn of the event loop in one transaction, and then answers each. */
function groupCommit(db: Database): KeyedHandle["appendAfter"] {
  // A version is taken once, so the next one is free only while the expected one is the newest.
  const insert = db.prepare(`INSERT OR IGNORE ${INTO} (?, ?, ?)`);
  const insertAll = db.transaction((group: Waiting[]) =>
    group.map(
      ({ version, event }) => insert.run(event.key, version, JSON.stringify(event.value)).changes,
    ),
  );
  const waiting: Waiting[] = [];
  function commit(): void {
    const group = waiting.splice(0);
    try {
      const changes = insertAll(group);
      for (const [at, { resolve }] of group.entries()) resolve(changes[at] === 1);
    } catch (error) {
      for (const { reject } of group) reject(error);
    }
  }
  return (head, event) =>
    new Promise((resolve, reject) => {
      if (waiting.length === 0) setImmediate(commit);
      waiting.push({ version: head.version + 1, event, resolve, reject });
    });
}

/** The length of a batch must be a multiple of `ROWS_PER_INSERT`. */
function batchInsert(db: Database): KeyedHandle["appendBatch"] {
  const insert = db.prepare(`INSERT ${INTO} ${Array(ROWS_PER_INSERT).fill("(?, ?, ?)").join()}`);
  return db.transaction((events: KeyedEvent[]) => {
    for (let at = 0; at < events.length; at += ROWS_PER_INSERT) {
      const parameters: unknown[] = [];
      for (const { key, value } of events.slice(at, at + ROWS_PER_INSERT)) {
        parameters.push(key, value.version, JSON.stringify(value));
      }
      // As arguments: it reads those faster than the elements of an array.
      insert.run(...parameters);
    }
  });
}

function handleOf(db: Database): KeyedHandle {
  const ofKey = "SELECT body FROM events WHERE key = ? ORDER BY version";
  const selectAll = db.prepare<string>(ofKey).pluck();
  const selectNewest = db.prepare<string>(`${ofKey} DESC LIMIT 1`).pluck();
  const reading = readingIn(db);
  function newest(key: string): CartEvent | undefined {
    const body = selectNewest.get(key);
    return body === undefined ? undefined : JSON.parse(body);
  }
  return {
    appendBatch: batchInsert(db),
    appendAfter: groupCommit(db),
    head: (key) => ({ version: newest(key)?.version ?? 0 }),
    latest: (carts, visit) =>
      reading(() => {
        for (const cart of carts) visit(cart, newest(keyOf(cart)));
      }),
    history: (carts, visit) =>
      reading(() => {
        for (const cart of carts) {
          const events = selectAll.all(keyOf(cart)).map((body): CartEvent => JSON.parse(body));
          visit(cart, events);
        }
      }),
    count: () => db.prepare<number>("SELECT count(*) FROM events").pluck().get() ?? 0,
    close: () => void db.close(),
  };
}

function driver(name: string, layout: string, table: string, note: string): KeyedDriver {
  return {
    name,
    subject: "better-sqlite3",
    layout,
    note,
    async open(setup) {
      const db = openSqlite(setup);
      db.pragma(`cache_size = -${CACHE_KIB}`);
      db.pragma(`wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
      db.exec(`CREATE TABLE IF NOT EXISTS events ${table}`);
      return handleOf(db);
    },
  };
}

/** Rows in the order of their appends, and an index. */
export const keyedSqlite = driver(
  "better-sqlite3",
  "sqlite",
  `(id INTEGER PRIMARY KEY, ${COLUMNS}, UNIQUE (key, version))`,
  `${sqlite.note}`,
);

/** Rows in the index itself, so that a key's events lie together. */
export const clusteredSqlite = driver(
  "better-sqlite3, WITHOUT ROWID",
  "sqlite-clustered",
  `(${COLUMNS}, PRIMARY KEY (key, version)) WITHOUT ROWID`,
  `${sqlite.note}; keeps no order across keys`,
);
