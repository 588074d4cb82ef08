import type { Command } from "commander";
import type { Context } from "../context.js";
import {
  compression,
  jsonReport,
  type LayoutFlags,
  layoutOf,
  type ReportFlags,
  segmentSize,
  verb,
} from "../options.js";
import { counted, formatBytes } from "../output/format.js";
import { runTask } from "../output/progress.js";
import { parseDurationMs } from "../quantities.js";
import { openExistingWriter } from "../write/open-writer.js";
import type { WritableLog } from "../write/writer.js";

interface CompactFlags extends ReportFlags, LayoutFlags {
  tombstoneGrace?: number;
}

export function addCompact(program: Command, context: Context): void {
  verb(program, "compact", "keep only the newest record of each key", [
    "logctl compact users --tombstone-grace 1h",
  ])
    .description(
      "Keep the newest record of each key, and all that have none, at their own offsets. Stop the writer first, unless the log is shared. It can be interrupted and run again.",
    )
    .option("--tombstone-grace <age>", "keep younger tombstones (default: 1d)", parseDurationMs)
    .addOption(compression())
    .addOption(segmentSize())
    .addOption(jsonReport())
    .action((dir, flags) => compact(dir, flags, context));
}

async function compact(dir: string, flags: CompactFlags, context: Context): Promise<void> {
  await using writer = await openExistingWriter(dir, context, layoutOf(flags));
  const report = await writer.use((log) => runCompaction(log, flags, context));
  await writer.close();
  const { removedRecords, freedBytes } = report;
  const effect = `${freedBytes < 0 ? "adding" : "freeing"} ${formatBytes(Math.abs(freedBytes))}`;
  const line = `Removed ${counted(removedRecords, "record")}, ${effect}.`;
  await context.stdout.report(flags, report, [line]);
}

async function runCompaction(log: WritableLog, flags: CompactFlags, context: Context) {
  const before = await log.stats();
  return runTask(
    context,
    "Compacting",
    (task) => log.compact({ ...task, tombstoneGraceMs: flags.tombstoneGrace }),
    async () => {
      const freedBytes = Math.max(0, before.sizeBytes - (await log.stats()).sizeBytes);
      return `It had freed ${formatBytes(freedBytes)}. The log is sound. Run compact again for the rest.`;
    },
  );
}
