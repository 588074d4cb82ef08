import { join } from "node:path";
import {
  type Damage,
  type LostRange,
  type RepairReport,
  repair,
  type VerifyReport,
  verify,
} from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { EXIT, Failure, OutputClosed } from "../failure.js";
import { asWriter } from "../open.js";
import { jsonReport, type ReportFlags, verb } from "../options.js";
import { counted, formatBytes, formatOffsets, formatRange } from "../output/format.js";
import { runTask } from "../output/progress.js";

export function addVerify(program: Command, context: Context): void {
  verb(program, "verify", "check every byte", ["logctl verify events"])
    .description(
      "Check every byte, and exit with 3 if any is damaged. It changes nothing, and works beside a live writer.",
    )
    .addOption(jsonReport())
    .action(async (dir: string, flags: ReportFlags) => {
      const report = await runTask(
        context,
        "Verifying",
        (task) => verify(dir, task),
        () => "There is no verdict, not even on that part.",
      );
      // A closed pipe must not turn the verdict into a success.
      await context.stdout.report(flags, report, describeVerify(report)).catch((error) => {
        if (!(error instanceof OutputClosed)) throw error;
      });
      if (report.ok) return;
      const advice = "Restore a backup, or save what is intact with logctl repair.";
      throw new Failure(`The log in ${dir} is damaged. ${advice}`, EXIT.damaged);
    });
}

export function addRepair(program: Command, context: Context): void {
  verb(program, "repair", "save what is intact in a damaged log", ["logctl repair events"])
    .description(
      "Keep every intact record at its offset, and move damaged bytes to the quarantine folder. Stop the writer first. It can be interrupted and run again.",
    )
    .addOption(jsonReport())
    .action(async (dir: string, flags: ReportFlags) => {
      const report = await runTask(
        context,
        "Repairing",
        (task) => asWriter(dir, repair(dir, task)),
        () => "The log is as it was. Run repair again.",
      );
      await context.stdout.report(flags, report, describeRepair(dir, report));
    });
}

function describeVerify(report: VerifyReport): string[] {
  const { recordCount, segmentCount, sizeBytes, tornBytes } = report;
  const torn = `The last ${formatBytes(tornBytes)} are an unfinished write, which is not damage.`;
  return [
    ...report.damage.map(describeDamage),
    `${report.ok ? "No damage" : "Intact"}: ${counted(recordCount, "record")}. Checked ${counted(segmentCount, "segment")}, ${formatBytes(sizeBytes)}.`,
    ...(tornBytes > 0 ? [torn] : []),
  ];
}

function describeRepair(dir: string, { damage, lost, quarantined }: RepairReport): string[] {
  if (damage.length === 0) return ["No damage: nothing was changed."];
  return [
    ...damage.map(describeDamage),
    ...quarantined.map((file) => `Kept the damaged bytes in ${join(dir, file)}`),
    `Repaired. Lost: ${lost.map(describeLost).join(", ") || "no records"}.`,
  ];
}

function describeDamage({ file, problem, position, endPosition, lost }: Damage): string {
  const bytes = position === undefined ? "" : formatRange(position, endPosition ?? position + 1);
  return `${file} is ${problem}${bytes && ` at bytes ${bytes}`}${lost ? `: ${describeLost(lost)}` : ""}`;
}

function describeLost({ from, to }: LostRange): string {
  return to === undefined ? `any offsets from ${from} on` : formatOffsets(from, to);
}
