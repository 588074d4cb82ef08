import type { Row } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { bare } from "../subjects/bare.js";
import { level } from "../subjects/level.js";
import { lmdb, lmdbByKey } from "../subjects/lmdb.js";
import { awaitingLog, cursorLog, log } from "../subjects/log.js";
import { rocksdb, rocksdbByTime } from "../subjects/rocksdb.js";
import { bulkSqlite, joiningSqlite, sqlite } from "../subjects/sqlite.js";
import { noting, RATE, randomReadCase, scanCase } from "./cases.js";
import { describeAmount, inWords, type Sizes } from "./sizes.js";

export const REUSES = "the next read overwrites the value";
const LENDS = "the value is a view of its mapped file";

export function scanRow({ contents }: Sizes): Row {
  const batches = log("@log, batches()");
  const records = awaitingLog("@log, records()");
  const drivers = [
    noting(cursorLog, REUSES),
    batches,
    records,
    noting(bare(), REUSES),
    lmdb,
    noting(lmdbByKey, REUSES),
    bulkSqlite,
    noting(joiningSqlite, "1,000 rows to a buffer, by group_concat"),
    level,
    appendOnly,
    noting(rocksdb, LENDS),
  ];
  return {
    id: "scan",
    title: "Scan",
    method: `Reads ${inWords(contents.count)} records in order, from the page cache.`,
    metrics: [RATE],
    cases: drivers.map((driver) => scanCase(driver, contents)),
    targets: [
      { of: cursorLog.name, against: "fastest peer", bound: "at least", value: 2.5 },
      { of: batches.name, against: "fastest peer", bound: "at least", value: 1.2 },
    ],
    isHeadline: true,
  };
}

export function randomReadRow(sizes: Sizes): Row {
  const { contents } = sizes;
  const amount = sizes.amount(1_000_000);
  const readSync = log("@log, readSync");
  const drivers = [
    readSync,
    awaitingLog("@log, await read"),
    noting(bare(), REUSES),
    noting(lmdb, REUSES),
    sqlite,
    level,
    noting(appendOnly, "is told each record's position"),
    noting(rocksdbByTime, LENDS),
  ];
  return {
    id: "random-read",
    title: `Random read over ${inWords(contents.count)} records`,
    method: `Reads ${describeAmount(amount)}, one at a time, from the page cache.`,
    metrics: [RATE],
    cases: drivers.map((driver) => randomReadCase(driver, contents, amount)),
    targets: [{ of: readSync.name, against: "fastest peer", bound: "at least", value: 1.2 }],
    isHeadline: true,
  };
}
