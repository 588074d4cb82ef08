import { checkKeys, LogError } from "@log/errors";
import { Log } from "@log/log";
import { checkTaskOptions } from "@log/log/backend";
import { type LogMessage, MAX_RECORD_BYTES } from "../format/message.js";
import { Link, STREAM_OPTIONS } from "../nats/link.js";
import { retry } from "../nats/retry.js";
import { type Bounds, fetchBounds, isOvertaken } from "../stream/bounds.js";
import { Scan } from "../stream/scan.js";
import { Stream } from "../stream/stream.js";
import type { RestoreOptions, RestoreReport } from "../types.js";
import { compareLast, diverged } from "./compare.js";
import { loadEmptyLog } from "./empty-log.js";

const LOG_OPTIONS = ["segmentBytes", "compression", "index", "fs"];

/**
 * Rebuilds the log of a stream in `dir`, with the same id, offsets, gaps, keys, headers, timestamps
 * and tombstones, and syncs it. If `dir` has the start of that log, it adds the rest, so it can be
 * killed and run again. It writes no message to the server.
 */
export async function restore(dir: string, options: RestoreOptions): Promise<RestoreReport> {
  checkTaskOptions("restore", options, [...STREAM_OPTIONS, "connection", "log"]);
  checkKeys("log", options.log ?? {}, LOG_OPTIONS);
  const link = new Link(options.connection, options, options.signal);
  const stream = await retry(link, () => Stream.open(link));
  const bounds = await retry(link, () => findLog(stream));
  const log = await Log.open<Buffer | undefined>(dir, {
    ...options.log,
    id: bounds.id,
    initialOffset: bounds.firstOffset,
    maxRecordBytes: MAX_RECORD_BYTES,
  });
  try {
    await checkIsPrefix(log, stream, bounds);
    return await copy(log, stream, bounds, options);
  } finally {
    await log.close();
  }
}

async function findLog(stream: Stream): Promise<Bounds> {
  const bounds = await fetchBounds(stream);
  if (bounds.id !== undefined) return bounds;
  const empty = await loadEmptyLog(stream);
  if (empty === undefined) {
    throw new LogError("LOG_NOT_FOUND", `The stream ${stream.name} holds no log to restore.`);
  }
  return { ...bounds, id: empty.id, firstOffset: empty.offset, nextOffset: empty.offset };
}

/** Throws unless the stream carries on from where the local log ends. */
async function checkIsPrefix(log: Log<unknown>, stream: Stream, bounds: Bounds): Promise<void> {
  const { nextOffset } = log;
  if (nextOffset > bounds.nextOffset) {
    throw diverged(stream, `the log reaches offset ${nextOffset - 1}, which the stream does not`);
  }
  if (!isEmpty(log) && (await retry(stream.link, () => isOvertaken(stream, bounds, nextOffset)))) {
    throw new LogError(
      "LOG_OUT_OF_RANGE",
      `The stream ${stream.name} no longer has offsets ${nextOffset} to ${bounds.firstOffset - 1}, which the local log lacks. Restore into a new directory.`,
    );
  }
  await compareLast(log, stream, bounds, nextOffset);
}

async function copy(
  log: Log<Buffer | undefined>,
  stream: Stream,
  bounds: Bounds,
  { onProgress }: RestoreOptions,
): Promise<RestoreReport> {
  const start = bounds.first?.sequence ?? 0;
  // Nothing is missing from an empty log, so the copy may begin wherever the stream now does.
  const from = isEmpty(log) && log.nextOffset <= bounds.firstOffset ? undefined : log.nextOffset;
  const scan = new Scan(stream, bounds, { from });
  let restoredRecords = 0;
  let hasStart = from !== undefined;
  for await (const messages of scan.batches()) {
    const records = messages.flatMap(({ record }) => record ?? []);
    if (!hasStart) await startAt(log, (messages[0] as LogMessage).offset);
    hasStart = true;
    await log.appendRecords(records);
    restoredRecords += records.length;
    const fraction =
      ((messages.at(-1) as LogMessage).sequence - start + 1) / (bounds.sequence - start + 1);
    if (fraction < 1) onProgress?.({ fraction });
  }
  await (hasStart ? log.skipTo(endOf(bounds)) : startAt(log, endOf(bounds)));
  await log.sync();
  onProgress?.({ fraction: 1 });
  const { firstOffset, nextOffset } = log;
  return { restoredRecords, deletedMessages: scan.deletedMessages, firstOffset, nextOffset };
}

/** Moves both ends of an empty log up to `offset`. */
async function startAt(log: Log<unknown>, offset: number): Promise<void> {
  await log.skipTo(offset);
  await log.truncateBefore(offset);
}

/** What was deleted from the end of a mirror's stream may have had no offset, as a stray has none. */
function endOf({ last, isAppended, nextOffset }: Bounds): number {
  return last === undefined || isAppended ? nextOffset : last.offset + 1;
}

function isEmpty({ firstOffset, nextOffset }: Log<unknown>): boolean {
  return firstOffset === nextOffset;
}
