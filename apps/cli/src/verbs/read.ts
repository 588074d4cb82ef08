import { type Command, Option } from "commander";
import { Bookmark } from "../bookmark.js";
import type { Context } from "../context.js";
import { EXIT, Failure, ifInterrupted, OutputClosed } from "../failure.js";
import { givenKey, type KeyFlags, keyBase64, parseKey } from "../key.js";
import { openIndexedReader, openReader } from "../open.js";
import { consumerName, verb } from "../options.js";
import { type PrintFlags, print } from "../output/print-records.js";
import { parseInteger, parseTimeMs } from "../quantities.js";
import { checkSelection, type SelectionFlags, select } from "../selection.js";

const DEFAULT_TAIL_LINES = 10;

/** Options that people try on `read`. */
const TAIL_ONLY = { "-f, --follow": "-f", "-n, --lines [count]": "-n <count>" };

interface ReadFlags extends SelectionFlags, PrintFlags, KeyFlags {
  consumer?: string;
}

export function addRead(program: Command, context: Context): void {
  const command = verb(program, "read", "print one line for each record", [
    "logctl read events --since 15m | grep 404",
    "logctl read events --from 100 --to 200 --json",
    "logctl read orders --key order-7 --reverse --limit 3",
  ]).description("Print each record's value on a line. It works beside a live writer.");
  withReadOptions(command)
    .addOption(
      new Option("--bounds", "for a copy: --json, between lines with the first and next offsets")
        .implies({ json: true })
        .conflicts("reverse"),
    )
    .action((dir, flags) => read(dir, flags, context));
  for (const [flags, usage] of Object.entries(TAIL_ONLY)) {
    const option = new Option(flags).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => {
      const message = `read has no ${option.short} or ${option.long}, but tail does: logctl tail ${usage} <dir>`;
      throw new Failure(message, EXIT.usage);
    });
  }
}

export function addTail(program: Command, context: Context): void {
  const command = verb(program, "tail", "print the last records, and follow new ones", [
    "logctl tail -n 100 -f events",
    "logctl tail -f events --consumer alerts | ./send-alerts",
    "logctl tail -f -n 0 orders --key order-7 --limit 1",
  ])
    .description(
      `Print the last ${DEFAULT_TAIL_LINES} records, or all from where --from, --since or --consumer says. It works beside a live writer.`,
    )
    .option("-n, --lines <count>", "print only the last so many records", parseInteger)
    .addOption(new Option("-f, --follow", "then print records as they come").conflicts("reverse"));
  withReadOptions(command).action((dir, flags: ReadFlags) => {
    return read(dir, { ...flags, lines: flags.lines ?? defaultLines(flags) }, context);
  });
}

/** With only a limit, `tail` must still print the newest records, and not the first few of ten. */
function defaultLines({ from, since, consumer, limit, follow }: ReadFlags): number | undefined {
  if ((from ?? since ?? consumer) !== undefined) return undefined;
  if (limit === undefined) return DEFAULT_TAIL_LINES;
  return follow ? Math.min(limit, DEFAULT_TAIL_LINES) : limit;
}

function withReadOptions(command: Command): Command {
  return command
    .option("--from <offset>", "start at this offset", parseInteger)
    .option("--to <offset>", "stop before this offset", parseInteger)
    .option("--since <time>", "only records from this ISO date on, or as new as 15m", parseTimeMs)
    .option("--key <key>", "only the records of this key", parseKey)
    .addOption(keyBase64().conflicts("key"))
    .option("--limit <count>", "stop after printing so many records", parseInteger)
    .addOption(new Option("--reverse", "newest first").conflicts("consumer"))
    .addOption(consumerName("start where this name left off, and save the new position"))
    .option("--json", "print whole records: offset, timestamp, key, headers and value");
}

async function read(dir: string, given: ReadFlags, context: Context): Promise<void> {
  const flags = { ...given, key: givenKey(given) };
  checkSelection(flags);
  if (flags.key !== undefined && flags.consumer !== undefined) {
    const message =
      "A key cannot be used with --consumer, whose one position would pass the records of all other keys unread. To go on with a key, use --from.";
    throw new Failure(message, EXIT.usage);
  }
  await using log = await (flags.key === undefined ? openReader(dir) : openIndexedReader(dir));
  // Opening a consumer makes it, and one left by a refused --from would hold back retention.
  if (flags.consumer !== undefined && flags.from !== undefined) {
    await select(log, { ...flags, lines: undefined }, undefined, context.signal);
  }
  const consumer = flags.consumer === undefined ? undefined : await log.consumer(flags.consumer);
  const selection = await ifInterrupted(
    select(log, flags, consumer?.position, context.signal),
    () => "Printed no records.",
  );
  if (consumer === undefined) {
    await print(log, selection, flags, context);
    return;
  }

  const bookmark = new Bookmark(consumer);
  const signal = AbortSignal.any([context.signal, bookmark.failed]);
  // A follower moves to its start even if no record ever comes.
  if (flags.follow && selection.from !== undefined) {
    bookmark.advance(Math.min(selection.from, log.nextOffset));
  }
  let isReaderGone = false;
  try {
    const end = await print(log, selection, flags, { ...context, signal }, (next) =>
      bookmark.advance(next),
    );
    // The range may end in a gap, which would otherwise count as lag for ever.
    if (selection.to !== undefined) bookmark.advance(Math.min(end, log.nextOffset));
  } catch (error) {
    isReaderGone = error instanceof OutputClosed;
    throw error;
  } finally {
    // A reader that left early did not read all that its pipe had taken.
    if (isReaderGone) bookmark.cancel();
    else await bookmark.commit();
  }
}
