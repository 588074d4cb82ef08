import type { Log } from "@log/log";
import { type Command, Option } from "commander";
import { Bookmark } from "../bookmark.js";
import type { Context } from "../context.js";
import { OutputClosed } from "../failure.js";
import { boundToJson } from "../json-record.js";
import { openReader } from "../open.js";
import { consumerName, verb } from "../options.js";
import { withProgress } from "../output/progress.js";
import { linesFor } from "../output/record-lines.js";
import { parseInteger, parseTimeMs } from "../quantities.js";
import {
  checkSelection,
  type Selection,
  type SelectionFlags,
  select,
  since,
} from "../selection.js";

const DEFAULT_TAIL_LINES = 10;

interface ReadFlags extends SelectionFlags {
  reverse?: boolean;
  consumer?: string;
  json?: boolean;
  bounds?: boolean;
}

export function addRead(program: Command, context: Context): void {
  const command = verb(program, "read", "print one line for each record", [
    "logctl read events --since 15m | grep 404",
    "logctl read events --from 100 --to 200 --json",
  ]).description("Print each record's value on a line. It works beside a live writer.");
  withReadOptions(command)
    .addOption(
      new Option("--bounds", "for a copy: --json, between lines with the first and next offsets")
        .implies({ json: true })
        .conflicts("reverse"),
    )
    .action((dir, flags) => read(dir, flags, context));
}

export function addTail(program: Command, context: Context): void {
  const command = verb(program, "tail", "print the last records, and follow new ones", [
    "logctl tail -n 100 -f events",
    "logctl tail -f events --consumer alerts | ./send-alerts",
  ])
    .description(
      `Print the last ${DEFAULT_TAIL_LINES} records, or all from where --from, --since or --consumer says. It works beside a live writer.`,
    )
    .option("-n, --lines <count>", "print only the last so many records", parseInteger)
    .addOption(new Option("-f, --follow", "then print records as they come").conflicts("reverse"));
  withReadOptions(command).action((dir, flags: ReadFlags) => {
    const hasStart = (flags.from ?? flags.since ?? flags.consumer) !== undefined;
    const lines = flags.lines ?? (hasStart ? undefined : DEFAULT_TAIL_LINES);
    return read(dir, { ...flags, lines }, context);
  });
}

function withReadOptions(command: Command): Command {
  return command
    .option("--from <offset>", "start at this offset", parseInteger)
    .option("--to <offset>", "stop before this offset", parseInteger)
    .option("--since <time>", "only records from this ISO date on, or as new as 15m", parseTimeMs)
    .addOption(new Option("--reverse", "newest first").conflicts("consumer"))
    .addOption(consumerName("start where this name left off, and save the new position"))
    .option("--json", "print whole records: offset, timestamp, key and value");
}

async function read(dir: string, flags: ReadFlags, context: Context): Promise<void> {
  checkSelection(flags);
  await using log = await openReader(dir);
  // Opening a consumer makes it, and one left by a refused --from would hold back retention.
  if (flags.consumer !== undefined && flags.from !== undefined) {
    await select(log, { ...flags, lines: undefined }, undefined, context.signal);
  }
  const consumer = flags.consumer === undefined ? undefined : await log.consumer(flags.consumer);
  const selection = await select(log, flags, consumer?.position, context.signal);
  if (consumer === undefined) return await print(log, selection, flags, context);

  const bookmark = new Bookmark(consumer);
  const signal = AbortSignal.any([context.signal, bookmark.failed]);
  // A follower moves to its start even if no record ever comes.
  if (flags.follow && selection.from !== undefined) {
    bookmark.advance(Math.min(selection.from, log.nextOffset));
  }
  let isReaderGone = false;
  try {
    await print(log, selection, flags, { ...context, signal }, (next) => bookmark.advance(next));
    // The range may end in a gap, which would otherwise count as lag for ever.
    if (selection.to !== undefined) bookmark.advance(Math.min(selection.to, log.nextOffset));
  } catch (error) {
    isReaderGone = error instanceof OutputClosed;
    throw error;
  } finally {
    // A reader that left early did not read all that its pipe had taken.
    if (isReaderGone) bookmark.cancel();
    else await bookmark.commit();
  }
}

function print(
  log: Log,
  selection: Selection,
  flags: ReadFlags,
  { stdout, stderr, signal, isOutputFile }: Context,
  onWritten?: (nextOffset: number) => void,
): Promise<void> {
  const { reverse, follow, bounds, json = false } = flags;
  const { from = log.firstOffset, to = Infinity } = selection;
  let reached = reverse ? to : from;
  // Once the first offset has been printed, a trim must be an error and not a later start.
  const range = bounds ? { from, to: Math.max(from, to) } : selection;
  const work = async () => {
    if (bounds) await stdout.print(boundToJson({ bound: "firstOffset", offset: from }));
    for await (const batch of log.batches({ ...range, reverse, follow, signal })) {
      await stdout.write(linesFor(since(batch, flags.since), json, stdout.isTerminal));
      reached = batch.at(-1)?.offset ?? reached;
      onWritten?.(reached + 1);
    }
    if (bounds)
      await stdout.print(boundToJson({ bound: "nextOffset", offset: Math.max(from, to) }));
  };
  // Whatever reads a pipe may be using the terminal itself.
  if (!isOutputFile || follow) return work();
  const look = () => ({ fraction: (reverse ? to - reached : reached - from) / (to - from) });
  return withProgress(stderr, "Reading", look, work);
}
