import { isUint8Array } from "node:util/types";
import { LogError } from "@log/errors";
import { MAX_BATCH_BYTES } from "./block.js";
import { boundOf, byteLength } from "./block-writer.js";
import type { NewRecord } from "./types.js";

/**
 * Checks a batch that is to start at `nextOffset` or later, and returns the most that it can add
 * to a segment. Throws `LOG_INVALID_ARGUMENT` or, past 1 GiB, `LOG_TOO_LARGE`.
 */
export function measure(records: readonly NewRecord[], nextOffset: number): number {
  if (!Array.isArray(records)) throw invalid("a batch is an array of records", nextOffset);
  let next = nextOffset;
  let contentBytes = 0;
  for (let at = 0; at < records.length; at++) {
    const record: NewRecord | undefined = records[at];
    if (typeof record !== "object" || record === null) throw invalid("a record is an object", next);
    const { offset, timestamp, key, value } = record;
    if (!(offset >= next && offset < Number.MAX_SAFE_INTEGER && Number.isInteger(offset))) {
      throw invalid(`its offset must be an integer from ${next} to 2 ** 53 - 2`, offset);
    }
    if (!Number.isSafeInteger(timestamp)) throw invalid("its timestamp must be an integer", offset);
    if (!isBytes(key) || !isBytes(value)) {
      throw invalid("its key and value must be Uint8Arrays, strings or undefined", offset);
    }
    next = offset + 1;
    contentBytes += byteLength(key) + byteLength(value);
  }
  const bound = boundOf(contentBytes, records.length, next - nextOffset);
  if (bound <= MAX_BATCH_BYTES) return bound;
  throw new LogError(
    "LOG_TOO_LARGE",
    `A batch may take 1 GiB, and these ${records.length} records may need ${bound} bytes. Split it.`,
  );
}

function isBytes(bytes: unknown): boolean {
  return bytes === undefined || typeof bytes === "string" || isUint8Array(bytes);
}

function invalid(rule: string, offset: unknown): LogError {
  return new LogError(
    "LOG_INVALID_ARGUMENT",
    `Cannot append at offset ${String(offset)}: ${rule}.`,
  );
}
