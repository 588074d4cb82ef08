// What is appended. A record follows from its offset alone, so any process can check any record.
import type { Log, LogRecord, RecordInput } from "@log/log";

export type SoakLog = Log<Buffer | undefined>;
export type SoakRecord = LogRecord<Buffer | undefined>;

export const BATCH_RECORDS = 5;
/** The pace between sprints. */
export const RECORDS_PER_SECOND = 2000;
export const CONSUMER_NAME = "soak";
/** Odd offsets have keys, and a key comes round again this many offsets later. */
export const KEY_PERIOD = 2000;
const PRODUCERS = 4;

export function recordAt(offset: number): SoakRecord {
  const hash = Math.imul(offset, 0x9e3779b1) >>> 8;
  const key = offset % 2 === 1 ? Buffer.from(`key ${offset % KEY_PERIOD}`) : undefined;
  const isTombstone = key !== undefined && hash % 50 === 0;
  const value = isTombstone ? undefined : Buffer.alloc(hash % 400, `${offset},`);
  const record = { offset, timestamp: hash, key, value };
  return offset % 7 === 3 ? { ...record, headers: { type: `type ${hash % 10}` } } : record;
}

/** Appends the batch that belongs at `offset`, as its producer's call. Given again, it is a repeat. */
export function appendBatchAt(log: SoakLog, offset: number, checksKeys = false): Promise<number> {
  const call = offset / BATCH_RECORDS;
  const producer = { id: `producer ${call % PRODUCERS}`, sequence: Math.floor(call / PRODUCERS) };
  const inputs = Array.from({ length: BATCH_RECORDS }, (_, at) => recordAt(offset + at));
  return log.appendRecords(checksKeys ? inputs.map(withCondition) : inputs, {
    expectedOffset: offset,
    producer,
  });
}

/** Retention keeps far more than a key's period, but a tombstone may have been compacted away. */
function withCondition(record: SoakRecord): RecordInput<Buffer | undefined> {
  if (record.key === undefined) return record;
  const before = record.offset - KEY_PERIOD;
  if (before < 0) return { ...record, expectedKeyOffset: null };
  return recordAt(before).value === undefined ? record : { ...record, expectedKeyOffset: before };
}

/** Whether a compaction of a log that ends at `nextOffset` is allowed to remove this record. */
export function mayBeCompacted(offset: number, nextOffset: number): boolean {
  const { key, value } = recordAt(offset);
  return key !== undefined && (value === undefined || offset + KEY_PERIOD < nextOffset);
}
