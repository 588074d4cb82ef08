import { gapAt, type Slot } from "./shipper.js";
import type { Source } from "./source.js";

interface Range {
  from: number;
  to: number;
  /** Whether the stream has nothing yet, so that its first message says where the log starts. */
  isStart: boolean;
  signal: AbortSignal;
}

/**
 * What to ship for a range of the log, in batches. A stream's log starts at its first message and
 * ends with its last, so a gap at either end of the range gets a message of its own.
 */
export async function* slotsIn(log: Source, range: Range): AsyncGenerator<Slot[]> {
  const { from, to, isStart, signal } = range;
  let nextOffset = from;
  for await (const records of log.rawBatches({ from, to, signal, durable: true })) {
    const slots: Slot[] = records.map((record) => ({ offset: record.offset, record }));
    if (isStart && nextOffset === from && slots[0]?.offset !== from) slots.unshift(gapAt(from));
    nextOffset = (slots.at(-1) as Slot).offset + 1;
    yield slots;
  }
  if (nextOffset === to) return;
  const lacksStart = isStart && nextOffset === from && from < to - 1;
  yield (lacksStart ? [from, to - 1] : [to - 1]).map(gapAt);
}

/** Resolves once the log ends past `offset`, whether a record or a gap has taken that. */
export async function untilPast(log: Source, offset: number, signal: AbortSignal) {
  const batches = log.rawBatches({ from: offset, to: offset + 1, follow: true, signal });
  await batches.next();
  await batches.return?.();
}
