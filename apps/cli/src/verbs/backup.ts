import type { Command } from "commander";
import type { Context } from "../context.js";
import { openReader } from "../open.js";
import { jsonReport, type ReportFlags, verb } from "../options.js";
import { formatBytes, formatOffsets } from "../output/format.js";
import { runTask } from "../output/progress.js";

export function addBackup(program: Command, context: Context): void {
  verb(program, "backup", "make a consistent copy", ["logctl backup events /backups/events-monday"])
    .description(
      "Copy the log and its consumers, and check the copy. It works beside a live writer.",
    )
    .argument("<target>", "a new or empty directory")
    .addOption(jsonReport())
    .action(async (dir: string, target: string, flags: ReportFlags) => {
      await using log = await openReader(dir);
      const report = await runTask(
        context,
        "Copying",
        (task) => log.backup(target, task),
        () => `There is no backup in ${target}.`,
      );
      const offsets = formatOffsets(report.firstOffset, report.nextOffset);
      const line = `Copied ${offsets} (${formatBytes(report.sizeBytes)}) into ${target}`;
      await context.stdout.report(flags, report, [line]);
    });
}
