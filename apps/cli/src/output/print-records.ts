import type { Log } from "@log/log";
import type { Context } from "../context.js";
import { ifInterrupted, OutputClosed } from "../failure.js";
import { type Bound, boundToJson } from "../json-record.js";
import { readLimit, type Selection, since } from "../selection.js";
import { counted } from "./format.js";
import { withProgress } from "./progress.js";
import { linesFor } from "./record-lines.js";

export interface PrintFlags {
  since?: number;
  key?: Buffer | undefined;
  limit?: number;
  reverse?: boolean;
  follow?: boolean;
  json?: boolean;
  bounds?: boolean;
}

/**
 * Prints the selected records. `onWritten` hears how far the system has taken them. Resolves to
 * where a forward read would go on: the end of the range, unless the limit came first.
 */
export async function print(
  log: Log,
  selection: Selection,
  flags: PrintFlags,
  { stdout, stderr, signal: stop, isOutputFile, watchReader }: Context,
  onWritten?: (nextOffset: number) => void,
): Promise<number> {
  const { key, limit = Infinity, reverse, follow, bounds, json = false } = flags;
  const { from = log.firstOffset, to = Infinity } = selection;
  // Once the first offset has been printed, a trim must be an error and not a later start.
  const range = bounds ? { from, to: Math.max(from, to) } : selection;
  const printBound = (bound: Bound["bound"], offset: number) =>
    bounds && stdout.print(boundToJson({ bound, offset }));
  const readerGone = new AbortController();
  const signal = AbortSignal.any([stop, readerGone.signal]);
  let reached = reverse ? to : from;
  let count = 0;
  const work = async () => {
    await printBound("firstOffset", from);
    const options = { ...range, key, reverse, follow, limit: readLimit(flags.limit, flags.since) };
    for await (const batch of log.batches({ ...options, signal })) {
      const records = since(batch, flags.since).slice(0, limit - count);
      await stdout.write(linesFor(records, json, stdout.isTerminal));
      count += records.length;
      reached = (count === limit ? records : batch).at(-1)?.offset ?? reached;
      onWritten?.(reached + 1);
      if (count === limit) break;
    }
    const afterLast = count === 0 ? from : reached + 1;
    const end = count === limit ? afterLast : Math.max(from, to);
    await printBound("nextOffset", end);
    return end;
  };
  const look = () => ({ fraction: (reverse ? to - reached : reached - from) / (to - from) });
  const describeDone = () => {
    if (count === 0) return "Printed no records.";
    // Without its start, the rest of `tail -n --reverse` would reach further back than was asked.
    const rest = reverse ? `--from ${from} --to ${reached}` : `--from ${reached + 1}`;
    const left = limit === Infinity ? "" : ` --limit ${limit - count}`;
    return `Printed ${counted(count, "record")}. To go on from there, use ${rest}${left}.`;
  };
  // A follower of a quiet log has no write that would tell it that its reader has left.
  const stopWatching = follow ? watchReader(() => readerGone.abort(new OutputClosed())) : undefined;
  // Whatever reads a pipe may be using the terminal itself.
  const printing = isOutputFile && !follow ? withProgress(stderr, "Reading", look, work) : work();
  return await ifInterrupted(printing, describeDone).finally(stopWatching);
}
