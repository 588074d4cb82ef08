// The transaction log of @harperfast/rocksdb-js. The database beside it holds none of the records.
import { type Driver, type Handle, loadPeer, type Pending, type Setup } from "./subject.js";

interface Transaction {
  readonly id: number;
  setTimestamp(timestamp: number): void;
  commitSync(): void;
}

type Entry = { data: Buffer };

interface TransactionLog {
  addEntry(data: Buffer, transactionId: number): void;
  query(options: { start: number; exactStart?: boolean }): Iterator<Entry, undefined>;
}

interface Database {
  readonly store: unknown;
  useLog(name: string): TransactionLog;
  putSync(key: string, value: number): void;
  flush(options: object): Promise<void>;
  close(): void;
}

interface RocksModule {
  RocksDatabase: { open(path: string, options: object): Database };
  Transaction: new (store: unknown) => Transaction;
}

/** As large as our segments. Each new file costs it several syncs. */
const FILE_BYTES = 128 * 1024 * 1024;

export interface Entries {
  /** One transaction, which is one `writev`. */
  commit(values: Buffer[], timestamp?: number): Pending;
  log: TransactionLog;
  /** Shows `visit` the first `count` entries, or all if there are fewer. */
  scan(count: number, visit: (data: Buffer) => void): void;
  close(): void;
}

export function openEntries({ sources, dir, durability }: Omit<Setup, "recordBytes">): Entries {
  const { RocksDatabase, Transaction } = loadPeer<RocksModule>(sources, "rocksdb-js");
  const db = RocksDatabase.open(dir, { disableWAL: true, transactionLogMaxSize: FILE_BYTES });
  const log = db.useLog("records");

  /** It syncs its logs only as the database begins a flush, and an empty flush does not begin. */
  function sync(): Promise<void> {
    db.putSync("synced", 0);
    return db.flush({ allowWriteStall: true });
  }

  return {
    log,
    commit(values, timestamp) {
      // `transactionSync` would add a closure and an event to each.
      const transaction = new Transaction(db.store);
      const { id } = transaction;
      if (timestamp !== undefined) transaction.setTimestamp(timestamp);
      for (const value of values) log.addEntry(value, id);
      transaction.commitSync();
      return durability === "fsync" ? sync() : undefined;
    },
    scan(count, visit) {
      const entries = log.query({ start: 0 });
      for (let index = 0; index < count; index++) {
        const { value } = entries.next();
        if (value === undefined) return;
        visit(value.data);
      }
    },
    close: () => db.close(),
  };
}

function handleOf(entries: Entries): Handle {
  return {
    append: (value) => entries.commit([value]),
    appendBatch: ({ values }) => entries.commit(values),
    // Entries have no numbers, so this walks the log. It serves only the check after appends.
    read(indexes, visit) {
      const wanted = new Set(indexes);
      const found = new Map<number, Buffer>();
      let next = 0;
      entries.scan(Math.max(...wanted) + 1, (data) => {
        if (wanted.has(next)) found.set(next, data);
        next++;
      });
      for (const index of indexes) visit(index, found.get(index));
    },
    scan: (count, visit) => entries.scan(count, visit.value),
    close: entries.close,
  };
}

export const rocksdb: Driver = {
  name: "rocksdb-js",
  subject: "rocksdb-js",
  note: "no checksums; its entries have no offsets",
  open: async (setup) => handleOf(openEntries(setup)),
};

/** It seeks only to a transaction's timestamp, so each record gets a transaction, timed by its number. */
export const rocksdbByTime: Driver = {
  ...rocksdb,
  layout: "rocksdb-js-by-time",
  note: "no checksums; seeks by timestamp, each record in a transaction of its own",
  async open(setup) {
    const entries = openEntries(setup);
    // A timestamp of 0 marks the end of a file.
    let next = 1;
    return {
      ...handleOf(entries),
      append: (value) => entries.commit([value], next++),
      async appendBatch({ values }) {
        for (const value of values) await entries.commit([value], next++);
      },
      read(indexes, visit) {
        for (const index of indexes) {
          visit(index, entries.log.query({ start: index + 1 }).next().value?.data);
        }
      },
    };
  },
};
