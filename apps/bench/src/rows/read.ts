import type { Row } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { bare } from "../subjects/bare.js";
import { level } from "../subjects/level.js";
import { lmdb, lmdbByKey } from "../subjects/lmdb.js";
import { awaitingLog, log } from "../subjects/log.js";
import { sqlite } from "../subjects/sqlite.js";
import { noting, RATE, randomReadCase, scanCase } from "./cases.js";
import { describeAmount, inWords, type Sizes } from "./sizes.js";

export const REUSES = "the next read overwrites the value";

export function scanRow({ contents }: Sizes): Row {
  const batches = log("@log, batches()");
  const records = awaitingLog("@log, records()");
  const drivers = [
    batches,
    records,
    noting(bare(), REUSES),
    lmdb,
    noting(lmdbByKey, REUSES),
    sqlite,
    level,
    appendOnly,
  ];
  return {
    id: "scan",
    title: "Scan",
    method: `Reads ${inWords(contents.count)} records in order, from the page cache.`,
    metrics: [RATE],
    cases: drivers.map((driver) => scanCase(driver, contents)),
    targets: [
      { of: batches.name, against: "fastest peer", bound: "at least", value: 2.5 },
      { of: records.name, against: "fastest peer", bound: "at least", value: 1 },
    ],
    isHeadline: true,
  };
}

export function randomReadRow(sizes: Sizes): Row {
  const { contents } = sizes;
  const amount = sizes.amount(1_000_000);
  const ours = [log("@log, readSync"), awaitingLog("@log, await read")];
  const others = [
    noting(bare(), REUSES),
    noting(lmdb, REUSES),
    sqlite,
    level,
    noting(appendOnly, "is told each record's position"),
  ];
  return {
    id: "random-read",
    title: `Random read over ${inWords(contents.count)} records`,
    method: `Reads ${describeAmount(amount)}, one at a time, from the page cache.`,
    metrics: [RATE],
    cases: [...ours, ...others].map((driver) => randomReadCase(driver, contents, amount)),
    targets: ours.map(({ name }) => ({
      of: name,
      against: "fastest peer",
      bound: "at least",
      value: 2,
    })),
    isHeadline: true,
  };
}
