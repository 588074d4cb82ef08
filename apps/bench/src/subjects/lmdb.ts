import { type Driver, type Handle, loadPeer, type Setup } from "./subject.js";

export interface Database {
  put(key: number, value: Buffer, options: object): Promise<boolean>;
  putSync(key: number, value: Buffer, options: object): void;
  transactionSync<Result>(work: () => Result): Result;
  transaction<Result>(work: () => Result): Promise<Result>;
  getKeys(options: object): Iterable<number>;
  doesExist(key: number): boolean;
  getKeysCount(): number;
  getBinaryFast(key: number): Buffer | undefined;
  getRange(options: object): Iterable<{ value: Buffer }>;
  readonly flushed: PromiseLike<unknown>;
  close(): Promise<void>;
}

/** Keys only grow, which spares LMDB the search and lets it fill its pages. */
export const APPEND = { append: true };

export function openDatabase(
  { sources, dir, durability }: Setup,
  overlappingSync = false,
  options: object = {},
): Database {
  return loadPeer<{ open(options: object): Database }>(sources, "lmdb").open({
    path: dir,
    noSubdir: false,
    encoding: "binary",
    keyEncoding: "uint32",
    noMemInit: true,
    overlappingSync,
    // So that it never has to grow its map.
    mapSize: 2 ** 30,
    // A commit to the shared map is in the kernel at once, with no system call.
    ...(durability !== "fsync" && { noSync: true, useWritemap: true }),
    ...options,
  });
}

/** Commits on the main thread. */
function committing(db: Database): Handle {
  let next = 0;
  return {
    append: (value) => void db.putSync(next++, value, APPEND),
    appendBatch({ values }) {
      db.transactionSync(() => {
        for (const value of values) db.putSync(next++, value, APPEND);
      });
    },
    read(indexes, visit) {
      for (const index of indexes) visit(index, db.getBinaryFast(index));
    },
    scan(limit, visit) {
      for (const { value } of db.getRange({ start: 0, limit })) visit.value(value);
    },
    close: () => db.close(),
  };
}

export const lmdb: Driver = {
  name: "lmdb",
  subject: "lmdb",
  note: "no checksums",
  open: async (setup) => committing(openDatabase(setup)),
};

/** Large pages take batches about a tenth faster than those of the system's size. */
export const bulkLmdb: Driver = {
  ...lmdb,
  layout: "lmdb-bulk",
  open: async (setup) => committing(openDatabase(setup, false, { pageSize: 65_536 })),
};

/** Commits by system calls, and so reports a disk error as the log does by default. */
export const unmappedLmdb: Driver = {
  ...lmdb,
  name: "lmdb, plain writes",
  open: async (setup) => committing(openDatabase(setup, false, { useWritemap: false })),
};

/** Since the keys have no gaps, a scan can do without a cursor, and without a copy of each value. */
export const lmdbByKey: Driver = {
  ...lmdb,
  name: "lmdb, key by key",
  async open(setup) {
    const db = openDatabase(setup);
    return {
      ...committing(db),
      scan(count, visit) {
        for (let index = 0; index < count; index++) visit.value(db.getBinaryFast(index));
      },
    };
  },
};

/** Commits on lmdb's own thread, where the puts of one turn share a transaction. */
function asynchronous(name: string, overlappingSync: boolean): Driver {
  return {
    ...lmdb,
    name,
    async open(setup) {
      const db = openDatabase(setup, overlappingSync);
      const stored = (committed: Promise<boolean> | undefined) =>
        overlappingSync ? committed?.then(() => db.flushed) : committed;
      let next = 0;
      return {
        ...committing(db),
        append: (value) => stored(db.put(next++, value, APPEND)),
        appendBatch({ values }) {
          let committed: Promise<boolean> | undefined;
          for (const value of values) committed = db.put(next++, value, APPEND);
          return stored(committed);
        },
      };
    },
  };
}

export const lmdbAsync = asynchronous("lmdb, asynchronous", false);

/** Its default: a commit is over before it is on disk, and `flushed` tells when it is. */
export const lmdbOverlapping = asynchronous("lmdb, overlappingSync", true);
