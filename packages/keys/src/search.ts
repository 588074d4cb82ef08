import { isSameKey } from "./hasher.js";
import type { Tables } from "./tables.js";
import type { Found, Key, KeyedRecord, KeyRange, KeySource } from "./types.js";

/** One step reads no more records than this, and stops once it has this much of values. */
const MAX_READS = 32;
const MAX_VALUE_LENGTH = 128 * 1024;

/**
 * One step of a search, in a range that the tables cover. A table's offset is only a candidate: its
 * record may be gone, or have another key with the same hash. Throws `DamagedTable`.
 */
export function search<Item extends KeyedRecord>(
  tables: Tables,
  source: KeySource<Item>,
  key: Key,
  { from, to, reverse, limit }: KeyRange,
): Found<Item> {
  const hash = tables.hasher.hash(key);
  const records: Item[] = [];
  const left = { from: Math.max(from, source.firstOffset), to, reverse, limit };
  let valueLength = 0;
  steps: for (let reads = 0; reads < MAX_READS && records.length < limit; reads += left.limit) {
    left.limit = Math.min(limit - records.length, MAX_READS - reads);
    const candidates = tables.collect(hash, left);
    for (const offset of candidates) {
      if (valueLength >= MAX_VALUE_LENGTH || source.prepare?.(offset)) break steps;
      const record = source.read(offset);
      if (record?.key !== undefined && isSameKey(record.key, key)) records.push(record);
      valueLength += record?.value?.length ?? 0;
      if (reverse) left.to = offset;
      else left.from = offset + 1;
    }
    if (candidates.length < left.limit) return { records, offset: reverse ? from : to };
  }
  return { records, offset: reverse ? left.to : Math.min(to, left.from) };
}
