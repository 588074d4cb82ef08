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
import { compare, diverged } from "./compare.js";

const LOG_OPTIONS = ["segmentBytes", "compression", "index", "fs"];

/**
 * Rebuilds the log of a stream in `dir`, with the same id, offsets, keys, timestamps and
 * tombstones, and syncs it. If `dir` has the start of that log, it adds the rest, so it can be
 * killed and run again. It writes no message to the server.
 */
export async function restore(dir: string, options: RestoreOptions): Promise<RestoreReport> {
  checkTaskOptions("restore", options, [...STREAM_OPTIONS, "connection", "log"]);
  checkKeys("log", options.log ?? {}, LOG_OPTIONS);
  const link = new Link(options.connection, options, options.signal);
  const stream = await retry(link, () => Stream.open(link));
  const bounds = await retry(link, () => fetchBounds(stream));
  if (bounds.id === undefined) {
    throw new LogError("LOG_NOT_FOUND", `The stream ${link.streamName} holds no log to restore.`);
  }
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
  await compare(log, stream, bounds, { from: nextOffset - 1, to: nextOffset });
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
  for await (const messages of scan.batches()) {
    const records = messages.flatMap(({ record }) => record ?? []);
    await log.appendRecords(records);
    if (from === undefined && restoredRecords === 0)
      await log.truncateBefore(records[0]?.offset ?? 0);
    restoredRecords += records.length;
    const fraction =
      ((messages.at(-1) as LogMessage).sequence - start + 1) / (bounds.sequence - start + 1);
    if (fraction < 1) onProgress?.({ fraction });
  }
  await log.sync();
  onProgress?.({ fraction: 1 });
  const { firstOffset, nextOffset } = log;
  return { restoredRecords, deletedMessages: scan.deletedMessages, firstOffset, nextOffset };
}

function isEmpty({ firstOffset, nextOffset }: Log<unknown>): boolean {
  return firstOffset === nextOffset;
}
