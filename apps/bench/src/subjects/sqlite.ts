import { join } from "node:path";
import { type Driver, loadPeer, type Setup } from "./subject.js";

export interface Statement<Value> {
  run(...parameters: unknown[]): { changes: number; lastInsertRowid: number };
  get(...parameters: unknown[]): Value | undefined;
  all(...parameters: unknown[]): Value[];
  pluck(): Statement<Value>;
}

export interface Database {
  pragma(text: string): unknown;
  exec(sql: string): unknown;
  prepare<Value = Buffer>(sql: string): Statement<Value>;
  transaction<Input, Output>(work: (input: Input) => Output): (input: Input) => Output;
  close(): unknown;
}

const SCAN_LENGTH = 1000;
/** Divides a batch. A statement for each row would cost about twice as much. */
export const ROWS_PER_INSERT = 100;

/** Spares it the locking calls around every statement. */
const ALONE = ["locking_mode = EXCLUSIVE"];

/** @param pragmas Those that must come before the write-ahead log is begun. */
export function openSqlite(
  { sources, dir, durability }: Omit<Setup, "recordBytes">,
  pragmas = ALONE,
): Database {
  const Sqlite = loadPeer<new (path: string) => Database>(sources, "better-sqlite3");
  const db = new Sqlite(join(dir, "records.db"));
  for (const pragma of pragmas) db.pragma(pragma);
  db.pragma("journal_mode = WAL");
  db.pragma(`synchronous = ${durability === "fsync" ? "FULL" : "OFF"}`);
  db.pragma(`mmap_size = ${2 ** 31}`);
  return db;
}

export const sqlite: Driver = {
  name: "better-sqlite3",
  subject: "better-sqlite3",
  note: "no checksums past its write-ahead log; locks out other processes",
  async open(setup) {
    const db = openSqlite(setup);
    db.exec("CREATE TABLE IF NOT EXISTS records (id INTEGER PRIMARY KEY, value BLOB)");
    // Row ids begin at 1, and SQLite appends fastest when it picks them itself.
    const insert = db.prepare("INSERT INTO records (value) VALUES (?)");
    const rows = Array(ROWS_PER_INSERT).fill("(?)").join();
    const insertRows = db.prepare(`INSERT INTO records (value) VALUES ${rows}`);
    const select = db.prepare("SELECT value FROM records WHERE id = ?").pluck();
    const range = db
      .prepare("SELECT value FROM records WHERE id > ? AND id <= ? ORDER BY id")
      .pluck();
    const insertAll = db.transaction((values: Buffer[]) => {
      for (let at = 0; at < values.length; at += ROWS_PER_INSERT) {
        insertRows.run(values.slice(at, at + ROWS_PER_INSERT));
      }
    });
    return {
      append: (value) => void insert.run(value),
      appendBatch: ({ values }) => void insertAll(values),
      read(indexes, visit) {
        for (const index of indexes) visit(index, select.get(index + 1));
      },
      scan(count, visit) {
        for (let from = 0; from < count; from += SCAN_LENGTH) {
          for (const value of range.all(from, Math.min(count, from + SCAN_LENGTH)))
            visit.value(value);
        }
      },
      close: () => void db.close(),
    };
  },
};
