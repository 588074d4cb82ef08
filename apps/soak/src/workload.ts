// What is appended. A record follows from its offset alone, so any process can check any record.
import type { Log, LogRecord } from "@log/log";

export type SoakLog = Log<Buffer | undefined>;
export type SoakRecord = LogRecord<Buffer | undefined>;

export const BATCH_RECORDS = 5;
/** The pace between sprints. */
export const RECORDS_PER_SECOND = 2000;
export const CONSUMER_NAME = "soak";
/** Odd offsets have keys, and a key comes round again this many offsets later. */
export const KEY_PERIOD = 2000;

export function recordAt(offset: number): SoakRecord {
  const hash = Math.imul(offset, 0x9e3779b1) >>> 8;
  const key = offset % 2 === 1 ? Buffer.from(`key ${offset % KEY_PERIOD}`) : undefined;
  const isTombstone = key !== undefined && hash % 50 === 0;
  const value = isTombstone ? undefined : Buffer.alloc(hash % 400, `${offset},`);
  return { offset, timestamp: hash, key, value };
}

export function batchAt(offset: number): SoakRecord[] {
  return Array.from({ length: BATCH_RECORDS }, (_, at) => recordAt(offset + at));
}

/** Whether a compaction of a log that ends at `nextOffset` is allowed to remove this record. */
export function mayBeCompacted(offset: number, nextOffset: number): boolean {
  const { key, value } = recordAt(offset);
  return key !== undefined && (value === undefined || offset + KEY_PERIOD < nextOffset);
}
