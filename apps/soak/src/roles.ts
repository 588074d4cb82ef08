// The programs that run beside each other. Each throws if it sees anything wrong.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { type Durability, Log, LogError, type LogOptions, mmapIndex, sparseIndex } from "@log/log";
import { Auditor } from "./auditor.js";
import { fsWith } from "./disk.js";
import { checkLatest, followKey } from "./keys.js";
import { SHARED_ROLES, type SharedRole } from "./shared/roles.js";
import { sprint } from "./sprint.js";
import {
  appendBatchAt,
  BATCH_RECORDS,
  CONSUMER_NAME,
  RECORDS_PER_SECOND,
  type SoakLog,
} from "./workload.js";

const TICK_MS = 20;
const SPRINT_EVERY_MS = 1000;
const COMPACT_EVERY_MS = 1500;
const GRACE = { tombstoneGraceMs: 2 * COMPACT_EVERY_MS };
const REPORT_EVERY_MS = 100;
const COMMIT_EVERY_RECORDS = 1000;
/** Odd, so that every other look-up has a key, and another each time. */
const LOOK_UP_EVERY_RECORDS = 51;
/** The slow follower rests this often, for long enough that compaction gets ahead of it. */
const REST_EVERY_RECORDS = 20_000;
const REST_MS = 2500;

/** What a role has got to. It outlives a kill, and the role's next life is held to it. */
export interface Progress {
  /** Appends below this are acknowledged, or records below it are checked. */
  offset: number;
  firstOffset: number;
  committed: number;
  compactions: number;
  sprints: number;
  /** Records a second in the latest sprint. */
  sprintRate: number;
  /** Records that were removed before this reader came to them. */
  compacted: number;
  /** Records that the consumer got again after a kill. */
  repeated: number;
  /** How often retention overtook this follower, and said so. */
  overtaken: number;
  /** Records that a sharer has had acknowledged in this life. */
  acknowledged: number;
  isHolder: boolean;
}

export type Role = "writer" | "follower" | "slow follower" | "consumer" | SharedRole;

export interface Brief {
  role: Role;
  dir: string;
  /** Added to each fsync. */
  syncMs: number;
  /** The writer's. Without one, it changes from life to life. */
  durability: Durability | undefined;
  life: number;
  before: Progress;
}

export type Report = (progress: Partial<Progress>) => void;

function open({ dir, syncMs }: Brief, options: Omit<LogOptions, "codec">): Promise<SoakLog> {
  const onError = (error: LogError) => {
    throw error;
  };
  return Log.open<Buffer | undefined>(dir, { ...options, fs: fsWith(syncMs), onError });
}

async function write(brief: Brief, report: Report): Promise<void> {
  const { life, before } = brief;
  const isMeasured = brief.durability !== undefined;
  const keyIndex = isMeasured || life % 4 !== 2;
  const compaction = !isMeasured && life % 3 === 2 ? { dirtyRatio: 0.2, ...GRACE } : undefined;
  const log = await open(brief, {
    keyIndex,
    compaction,
    durability: brief.durability ?? (life % 2 === 0 ? "flush" : "fsync"),
    index: life % 3 === 1 ? sparseIndex() : mmapIndex(),
    segmentBytes: 256 * 1024,
    retention: { maxBytes: 4 * 1024 * 1024, keepUnconsumed: true },
  });
  assert(log.nextOffset >= before.offset, `Acknowledged records below ${before.offset} are lost.`);
  assert(log.nextOffset % BATCH_RECORDS === 0, "Part of a batch survived.");
  // The last life may not have heard what became of these calls.
  for (
    let offset = Math.max(0, before.offset - BATCH_RECORDS);
    offset < log.nextOffset;
    offset += BATCH_RECORDS
  ) {
    assert((await appendBatchAt(log, offset)) === offset, `The repeat at ${offset} is misplaced.`);
  }
  await Promise.all([
    appendForever(log, keyIndex, before.sprints, report),
    compaction ?? compactForever(log, before.compactions, report),
  ]);
}

