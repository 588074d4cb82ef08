// The programs that append to one shared log. Each throws at any error, or a wrong answer.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { type Durability, LogError } from "@log/log";
import { SharedLog } from "@log/shared";
import { fsWith } from "../disk.js";
import type { Brief, Report } from "../roles.js";
import { inputAt, originOf, writerName } from "./workload.js";

const TICK_MS = 20;
const CALLS_PER_TICK = 8;
const BATCH_RECORDS = 5;
const REOPEN_EVERY_MS = 500;

export type SharedRole = "first resident" | "second resident" | "reopener" | "visitor";

function open({ dir, syncMs }: Brief, durability: Durability): Promise<SharedLog> {
  return SharedLog.open(dir, {
    durability,
    keyIndex: true,
    segmentBytes: 256 * 1024,
    retention: { maxBytes: 4 * 1024 * 1024, keepUnconsumed: true },
    fs: fsWith(syncMs),
    onError(error) {
      throw error;
    },
  });
}

/** Makes a tick's calls all at once, and reads the last back. Resolves to the next sequence. */
async function appendSome(log: SharedLog, writer: string, first: number): Promise<number> {
  let sequence = first;
  const next = () => inputAt(writer, sequence++);
  const calls = Array.from({ length: CALLS_PER_TICK }, (_, at) => {
    if (at === 0) return log.appendRecords(Array.from({ length: BATCH_RECORDS }, next));
    const { value, ...options } = next();
    return log.append(value, options);
  });
  const offset = (await Promise.all(calls)).at(-1) as number;
  try {
    const expected = { writer, sequence: sequence - 1 };
    assert.deepEqual(originOf(await log.read(offset)), expected, `Offset ${offset} is another's.`);
  } catch (error) {
    const isOutOfRange = error instanceof LogError && error.code === "LOG_OUT_OF_RANGE";
    if (!isOutOfRange || offset >= log.firstOffset) throw error;
  }
  return sequence;
}

async function share(brief: Brief, report: Report, handleMs = Number.POSITIVE_INFINITY) {
  const { role, life } = brief;
  const writer = writerName(role, life);
  let acknowledged = 0;
  for (let handles = 0; ; handles++) {
    const durability = brief.durability ?? ((life + handles) % 2 === 0 ? "flush" : "fsync");
    const log = await open(brief, durability);
    for (const endMs = performance.now() + handleMs; performance.now() < endMs; ) {
      acknowledged = await appendSome(log, writer, acknowledged);
      report({ acknowledged, isHolder: log.isHolder, firstOffset: log.firstOffset });
      await sleep(TICK_MS);
    }
    report({ isHolder: false });
    await log.close();
  }
}

export const SHARED_ROLES: Record<SharedRole, (brief: Brief, report: Report) => Promise<void>> = {
  "first resident": share,
  "second resident": share,
  reopener: (brief, report) => share(brief, report, REOPEN_EVERY_MS),
  visitor: share,
};
