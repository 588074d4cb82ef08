import { LogError } from "@log/errors";
import type { Bytes, EncodedHeaders, NewRecord, PlainBatch, Producer } from "@log/segment";
import { checkInteger, invalid } from "../arguments/checks.js";
import { UNASSIGNED } from "../arguments/record-codec.js";

/** About what the objects around the copy of a key or a value take on the heap. */
export const COPY_OVERHEAD_BYTES = 128;

/** What one call appends. */
export type Batch = NewRecord[] | PlainBatch;

/** Numbers the records from `nextOffset` on, and returns the offset after the last. */
export function assignOffsets(batch: Batch, nextOffset: number): number {
  let next = nextOffset;
  if (Array.isArray(batch)) {
    for (let at = 0; at < batch.length; at++) {
      const record = batch[at] as NewRecord;
      if (record.offset === UNASSIGNED) record.offset = next;
      else if (at > 0 && record.offset < next) throw notAscending(record.offset, next - 1);
      next = record.offset + 1;
    }
  } else {
    batch.offset = next;
    next += batch.values.length;
  }
  if (next <= Number.MAX_SAFE_INTEGER) return next;
  throw new LogError("LOG_OUT_OF_RANGE", "The log has no offsets left below 2 ** 53 - 1.");
}

/** Once offsets are assigned. `undefined` may mean that it is empty. */
export function firstOffsetOf(batch: Batch): number | undefined {
  return Array.isArray(batch) ? batch[0]?.offset : batch.offset;
}

/** Why a batch may not land at `firstOffset` in a log that ends at `nextOffset`, if it may not. */
export function conflictOf(firstOffset: number, nextOffset: number, expected: unknown) {
  if (firstOffset < nextOffset) {
    const message = `Offset ${firstOffset} is behind the log, whose next is ${nextOffset}.`;
    return new LogError("LOG_CONFLICT", message);
  }
  // When the first record skips ahead, the append both begins at the end and lands further on.
  if (expected === undefined || expected === nextOffset || expected === firstOffset)
    return undefined;
  return new LogError(
    "LOG_CONFLICT",
    `Expected offset ${checkInteger("expectedOffset", expected)}, but the next is ${nextOffset}. Read what was appended, and try again.`,
  );
}

export function countOf(batch: Batch): number {
  return Array.isArray(batch) ? batch.length : batch.values.length;
}

/** A call's producer is stored with its first record. */
export function stamp(batch: Batch, producer: Producer): void {
  if (countOf(batch) === 0)
    throw invalid("An empty batch stores nothing, so it takes no producer.");
  (Array.isArray(batch) ? (batch[0] as NewRecord) : batch).producer = producer;
}

export function producerOf(batch: Batch): Producer | undefined {
  return (Array.isArray(batch) ? batch[0] : batch)?.producer;
}

/** About what a copy of it holds in memory, with strings as large as `sizeOf` says. */
export function heldBytesOf(batch: Batch, sizeOf: (bytes: Bytes) => number): number {
  let sizeBytes = 0;
  if (Array.isArray(batch)) {
    for (const record of batch) sizeBytes += heldByRecord(record, sizeOf);
    return sizeBytes;
  }
  const { values } = batch;
  for (let at = 0; at < values.length; at++) sizeBytes += sizeOf(values[at] as Bytes);
  return sizeBytes + values.length * COPY_OVERHEAD_BYTES;
}

export function heldByRecord(record: NewRecord, sizeOf: (bytes: Bytes) => number): number {
  const { key, value } = record;
  const headers = record.headers as EncodedHeaders | undefined;
  const keyBytes = key === undefined ? 0 : COPY_OVERHEAD_BYTES + sizeOf(key);
  const headerBytes = headers === undefined ? 0 : COPY_OVERHEAD_BYTES + sizeOf(headers.text);
  return keyBytes + headerBytes + COPY_OVERHEAD_BYTES + (value === undefined ? 0 : sizeOf(value));
}

export function lengthOf(bytes: Bytes): number {
  return bytes.length;
}

export function byteLengthOf(bytes: Bytes): number {
  return typeof bytes === "string" ? Buffer.byteLength(bytes) : bytes.length;
}

/** The same batch in memory of its own, for when it has to wait. */
export function cloneBatch(batch: Batch): Batch {
  if (!Array.isArray(batch)) return { ...batch, values: batch.values.map(cloneBytes) };
  return batch.map((record) => ({
    ...record,
    key: record.key && cloneBytes(record.key),
    value: record.value && cloneBytes(record.value),
  }));
}

export function cloneBytes(bytes: Bytes): Bytes {
  return typeof bytes === "string" ? bytes : Buffer.from(bytes);
}

function notAscending(offset: number, previous: number): LogError {
  return invalid(`Offsets must ascend, but ${offset} comes after ${previous}.`);
}
