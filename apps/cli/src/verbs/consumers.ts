import type { ConsumerStats } from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { EXIT, Failure } from "../failure.js";
import { openReader } from "../open.js";
import { jsonReport, type ReportFlags, verb } from "../options.js";
import { formatCount, quote, table } from "../output/format.js";

export function addConsumers(program: Command, context: Context): void {
  verb(program, "consumers", "list consumers, or delete one", [
    "logctl consumers events",
    "logctl consumers events --delete alerts",
  ])
    .description("List the consumers with their positions and lag, or delete one.")
    .option("--delete <name>", "forget this consumer's position")
    .addOption(jsonReport())
    .action((dir: string, flags: ReportFlags & { delete?: string }) =>
      flags.delete === undefined
        ? list(dir, flags, context)
        : remove(dir, flags.delete, flags, context),
    );
}

/** The name comes last, where its width, which only the terminal knows, does not matter. */
export function consumerTable(consumers: ConsumerStats[], firstOffset: number): string[] {
  return table("rrl", [
    ["Position", "Lag", "Consumer"],
    ...consumers.map(({ name, position, lag }) => [
      String(position),
      formatCount(lag),
      position < firstOffset ? `${name} (overtaken by a trim)` : name,
    ]),
  ]);
}

async function list(dir: string, flags: ReportFlags, { stdout }: Context): Promise<void> {
  await using log = await openReader(dir);
  const consumers = await log.consumers();
  const lines =
    consumers.length > 0 ? consumerTable(consumers, log.firstOffset) : ["No consumers."];
  await stdout.report(flags, consumers, lines);
}

async function remove(dir: string, name: string, flags: ReportFlags, { stdout }: Context) {
  await using log = await openReader(dir);
  if (!(await log.deleteConsumer(name))) {
    throw new Failure(`The log in ${dir} has no consumer ${quote(name)}.`, EXIT.notFound);
  }
  await stdout.report(flags, { deleted: name }, [`Deleted the consumer ${quote(name)}.`]);
}
