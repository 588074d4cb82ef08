import type { StoredRecord } from "./types.js";

export type RecordOf<Value> = Omit<StoredRecord, "value"> & { value: Value };

type RecordConstructor = new <Value>(
  offset: number,
  timestamp: number,
  key: Buffer | undefined,
  value: Value,
) => RecordOf<Value>;

function LogRecord(
  this: object,
  offset: unknown,
  timestamp: unknown,
  key: unknown,
  value: unknown,
) {
  const record = this as Record<keyof StoredRecord, unknown>;
  record.offset = offset;
  record.timestamp = timestamp;
  record.key = key;
  record.value = value;
}

/**
 * Makes plain objects, as a literal would. A literal will not do: once a few runs outlive a
 * collection, V8 puts all its later objects in the old generation, from where they keep their
 * buffers alive and make collections slow.
 */
export const PlainRecord = /* @__PURE__ */ (() => {
  LogRecord.prototype = Object.prototype;
  // In a field that has only ever held numbers, V8 allocates a box for each record's timestamp.
  // In one that has held anything else, records with the same timestamp can share a box.
  Reflect.construct(LogRecord, [0]);
  return LogRecord as unknown as RecordConstructor;
})();
