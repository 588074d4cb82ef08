import { setTimeout as sleep } from "node:timers/promises";
import { insertInto, openSqlite } from "../sqlite.js";
import { inGroups, type SharedDriver } from "./subject.js";

/** Long enough that no process gives up while the others take their turns. */
const BUSY_TIMEOUT_MS = 120_000;

type Insert = (values: Buffer[]) => number;

async function whenFree(insert: Insert, values: Buffer[]): Promise<number> {
  for (;;) {
    try {
      return insert(values);
    } catch (error) {
      if (!(error as { code?: string }).code?.startsWith("SQLITE_BUSY")) throw error;
      await sleep(1);
    }
  }
}

function driver(name: string, note: string, isPolling: boolean): SharedDriver {
  return {
    name,
    subject: "better-sqlite3",
    note,
    async open(setup) {
      // Larger pages save system calls, but give each sync more to write.
      const db = openSqlite(setup, setup.durability === "fsync" ? [] : ["page_size = 16384"]);
      db.exec("CREATE TABLE IF NOT EXISTS records (id INTEGER PRIMARY KEY, value BLOB)");
      db.pragma(`busy_timeout = ${isPolling ? 0 : BUSY_TIMEOUT_MS}`);
      const insert = insertInto(db);
      return {
        append: inGroups(isPolling ? (values) => whenFree(insert, values) : insert),
        count: () => db.prepare<number>("SELECT count(*) FROM records").pluck().get() ?? 0,
        close: () => void db.close(),
      };
    },
  };
}

export const sharedSqlite = driver(
  "better-sqlite3",
  "blocks the event loop while it waits for the lock or the disk",
  false,
);

/** SQLite's own wait grows to 100 ms a try, in which the lock may lie free. */
export const pollingSqlite = driver(
  "better-sqlite3, polling",
  "tries for the lock every millisecond; blocks the event loop while it syncs",
  true,
);
