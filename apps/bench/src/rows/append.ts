import type { Row, Target } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { bare } from "../subjects/bare.js";
import { grouped } from "../subjects/grouped.js";
import { level } from "../subjects/level.js";
import { bulkLmdb, lmdb, lmdbAsync, lmdbOverlapping, unmappedLmdb } from "../subjects/lmdb.js";
import { log, mappedLog } from "../subjects/log.js";
import { rocksdb } from "../subjects/rocksdb.js";
import { bulkSqlite, groupSqlite, sqlite } from "../subjects/sqlite.js";
import type { Driver, Setup } from "../subjects/subject.js";
import { type AppendWork, appendCase, noting, RATE } from "./cases.js";
import { appendAndDie, survivingKill } from "./killed.js";
import { describeAmount, type Sizes } from "./sizes.js";

const BLOCKS = "blocks the event loop while it syncs";
const NO_BUFFER = "has no level that acknowledges from memory";
const FLUSHES = "syncs only by flushing its database, and ignores a sync that fails";

const AT_FLUSH = [
  log(),
  mappedLog,
  bare(),
  noting(lmdb, "writes through a mapping, so a disk error can end the process"),
  unmappedLmdb,
  sqlite,
  level,
  rocksdb,
];

function atLeast(value: number, against: NonNullable<Target["against"]>): Target {
  return { of: "@log", bound: "at least", value, against };
}

function row(id: string, title: string, work: AppendWork, drivers: Driver[]): Row {
  return {
    id,
    title,
    method: `Appends ${describeAmount(work.amount)}, to a new store. Closing it is not timed.`,
    metrics: [RATE],
    cases: drivers.map((driver) => appendCase(driver, work)),
    isHeadline: true,
  };
}

export function appendBatchRow(sizes: Sizes): Row {
  return {
    ...row(
      "append-batch",
      'Append, batches of 1,000, "flush"',
      { durability: "flush", writers: "batches", amount: sizes.amount(1_000_000) },
      [
        log(),
        bare(),
        bulkLmdb,
        lmdbAsync,
        bulkSqlite,
        level,
        noting(appendOnly, "syncs whatever it writes"),
        rocksdb,
      ],
    ),
    targets: [atLeast(4.5, "fastest peer")],
  };
}

/** In a helper process. */
export function flushAndDie({ name, setup }: { name: string; setup: Setup }): Promise<void> {
  return appendAndDie(AT_FLUSH.find((one) => one.name === name) as Driver, setup);
}

export function appendFlushRow(sizes: Sizes): Row {
  const work: AppendWork = { durability: "flush", writers: 1, amount: sizes.amount(200_000) };
  const timed = row("append-flush", 'Append one, awaited, "flush"', work, []);
  return {
    ...timed,
    method: `${timed.method} Each case then shows that what it acknowledged survives SIGKILL.`,
    cases: AT_FLUSH.map((driver) => survivingKill(driver, appendCase(driver, work))),
    targets: [atLeast(1.5, "fastest peer"), { ...atLeast(4, "fastest peer"), of: mappedLog.name }],
    absent: { "async-append-only-log": "cannot write without a timer and a sync" },
  };
}

export function appendBufferRow(sizes: Sizes): Row {
  return {
    ...row(
      "append-buffer",
      'Append one, awaited, "buffer"',
      { durability: "buffer", writers: 1, amount: sizes.amount(1_000_000) },
      [
        log(),
        bare({ note: "no framing, checksum or index; a write for every record" }),
        noting(appendOnly, "holds every record in memory until the loop ends"),
      ],
    ),
    targets: [atLeast(8, "fastest bare loop")],
    absent: {
      lmdb: NO_BUFFER,
      "better-sqlite3": NO_BUFFER,
      "classic-level": NO_BUFFER,
      "rocksdb-js": NO_BUFFER,
    },
  };
}

export function appendFsyncRow(sizes: Sizes): Row {
  return {
    ...row(
      "append-fsync",
      'Append one, awaited, "fsync"',
      { durability: "fsync", writers: 1, amount: sizes.amount(80_000) },
      [
        log(),
        bare(),
        noting(bare({ name: "bare loop, blocking", blocks: true }), BLOCKS),
        noting(lmdb, BLOCKS),
        lmdbAsync,
        noting(sqlite, BLOCKS),
        level,
        appendOnly,
        noting(rocksdb, FLUSHES),
      ],
    ),
    targets: [atLeast(1.6, "lmdb"), atLeast(1, "better-sqlite3")],
  };
}

export function writersRow(sizes: Sizes): Row {
  const timed = row(
    "writers",
    '256 concurrent writers, "fsync"',
    { durability: "fsync", writers: 256, amount: sizes.amount(200_000) },
    [
      log(),
      lmdbAsync,
      lmdbOverlapping,
      noting(grouped(lmdb), BLOCKS),
      noting(grouped(groupSqlite), BLOCKS),
      grouped(level),
      appendOnly,
      noting(grouped(rocksdb), FLUSHES),
    ],
  );
  return {
    ...timed,
    method: `${timed.method} For a peer "in groups", the benchmark gathers the appends of each turn of the event loop into one transaction.`,
    targets: [atLeast(2.5, "fastest peer"), atLeast(2.5, { name: lmdbAsync.name })],
  };
}
