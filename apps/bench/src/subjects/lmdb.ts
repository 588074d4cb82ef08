import { type Driver, type Handle, loadPeer, type Setup } from "./subject.js";

interface Database {
  put(key: number, value: Buffer, options: object): Promise<boolean>;
  putSync(key: number, value: Buffer, options: object): void;
  transactionSync(work: () => void): void;
  getBinaryFast(key: number): Buffer | undefined;
  getRange(options: object): { forEach(visit: (entry: { value: Buffer }) => void): void };
  close(): Promise<void>;
}

/** Keys only grow, which spares LMDB the search and lets it fill its pages. */
const APPEND = { append: true };

function openDatabase({ sources, dir, durability }: Setup): Database {
  return loadPeer<{ open(options: object): Database }>(sources, "lmdb").open({
    path: dir,
    noSubdir: false,
    encoding: "binary",
    keyEncoding: "uint32",
    noMemInit: true,
    // With this off, a commit is over only when it is on disk, which is the promise of "fsync".
    overlappingSync: false,
    // A commit to the shared map is in the kernel at once, with no system call.
    ...(durability !== "fsync" && { noSync: true, useWritemap: true, mapSize: 2 ** 30 }),
  });
}

function reading(db: Database): Omit<Handle, "append" | "appendBatch"> {
  return {
    read(indexes, visit) {
      for (const index of indexes) visit(index, db.getBinaryFast(index));
    },
    scan(limit, visit) {
      db.getRange({ start: 0, limit }).forEach(({ value }) => void visit.value(value));
    },
    close: () => db.close(),
  };
}

/** Commits on the main thread. */
export const lmdb: Driver = {
  name: "lmdb",
  subject: "lmdb",
  note: "no checksums",
  async open(setup) {
    const db = openDatabase(setup);
    let next = 0;
    return {
      ...reading(db),
      append: (value) => void db.putSync(next++, value, APPEND),
      appendBatch({ values }) {
        db.transactionSync(() => {
          for (const value of values) db.putSync(next++, value, APPEND);
        });
      },
    };
  },
};

/** Commits on lmdb's own thread, where the puts of one turn share a transaction. */
export const lmdbAsync: Driver = {
  ...lmdb,
  name: "lmdb, asynchronous",
  async open(setup) {
    const db = openDatabase(setup);
    let next = 0;
    return {
      ...reading(db),
      append: (value) => db.put(next++, value, APPEND),
      appendBatch({ values }) {
        let committed: Promise<boolean> | undefined;
        for (const value of values) committed = db.put(next++, value, APPEND);
        return committed;
      },
    };
  },
};
