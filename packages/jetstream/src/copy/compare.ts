import { isDeepStrictEqual } from "node:util";
import { LogError } from "@log/errors";
import type { LogMessage, RawRecord } from "../format/message.js";
import type { Bounds } from "../stream/bounds.js";
import { Scan } from "../stream/scan.js";
import type { Stream } from "../stream/stream.js";
import type { Source } from "./source.js";

/**
 * Throws unless the stream has an identical copy of each local record in `range`. The stream may
 * have more records, since local compaction removes nothing from the stream.
 */
export async function compare(
  log: Source,
  stream: Stream,
  bounds: Bounds,
  range: { from: number; to: number },
): Promise<void> {
  const from = Math.max(range.from, log.firstOffset, bounds.firstOffset);
  if (from >= range.to) return;
  const remote = flatten(new Scan(stream, bounds, { from, to: range.to }).batches());
  try {
    for await (const records of log.rawBatches({ from, to: range.to })) {
      for (const record of records) {
        let message = (await remote.next()).value;
        while (message !== undefined && message.offset < record.offset) {
          message = (await remote.next()).value;
        }
        if (!isSame(record, message?.record)) {
          throw diverged(stream, `they differ at offset ${record.offset}`);
        }
      }
    }
  } finally {
    await remote.return(undefined);
  }
}

/** Like `compare`, for the last local record below `to`, however long a gap follows it. */
export async function compareLast(log: Source, stream: Stream, bounds: Bounds, to: number) {
  if (to <= log.firstOffset) return;
  for await (const [last] of log.rawBatches({ to, reverse: true })) {
    if (last !== undefined) {
      return compare(log, stream, bounds, { from: last.offset, to: last.offset + 1 });
    }
  }
}

export function diverged({ name }: Stream, how: string): LogError {
  return new LogError(
    "LOG_CONFLICT",
    `The stream ${name} and the local log are copies that have gone separate ways: ${how}. Restore into a new directory, or mirror to a new stream.`,
  );
}

async function* flatten(
  batches: AsyncIterable<LogMessage[]>,
): AsyncGenerator<LogMessage, undefined> {
  for await (const batch of batches) yield* batch;
}

function isSame(a: RawRecord, b: RawRecord | undefined): boolean {
  if (b?.offset !== a.offset || b.timestamp !== a.timestamp) return false;
  if (a.headers !== b.headers && !isDeepStrictEqual(a.headers, b.headers)) return false;
  return isSameBytes(a.key, b.key) && isSameBytes(a.value, b.value);
}

function isSameBytes(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a === undefined || b === undefined ? a === b : a.equals(b);
}
