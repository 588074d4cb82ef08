import { isUint8Array } from "node:util/types";
import { LogError } from "@log/errors";
import { boundOf, MAX_BATCH_BYTES } from "./block.js";
import { EncodedHeaders } from "./headers.js";
import type { Batch, NewRecord, PlainBatch, Producer } from "./types.js";

const MAX_VARINT_BYTES = 5;

export function isPlain(batch: Batch): batch is PlainBatch {
  return !Array.isArray(batch);
}

export function countOf(batch: Batch): number {
  return isPlain(batch) ? batch.values.length : batch.length;
}

/** Of a batch that is not empty. */
export function lastOffsetOf(batch: Batch): number {
  if (isPlain(batch)) return batch.offset + batch.values.length - 1;
  return (batch[batch.length - 1] as NewRecord).offset;
}

/** The most that these add to a record. */
export function boundOfExtras(headers?: EncodedHeaders, producer?: Producer): number {
  const headerBytes = headers ? MAX_VARINT_BYTES + Buffer.byteLength(headers.text) : 0;
  return headerBytes + (producer ? 8 + MAX_VARINT_BYTES + Buffer.byteLength(producer.id) : 0);
}

/**
 * Checks a batch that is to start at `nextOffset` or later, and returns the most that it can add
 * to a segment. Throws `LOG_INVALID_ARGUMENT` or, past 1 GiB, `LOG_TOO_LARGE`.
 * @deprecated Meant for `@log/log` alone. `append` makes the same checks.
 */
export function measure(batch: Batch, nextOffset: number): number {
  const bound = boundOfBatch(batch, nextOffset, true);
  if (bound > MAX_BATCH_BYTES) throw tooLarge(countOf(batch), bound);
  return bound;
}

/**
 * Like `measure`, with no limit, and with all text taken to be as large as its length allows.
 * `undefined` if the batch does not begin with text, and so would gain little by that.
 */
export function measureRoughly(batch: Batch, nextOffset: number): number | undefined {
  const first = isPlain(batch) ? batch?.values?.[0] : batch[0]?.value;
  return typeof first === "string" ? boundOfBatch(batch, nextOffset, false) : undefined;
}

function boundOfBatch(batch: Batch, nextOffset: number, isExact: boolean): number {
  return isPlain(batch)
    ? measurePlain(batch, nextOffset, isExact)
    : measureRecords(batch, nextOffset, isExact);
}

/** Like `measure` for one record, roughly and without an error: `Infinity` if it is not valid. */
export function estimate({ timestamp, key, value, headers, producer }: NewRecord): number {
  const isUsual =
    Number.isSafeInteger(timestamp) && headers === undefined && producer === undefined;
  if (!isUsual) return Number.POSITIVE_INFINITY;
  return boundOf(roughSizeOf(key) + roughSizeOf(value), 1, 1);
}

function roughSizeOf(bytes: unknown): number {
  if (bytes === undefined) return 0;
  if (typeof bytes === "string") return 3 * bytes.length;
  return isUint8Array(bytes) ? bytes.length : Number.POSITIVE_INFINITY;
}

function measurePlain(batch: PlainBatch, nextOffset: number, isExact: boolean): number {
  if (!Array.isArray(batch?.values)) throw invalid("a batch is an array of records", nextOffset);
  const { offset, timestamp, values } = batch;
  checkPlace(offset, timestamp, nextOffset);
  if (values.length > 1) checkPlace(offset + values.length - 1, timestamp, offset);
  let contentBytes = boundOfExtras(undefined, checkProducer(batch.producer, offset));
  for (let at = 0; at < values.length; at++) contentBytes += sizeOf(values[at], offset, isExact);
  return boundOf(contentBytes, values.length, values.length);
}

function measureRecords(
  records: readonly NewRecord[],
  nextOffset: number,
  isExact: boolean,
): number {
  let next = nextOffset;
  let contentBytes = 0;
  for (let at = 0; at < records.length; at++) {
    const record = records[at];
    if (typeof record !== "object" || record === null) throw invalid("a record is an object", next);
    const { offset, timestamp, key, value, headers, producer } = record;
    checkPlace(offset, timestamp, next);
    if (key !== undefined) contentBytes += sizeOf(key, offset, isExact);
    if (value !== undefined) contentBytes += sizeOf(value, offset, isExact);
    if (headers !== undefined || producer !== undefined) {
      contentBytes += boundOfExtras(EncodedHeaders.of(headers), checkProducer(producer, offset));
    }
    next = offset + 1;
  }
  return boundOf(contentBytes, records.length, next - nextOffset);
}

function checkPlace(offset: number, timestamp: number, nextOffset: number): void {
  if (!(offset >= nextOffset && offset < Number.MAX_SAFE_INTEGER && Number.isInteger(offset))) {
    throw invalid(`its offset must be an integer from ${nextOffset} to 2 ** 53 - 2`, offset);
  }
  if (!Number.isSafeInteger(timestamp)) throw invalid("its timestamp must be an integer", offset);
}

function checkProducer(producer: Producer | undefined, offset: number): Producer | undefined {
  if (producer === undefined) return undefined;
  const isValid = typeof producer?.id === "string" && Number.isSafeInteger(producer.sequence);
  if (isValid && producer.sequence >= 0) return producer;
  throw invalid("a producer is a string id and a sequence of 0 or more", offset);
}

function sizeOf(bytes: unknown, offset: number, isExact: boolean): number {
  if (typeof bytes === "string") return isExact ? Buffer.byteLength(bytes) : roughSizeOf(bytes);
  if (isUint8Array(bytes)) return bytes.length;
  throw invalid("keys and values must be Uint8Arrays or strings", offset);
}

function invalid(rule: string, offset: unknown): LogError {
  return new LogError(
    "LOG_INVALID_ARGUMENT",
    `Cannot append at offset ${String(offset)}: ${rule}.`,
  );
}

function tooLarge(count: number, bound: number): LogError {
  return new LogError(
    "LOG_TOO_LARGE",
    `A batch may take 1 GiB, and these ${count} records may need ${bound} bytes. Split it.`,
  );
}
