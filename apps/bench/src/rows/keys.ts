import type { Case, Metric, Row, Target } from "../model.js";
import { keyedLmdb, keyedLmdbAsync, keyedLmdbOverlapping } from "../subjects/keyed/lmdb.js";
import { batchingKeyedLog, keyedLog } from "../subjects/keyed/log.js";
import { clusteredSqlite, keyedSqlite } from "../subjects/keyed/sqlite.js";
import type { KeyedDriver } from "../subjects/keyed/subject.js";
import { EVENTS_PER_KEY } from "../work/events.js";
import { type LookUp, lookUpRate } from "../work/keyed-loops.js";
import type { Amount } from "../work/loops.js";
import { privateMegabytes } from "../work/system.js";
import { EVENT_RATE, noting } from "./cases.js";
import { conditionalCase, fillCase, keyedReadCase } from "./keyed-cases.js";
import { inWords, type Sizes } from "./sizes.js";

const WRITERS = 256;
const GROUPS = "one transaction for each turn's appends, which blocks the event loop";
const KEY_RATE: Metric = { key: "rate", label: "Keys a second", unit: "records/s" };
const READ_PEERS = [keyedLmdb, keyedSqlite, clusteredSqlite];

interface Work {
  keyCount: number;
  lookUps: Record<LookUp, Amount>;
  appends: Amount;
}

function overPeers(value: number, of = "@log"): Target {
  return { of, against: "fastest peer", bound: "at least", value };
}

function describeStore(keyCount: number): string {
  return `${inWords(keyCount * EVENTS_PER_KEY)} JSON events over ${inWords(keyCount)} keys`;
}

function describeKeys({ count, limitMs }: Amount): string {
  return `${inWords(count)} random keys, or as many as ${inWords(limitMs)} ms allow`;
}

function appendRow({ keyCount }: Work): Row {
  return {
    id: "keys-append",
    title: 'Keyed append, batches of 1,000, "flush"',
    method:
      `Appends ${describeStore(keyCount)} to a new store: ten for each key, in random order, ` +
      "of about 100 bytes each. The time runs until the store has finished its background work, " +
      "is closed, and has every file on disk. The warm-up is on another store.",
    metrics: [EVENT_RATE],
    cases: [
      fillCase(keyedLog(), keyCount),
      fillCase(keyedLmdb, keyCount),
      { ...fillCase(noting(keyedSqlite, "one run"), keyCount), isSlow: true },
    ],
    targets: [overPeers(2)],
  };
}

function lookUpCases({ keyCount, lookUps }: Work, kind: LookUp, ours: KeyedDriver[]): Case[] {
  return [...ours, ...READ_PEERS].map((driver) =>
    keyedReadCase(driver, keyCount, async (context, handle) => ({
      rate: await lookUpRate(context, handle, kind, keyCount, lookUps[kind]),
    })),
  );
}

function latestRow(work: Work): Row {
  const ours = keyedLog("@log, await latest");
  return {
    id: "keys-latest",
    title: "A key's newest event",
    method:
      `Reads and parses the newest event of ${describeKeys(work.lookUps.latest)}, one at a time, ` +
      `among ${describeStore(work.keyCount)} in the page cache.`,
    metrics: [KEY_RATE],
    cases: lookUpCases(work, "latest", [ours]),
    targets: [overPeers(1, ours.name)],
  };
}

function historyRow(work: Work): Row {
  const ours = keyedLog("@log, records({ key })");
  return {
    id: "keys-history",
    title: "A key's ten events",
    method:
      `Reads and parses all ten events of ${describeKeys(work.lookUps.history)}, one key at a ` +
      `time, among ${describeStore(work.keyCount)} in the page cache.`,
    metrics: [KEY_RATE],
    cases: lookUpCases(work, "history", [ours, batchingKeyedLog("@log, batches({ key })")]),
    targets: [overPeers(1, ours.name)],
  };
}

function growthRow({ keyCount, lookUps }: Work): Row {
  const caseOfSize = (count: number) =>
    keyedReadCase(keyedLog(`${inWords(count)} keys`), count, async (context, handle) => ({
      latest: await lookUpRate(context, handle, "latest", count, lookUps.latest),
      history: await lookUpRate(context, handle, "history", count, lookUps.history),
      privateMb: privateMegabytes(),
    }));
  const small = caseOfSize(keyCount);
  const large = caseOfSize(keyCount * 10);
  const target = (metric: string, bound: Target["bound"], value: number): Target => ({
    of: large.name,
    against: { name: small.name },
    metric,
    bound,
    value,
  });
  return {
    id: "keys-growth",
    title: "Ten times the keys",
    method:
      `Each key still has ten events, so the larger log holds ${describeStore(keyCount * 10)}. ` +
      `Opens the log as its writer, and calls \`latest\` for ${describeKeys(lookUps.latest)}. ` +
      `Then reads \`records({ key })\` for ${describeKeys(lookUps.history)}, and takes its ` +
      "anonymous resident memory.",
    metrics: [
      { key: "latest", label: "Newest events a second", unit: "records/s" },
      { key: "history", label: "Sets of ten a second", unit: "records/s" },
      { key: "privateMb", label: "Private memory", unit: "MB" },
    ],
    cases: [small, large],
    targets: [
      target("latest", "at least", 0.5),
      target("history", "at least", 0.5),
      target("privateMb", "at most", 2),
    ],
  };
}

function writersRow({ keyCount, appends }: Work): Row {
  const drivers = [
    keyedLog(),
    keyedLmdbAsync,
    keyedLmdbOverlapping,
    noting(keyedSqlite, GROUPS),
    noting(clusteredSqlite, GROUPS),
  ];
  return {
    id: "keys-writers",
    title: `Conditional appends, ${WRITERS} writers, "fsync"`,
    method:
      `Appends an event to each of ${describeKeys(appends)}, provided that the key's newest is ` +
      "the one that was read beforehand. No two writers share a key. The store begins with " +
      `${describeStore(keyCount)}, and keeps what each run adds. The time includes its ` +
      "background work and its close.",
    metrics: [EVENT_RATE],
    cases: drivers.map((driver) => conditionalCase(driver, keyCount, appends, WRITERS)),
    targets: [overPeers(2)],
  };
}

/** The first fills the stores that the others use. The writers add to them, and so come last. */
export function keysRows(sizes: Sizes): Row[] {
  const work: Work = {
    keyCount: sizes.of(500_000),
    lookUps: { latest: sizes.amount(500_000), history: sizes.amount(100_000) },
    appends: { count: sizes.of(100_000), limitMs: sizes.of(1500) },
  };
  return [appendRow, latestRow, historyRow, growthRow, writersRow].map((rowOf) => rowOf(work));
}
