import type { Row, Target } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { bare } from "../subjects/bare.js";
import { level } from "../subjects/level.js";
import { lmdb, lmdbAsync, lmdbOverlapping } from "../subjects/lmdb.js";
import { log } from "../subjects/log.js";
import { sqlite } from "../subjects/sqlite.js";
import type { Driver } from "../subjects/subject.js";
import { type AppendWork, appendCase, noting, RATE } from "./cases.js";
import { describeAmount, type Sizes } from "./sizes.js";

const BLOCKS = "blocks the event loop while it syncs";
const NO_BUFFER = "has no level that acknowledges from memory";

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
        lmdb,
        lmdbAsync,
        sqlite,
        level,
        noting(appendOnly, "syncs whatever it writes"),
      ],
    ),
    targets: [atLeast(3.5, "fastest peer"), atLeast(0.25, "fastest bare loop")],
  };
}

export function appendFlushRow(sizes: Sizes): Row {
  return {
    ...row(
      "append-flush",
      'Append one, awaited, "flush"',
      { durability: "flush", writers: 1, amount: sizes.amount(200_000) },
      [log(), bare(), lmdb, sqlite, level],
    ),
    targets: [atLeast(3, "fastest peer"), atLeast(0.75, "fastest bare loop")],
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
    absent: { lmdb: NO_BUFFER, "better-sqlite3": NO_BUFFER, "classic-level": NO_BUFFER },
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
      ],
    ),
    targets: [atLeast(0.9, { name: "bare loop" })],
  };
}

export function writersRow(sizes: Sizes): Row {
  return {
    ...row(
      "writers",
      '256 concurrent writers, "fsync"',
      { durability: "fsync", writers: 256, amount: sizes.amount(200_000) },
      [log(), lmdbAsync, lmdbOverlapping, level, appendOnly],
    ),
    targets: [atLeast(1.5, "fastest peer")],
    absent: { "better-sqlite3": "blocks, so its writers cannot overlap" },
  };
}
