import { join } from "node:path";
import { BATCH_LENGTH } from "../work/records.js";
import { type Driver, type Handle, loadPeer, type Setup } from "./subject.js";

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
const RANGE = "records WHERE id > ? AND id <= ?";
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

/** Runs many reads in one transaction, as lmdb does by itself, and not each in its own. */
export function readingIn(db: Database): (reads: () => void) => void {
  return db.transaction((reads: () => void) => reads());
}

/** One statement for all of `values`, which is a transaction by itself. Gives the first's number. */
export function insertInto(db: Database): (values: Buffer[]) => number {
  const byLength: Statement<Buffer>[] = [];
  return (values) => {
    const { length } = values;
    byLength[length] ??= db.prepare(
      `INSERT INTO records (value) VALUES ${Array(length).fill("(?)").join()}`,
    );
    // Row ids begin at 1, and SQLite appends fastest when it picks them itself. It reads arguments
    // faster than the elements of an array.
    return byLength[length].run(...values).lastInsertRowid - length;
  };
}

function handleOf(db: Database): Handle {
  const insert = db.prepare("INSERT INTO records (value) VALUES (?)");
  const insertRows = insertInto(db);
  const insertAll = db.transaction((values: Buffer[]) => {
    for (let at = 0; at < values.length; at += ROWS_PER_INSERT) {
      insertRows(values.slice(at, at + ROWS_PER_INSERT));
    }
  });
  const select = db.prepare("SELECT value FROM records WHERE id = ?").pluck();
  const range = db.prepare(`SELECT value FROM ${RANGE} ORDER BY id`).pluck();
  const reading = readingIn(db);
  return {
    append: (value) => void insert.run(value),
    appendBatch: ({ values }) =>
      void (values.length < BATCH_LENGTH ? insertRows(values) : insertAll(values)),
    read: (indexes, visit) =>
      reading(() => {
        for (const index of indexes) visit(index, select.get(index + 1));
      }),
    scan(count, visit) {
      for (let from = 0; from < count; from += SCAN_LENGTH) {
        for (const value of range.all(from, Math.min(count, from + SCAN_LENGTH)))
          visit.value(value);
      }
    },
    close: () => void db.close(),
  };
}

/** Most of a scan is the Buffer made for each row, so this has SQLite join the rows into one. */
function joiningHandleOf(db: Database): Handle {
  const range = db.prepare<{ bytes: Buffer; lengths: string }>(
    "SELECT CAST(group_concat(value, '') AS BLOB) AS bytes, " +
      `json_group_array(length(value)) AS lengths FROM ${RANGE}`,
  );
  return {
    ...handleOf(db),
    scan(count, visit) {
      for (let from = 0; from < count; from += SCAN_LENGTH) {
        for (const { bytes, lengths } of range.all(from, Math.min(count, from + SCAN_LENGTH))) {
          let start = 0;
          for (const length of JSON.parse(lengths) as number[]) {
            visit.within(bytes, start, start + length);
            start += length;
          }
        }
      }
    },
  };
}

/** A commit writes whole pages, so the fastest size grows with what a commit holds. */
function driver(pageBytes: number, wrap = handleOf): Driver {
  return {
    name: "better-sqlite3",
    subject: "better-sqlite3",
    layout: `better-sqlite3-${pageBytes}`,
    note: "no checksums past its write-ahead log; locks out other processes",
    async open(setup) {
      const db = openSqlite(setup, [...ALONE, `page_size = ${pageBytes}`]);
      db.exec("CREATE TABLE IF NOT EXISTS records (id INTEGER PRIMARY KEY, value BLOB)");
      return wrap(db);
    },
  };
}

/** For single appends and random reads. */
export const sqlite = driver(4096);
/** For commits of some hundred records. */
export const groupSqlite = driver(16_384);
/** For batches and scans. */
export const bulkSqlite = driver(65_536);
export const joiningSqlite = { ...driver(65_536, joiningHandleOf), name: "better-sqlite3, joined" };
