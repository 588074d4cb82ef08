// Finds a key's records: with the key index where that reaches, and by scanning where it does not.
import { isLogError } from "@log/errors";
import type { Bytes, StoredRecord, TextRecord } from "@log/segment";
import type { Frontier } from "../frontier.js";
import type { Cursor, Reader } from "../read/reader.js";

/** Enough to open a sealed segment, and to pass a few records that are gone. */
const MAX_STEPS_AT_ONCE = 4;

/** `undefined` if there is no index to wait for before a search below `offset`. */
export function indexedUpTo({ keyIndex }: Frontier, offset: number): Promise<unknown> | undefined {
  return keyIndex && keyIndex.nextOffset < offset ? keyIndex.catchUp(offset) : undefined;
}

/** Like `Reader.forward`, for one key. It may give more than `limit`. */
export function forward(reader: Reader, key: Bytes, cursor: Cursor, to: number, limit: number) {
  const { keyIndex } = reader.frontier;
  const from = cursor.offset;
  if (keyIndex === undefined || from >= keyIndex.nextOffset) {
    return withKey(reader.forward(cursor, to), key);
  }
  const found = keyIndex.find(key, { from, to, reverse: false, limit });
  // The index steps over what has been trimmed, which a reader must be told of.
  reader.check(from);
  moveTo(cursor, found.offset);
  return found.records;
}

/** Like `Reader.backward`, for one key. It may give more than `limit`. */
export function backward(reader: Reader, key: Bytes, cursor: Cursor, from: number, limit: number) {
  const { keyIndex } = reader.frontier;
  const to = cursor.offset;
  if (keyIndex === undefined || to > keyIndex.nextOffset) {
    return withKey(reader.backward(cursor, Math.max(from, keyIndex?.nextOffset ?? 0)), key);
  }
  reader.check(to - 1);
  const found = keyIndex.find(key, { from, to, reverse: true, limit });
  moveTo(cursor, Math.max(found.offset, Math.min(to, reader.firstOffset)));
  return found.records;
}

/** The newest record of `key`, at some moment during the call. */
export async function latest(reader: Reader, key: Bytes): Promise<StoredRecord | undefined> {
  const { frontier, slice } = reader;
  for (reader.checkOpen(); frontier.refresh(); reader.checkOpen()) await slice.turn();
  for (let from = 0; ; ) {
    const { manifest } = frontier.catalog;
    const end = frontier.nextOffset;
    const cursor: Cursor = { offset: end };
    for (let steps = 0; cursor.offset > Math.max(from, reader.firstOffset); steps++) {
      const indexing = indexedUpTo(frontier, cursor.offset);
      if (indexing !== undefined || steps > 0) {
        await indexing;
        await slice.turn(steps < MAX_STEPS_AT_ONCE ? "prompt" : "bulk");
        reader.checkOpen();
        frontier.reloadManifest();
      }
      const record = stepBack(reader, key, cursor, from);
      if (record !== undefined) return record;
    }
    // A compaction or a trim may have taken its record, after a newer one was appended behind us.
    if (frontier.catalog.manifest === manifest) return undefined;
    from = end;
  }
}

/** The offset of the newest record of `key` below `to`, or `undefined` if that takes time to find. */
export function newestOffsetNow({ keyIndex }: Frontier, key: Bytes, to: number) {
  const range = { from: 0, to, reverse: true, limit: 1 };
  for (let steps = 0; keyIndex !== undefined && steps < MAX_STEPS_AT_ONCE; steps++) {
    const { records, offset } = keyIndex.find(key, range);
    if (records.length > 0) return (records[0] as StoredRecord).offset;
    if (offset === 0) return null;
    range.to = offset;
  }
  return undefined;
}

/** Copies, since each record of a run keeps the whole run in memory. */
export function withKey(records: readonly TextRecord[], key: Bytes): StoredRecord[] {
  const bytes = typeof key === "string" ? Buffer.from(key) : key;
  return records
    .filter((record) => record.key !== undefined && isSame(record.key, bytes))
    .map((record) => ({
      ...record,
      key: Buffer.from(bytes),
      value: record.value === undefined ? undefined : Buffer.from(record.value),
    }));
}

/** A cursor's other fields hold only for the offset that a scan left it at. */
export function moveTo(cursor: Cursor, offset: number): void {
  cursor.offset = offset;
  cursor.position = undefined;
  cursor.passed = undefined;
}

function stepBack(reader: Reader, key: Bytes, cursor: Cursor, from: number) {
  try {
    return backward(reader, key, cursor, from, 1)[0];
  } catch (error) {
    // A trim has overtaken the search, and there is nothing left below it.
    if (isLogError(error, "LOG_OUT_OF_RANGE")) return undefined;
    throw error;
  }
}

/** `Buffer.equals` takes longer to call than a key takes to compare. */
function isSame(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = a.length - 1; at >= 0; at--) if (a[at] !== b[at]) return false;
  return true;
}
