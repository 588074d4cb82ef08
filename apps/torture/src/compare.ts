import { fail } from "node:assert/strict";
import type { Log, LogRecord } from "@log/log";
import { compareKeys } from "./compare-keys.js";
import { isLost, type Model, type ModelRecord } from "./model.js";

/** A log that may hold tombstones. */
export type AnyLog = Log<Buffer | undefined>;
export type Found = LogRecord<Buffer | undefined>;

/**
 * Throws unless `log` is one of the logs that `model` allows. Gives the number of its records.
 * @param byKey Whether to read it by key too, which without a key index would be one more scan each.
 */
export async function compare(log: AnyLog, model: Model, byKey = false): Promise<number> {
  const { firstOffset, nextOffset } = log;
  const found: Found[] = [];
  for await (const records of log.batches()) found.push(...records);
  compareEnds(firstOffset, nextOffset, model);
  const expected: ModelRecord[] = [];
  for (const { records, endOffset } of model.batches) {
    if (endOffset > nextOffset) break;
    for (const record of records) if (record.offset >= firstOffset) expected.push(record);
  }
  compareRecords(found, expected, model);
  // A scan hardly needs the index, which a crash leaves in any state. A look-up does.
  for (let at = found.length - 1; at >= 0; at -= 3) {
    const { offset, timestamp } = found[at] as Found;
    if (log.readSync(offset).timestamp !== timestamp) fail(`read(${offset}) is not the scan's.`);
  }
  await compareScan(log, found);
  if (byKey) await compareKeys(log, found, model);
  await compareConsumers(log, model);
  return found.length;
}

export function isSame(found: Found, record: ModelRecord): boolean {
  const { offset, timestamp, key, value, headers } = record;
  return (
    found.offset === offset &&
    found.timestamp === timestamp &&
    found.key?.toString() === key &&
    JSON.stringify(found.headers) === JSON.stringify(headers) &&
    (value === undefined ? found.value === undefined : found.value?.equals(value) === true)
  );
}

async function compareScan(log: AnyLog, found: readonly Found[]): Promise<void> {
  let count = 0;
  await log.scan(({ offset, bytes, valueStart, valueEnd }) => {
    const record = found[count++];
    const isAlike =
      record?.offset === offset && !record.value?.compare(bytes, valueStart, valueEnd);
    if (!isAlike) fail(`scan() and batches() differ at offset ${offset}.`);
  });
  if (count !== found.length) fail(`scan() gave ${count} records, and batches() ${found.length}.`);
}

function compareEnds(firstOffset: number, nextOffset: number, model: Model): void {
  const promised = Math.max(model.flushedOffset, model.durableOffset);
  if (nextOffset < promised) fail(`Lost: nextOffset is ${nextOffset}, not ${promised} or more.`);
  const endsBatch = model.batches.some(({ endOffset }) => endOffset === nextOffset);
  if (!endsBatch && nextOffset !== model.initialOffset) {
    fail(`Split or invented: no batch ends at ${nextOffset}, which is nextOffset.`);
  }
  const [min, max] = [model.minFirstOffset, Math.min(model.maxFirstOffset, nextOffset)];
  if (firstOffset < min || firstOffset > max) {
    fail(`firstOffset is ${firstOffset}, not from ${min} to ${max}.`);
  }
}

function compareRecords(found: Found[], expected: ModelRecord[], model: Model): void {
  const newest = new Map<string | undefined, number>();
  for (const { key, offset } of expected) newest.set(key, offset);
  const keysSeen = new Set<string>();
  let at = 0;
  for (const record of expected) {
    const { offset, key, value } = record;
    const candidate = found[at];
    if (candidate !== undefined && candidate.offset <= offset) {
      if (!isSame(candidate, record))
        fail(`Invented: nobody appended ${candidate.offset} as it is.`);
      if (key !== undefined && offset < model.compactedOffset && keysSeen.has(key)) {
        fail(`Compaction undone: ${key} has a second record at ${offset}.`);
      }
      if (key !== undefined) keysSeen.add(key);
      at++;
    } else if (!isLost(model, offset)) {
      if (key === undefined || model.removable === "nothing") fail(`Lost: offset ${offset}.`);
      if (newest.get(key) !== offset) continue;
      if (value !== undefined || model.removable !== "tombstones too") {
        fail(`Lost: offset ${offset}, the newest of ${key}.`);
      }
      if (keysSeen.has(key)) fail(`Undeleted: ${key} has outlived its tombstone at ${offset}.`);
    }
  }
  if (at < found.length) fail(`Invented: nobody appended offset ${found[at]?.offset}.`);
}

async function compareConsumers(log: AnyLog, model: Model): Promise<void> {
  const positions = new Map((await log.consumers()).map((one) => [one.name, one.position]));
  for (const name of new Set([...Object.keys(model.consumers), ...positions.keys()])) {
    const position = positions.get(name);
    const allowed = model.consumers[name] ?? [undefined];
    if (!allowed.includes(position)) {
      fail(`The consumer ${name} is at ${position}, not ${allowed.map(String).join(" or ")}.`);
    }
    if (position === undefined) continue;
    if (position > log.nextOffset || (model.keepsUnconsumed && position < log.firstOffset)) {
      fail(`The consumer ${name} is at ${position}, outside ${log.firstOffset}-${log.nextOffset}.`);
    }
  }
}
