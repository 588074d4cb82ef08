import { LogError } from "@log/errors";
import type { NewRecord } from "@log/segment";
import { checkInteger, invalid } from "../arguments/checks.js";
import { UNASSIGNED } from "../arguments/record-codec.js";

/** Numbers `records` from `nextOffset` on, and returns the offset after the last. */
export function assignOffsets(records: NewRecord[], nextOffset: number, expected: unknown): number {
  let next = nextOffset;
  for (let at = 0; at < records.length; at++) {
    const record = records[at] as NewRecord;
    if (record.offset === UNASSIGNED) record.offset = next;
    else if (record.offset < next) throw goesBack(record.offset, next, at);
    next = record.offset + 1;
  }
  if (next > Number.MAX_SAFE_INTEGER) {
    throw new LogError("LOG_OUT_OF_RANGE", "The log has no offsets left below 2 ** 53 - 1.");
  }
  // When the first record skips ahead, the append both begins at the end and lands further on.
  if (expected !== undefined && expected !== nextOffset && expected !== records[0]?.offset) {
    throw new LogError(
      "LOG_CONFLICT",
      `Expected offset ${checkInteger("expectedOffset", expected)}, but the next is ${nextOffset}. Read what was appended, and try again.`,
    );
  }
  return next;
}

function goesBack(offset: number, next: number, at: number): LogError {
  return at === 0
    ? new LogError("LOG_CONFLICT", `Offset ${offset} is behind the log, whose next is ${next}.`)
    : invalid(`Offsets must ascend, but ${offset} comes after ${next - 1}.`);
}