/** The pace lets the readers keep up. It would also hide a slower log, which the sprints show. */
async function appendForever(log: SoakLog, checksKeys: boolean, done: number, report: Report) {
  for (let sprints = done + 1; ; sprints++) {
    await appendAtPace(log, checksKeys, report);
    const sprintRate = await sprint(log, (offset) => report({ offset }));
    report({ offset: log.nextOffset, sprints, sprintRate });
  }
}

/** Each tick appends, all at once, the batches that have come due since the last. */
async function appendAtPace(log: SoakLog, checksKeys: boolean, report: Report): Promise<void> {
  const startMs = performance.now();
  for (let lastMs = startMs; lastMs < startMs + SPRINT_EVERY_MS; ) {
    await sleep(TICK_MS);
    const nowMs = performance.now();
    const dueRecords = Math.min(1, (nowMs - lastMs) / 1000) * RECORDS_PER_SECOND;
    lastMs = nowMs;
    const { nextOffset } = log;
    const appends = Array.from({ length: Math.round(dueRecords / BATCH_RECORDS) }, (_, at) =>
      appendBatchAt(log, nextOffset + at * BATCH_RECORDS, checksKeys),
    );
    await Promise.all(appends);
    report({ offset: nextOffset + appends.length * BATCH_RECORDS, firstOffset: log.firstOffset });
  }
}

async function compactForever(log: SoakLog, done: number, report: Report): Promise<void> {
  for (let compactions = done + 1; ; compactions++) {
    await log.compact(GRACE);
    report({ compactions });
    await sleep(COMPACT_EVERY_MS);
  }
}

async function follow(brief: Brief, report: Report, restMs = 0): Promise<void> {
  const log = await open(brief, { readOnly: true, keyIndex: true });
  await Promise.all([followAll(log, report, restMs), followKey(log, 1)]);
}

async function followAll(log: SoakLog, report: Report, restMs: number): Promise<void> {
  const auditor = new Auditor(log, 0);
  const reportPlace = () => report({ offset: auditor.nextOffset, compacted: auditor.compacted });
  setInterval(reportPlace, REPORT_EVERY_MS);
  for (let overtaken = 1; ; overtaken++) {
    try {
      for await (const record of log.records({ from: auditor.nextOffset, follow: true })) {
        auditor.check(record);
        if (record.offset % LOOK_UP_EVERY_RECORDS === 0) await checkLatest(log, record.offset);
        if (record.offset % REST_EVERY_RECORDS === 0) await sleep(restMs);
      }
      throw new Error("The iteration ended by itself.");
    } catch (error) {
      // Retention waits for consumers only. It may overtake a follower, provided that it says so.
      const isOutOfRange = error instanceof LogError && error.code === "LOG_OUT_OF_RANGE";
      if (!isOutOfRange || log.firstOffset <= auditor.nextOffset) throw error;
      auditor.nextOffset = log.firstOffset;
      report({ overtaken });
    }
  }
}

async function consume(brief: Brief, report: Report): Promise<void> {
  const { before } = brief;
  const log = await open(brief, { readOnly: true });
  const consumer = await log.consumer(CONSUMER_NAME);
  const { position } = consumer;
  assert(position >= before.committed, `The commit of ${before.committed} is lost.`);
  assert(position <= before.offset, `The position ${position} is past what was handled.`);
  report({ offset: position, repeated: before.repeated + before.offset - position });

  const auditor = new Auditor(log, position);
  for await (const batch of consumer.batches({ follow: true })) {
    for (const record of batch) auditor.check(record);
    report({ offset: auditor.nextOffset, compacted: before.compacted + auditor.compacted });
    if (auditor.nextOffset - consumer.position < COMMIT_EVERY_RECORDS) continue;
    await consumer.commit(auditor.nextOffset);
    report({ committed: consumer.position });
  }
}

export const ROLES: Record<Role, (brief: Brief, report: Report) => Promise<void>> = {
  writer: write,
  follower: follow,
  "slow follower": (brief, report) => follow(brief, report, REST_MS),
  consumer: consume,
  ...SHARED_ROLES,
};
