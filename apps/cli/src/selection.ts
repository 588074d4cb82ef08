import type { Log } from "@log/log";
import { EXIT, Failure } from "./failure.js";
import type { AnyRecord } from "./json-record.js";

export interface SelectionFlags {
  from?: number;
  to?: number;
  since?: number;
  key?: Buffer | undefined;
  /** Only the last so many records. */
  lines?: number | undefined;
  follow?: boolean;
}

/** With no `from`, it starts wherever the log does by then. With no `to`, it follows for good. */
export interface Selection {
  from: number | undefined;
  to: number | undefined;
}

/** The offsets that `read` or `tail` is to go through. `position` is a consumer's, if any. */
export async function select(
  log: Log,
  flags: SelectionFlags,
  position: number | undefined,
  signal: AbortSignal,
): Promise<Selection> {
  let from = flags.from ?? position;
  const sinceOffset = flags.since === undefined ? 0 : await log.offsetAt(flags.since);
  const { firstOffset, nextOffset } = log;
  if (sinceOffset > firstOffset) from = Math.max(from ?? 0, sinceOffset);
  if (from !== undefined && from < firstOffset) {
    throw new Failure(
      `Offset ${from} has been trimmed away. To go on from the first that is left, use --from ${firstOffset}.`,
    );
  }
  if (from !== undefined && from > nextOffset && !flags.follow) {
    throw new Failure(`Offset ${from} has not been written: the log's next is ${nextOffset}.`);
  }
  const end = Math.min(flags.to ?? Infinity, nextOffset);
  if (flags.lines !== undefined && (from ?? firstOffset) < end) {
    from = (await startOfLast(log, flags.lines, flags, { from, to: end }, signal)) ?? from;
  }
  const to = flags.follow ? flags.to : end;
  // A consumer, or a time, may lie past --to. That selects nothing.
  return { from, to: to === undefined ? undefined : Math.max(to, from ?? 0) };
}

export function checkSelection({ from = 0, to = Infinity }: SelectionFlags): void {
  if (from <= to) return;
  const message = `--from ${from} is past --to ${to}. --from is the lower offset, with --reverse too.`;
  throw new Failure(message, EXIT.usage);
}

/** Timestamps need not rise, so older records may follow the first that is new enough. */
export function since(records: AnyRecord[], timeMs: number | undefined): AnyRecord[] {
  return timeMs === undefined ? records : records.filter(({ timestamp }) => timestamp >= timeMs);
}

/** How many records to ask the log for. It cannot tell how many of them `since` will drop. */
export function readLimit(count: number | undefined, sinceMs: number | undefined) {
  return sinceMs === undefined || count === 0 ? count : undefined;
}

/** It counts, since offsets have gaps. `undefined` if the range has fewer records. */
async function startOfLast(
  log: Log,
  count: number,
  { key, since: sinceMs }: SelectionFlags,
  range: Selection,
  signal: AbortSignal,
): Promise<number | undefined> {
  if (count === 0) return range.to;
  let wanted = count;
  const limit = readLimit(count, sinceMs);
  for await (const batch of log.batches({ ...range, key, limit, reverse: true, signal })) {
    const records = since(batch, sinceMs);
    if (records.length >= wanted) return records[wanted - 1]?.offset;
    wanted -= records.length;
  }
  return undefined;
}
