import { APPEND, type Database, lmdb, openDatabase } from "../lmdb.js";
import { inGroups, type SharedDriver } from "./subject.js";

const LAST = { reverse: true, limit: 1 };

/** For a write transaction, where no other process can take the same keys. It gives the first. */
function putInto(db: Database): (values: Buffer[]) => number {
  let next = 0;
  return (values) => {
    // The keys have no gaps, so a cursor is needed only if another process has had a turn.
    if (db.doesExist(next)) for (const last of db.getKeys(LAST)) next = last + 1;
    for (const value of values) db.putSync(next++, value, APPEND);
    return next - values.length;
  };
}

function driver(
  name: string,
  note: string,
  overlappingSync: boolean,
  commit: (db: Database, work: () => number) => number | Promise<number>,
): SharedDriver {
  return {
    name,
    subject: "lmdb",
    note,
    async open(setup) {
      const db = openDatabase(setup, overlappingSync);
      const putAll = putInto(db);
      return {
        append: inGroups((values) => commit(db, () => putAll(values))),
        count: () => db.getKeysCount(),
        close: () => db.close(),
      };
    },
  };
}

export const sharedLmdb = driver(
  "lmdb",
  `${lmdb.note}; blocks the event loop while it waits for the lock or the disk`,
  false,
  (db, work) => db.transactionSync(work),
);

/** Lets go of the lock before it syncs, so that the processes' syncs may overlap. */
export const sharedLmdbOverlapping = driver(
  "lmdb, overlappingSync",
  `${lmdb.note}`,
  true,
  async (db, work) => {
    const first = await db.transaction(work);
    await db.flushed;
    return first;
  },
);
