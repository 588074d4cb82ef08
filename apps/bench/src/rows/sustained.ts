// More than one segment holds, and timed until it is all on disk.
import type { Case, Row } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { bare } from "../subjects/bare.js";
import { level } from "../subjects/level.js";
import { bulkLmdb } from "../subjects/lmdb.js";
import { log } from "../subjects/log.js";
import { rocksdb } from "../subjects/rocksdb.js";
import { bulkSqlite } from "../subjects/sqlite.js";
import type { Driver, Setup } from "../subjects/subject.js";
import { type Amount, Appender, readBack, warmUp } from "../work/loops.js";
import { Records, SMALL_BYTES } from "../work/records.js";
import { settle } from "../work/system.js";
import { caseOf, RATE } from "./cases.js";
import { describeAmount, type Sizes } from "./sizes.js";

function sustainedCase(driver: Driver, amount: Amount): Case {
  return caseOf(driver, async (context) => {
    const { sources, dir } = context;
    const setup: Setup = { sources, dir, durability: "flush", recordBytes: SMALL_BYTES };
    const records = new Records();
    const handle = await driver.open(setup);
    const appender = new Appender(handle, records);
    // A small one, since its records are synced within the time.
    await warmUp(amount.count / 5, (share) => appender.inBatches(share));
    const rate = await appender.rate(context, async () => {
      await appender.inBatches(amount);
      await handle.close();
      settle(dir);
    });
    const reopened = await driver.open(setup);
    await readBack(reopened, records, appender.next);
    await reopened.close();
    return { rate };
  });
}

export function sustainedRow(sizes: Sizes): Row {
  const amount = { count: sizes.of(5_000_000), limitMs: sizes.of(3000) };
  const drivers = [log(), bare(), bulkLmdb, bulkSqlite, level, appendOnly, rocksdb];
  return {
    id: "append-sustained",
    title: "Append, batches for 500 MB, synced",
    method: `Appends ${describeAmount(amount)}, to a new store, in batches of 1,000 at "flush". The time runs until the store is closed and has every file on disk.`,
    metrics: [RATE],
    cases: drivers.map((driver) => sustainedCase(driver, amount)),
    targets: [{ of: "@log", against: "fastest bare loop", bound: "at least", value: 0.5 }],
    isHeadline: true,
  };
}
