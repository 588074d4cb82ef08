import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Trend } from "./gauges.js";
import { Soak } from "./soak.js";

/** Any shorter, and the samples span too few rounds of retention and compaction to show a trend. */
const MIN_SECONDS = 40;
const STATUS_EVERY_MS = 10_000;
const USAGE = `Usage: npm run soak -- [--seconds N]    N is ${MIN_SECONDS} or more, and 300 by default`;

function secondsOf(args: string[]): number {
  const { values } = parseArgs({ args, options: { seconds: { type: "string", default: "300" } } });
  const seconds = Number(values.seconds);
  if (Number.isInteger(seconds) && seconds >= MIN_SECONDS) return seconds;
  throw new Error(`--seconds cannot be ${JSON.stringify(values.seconds)}.`);
}

const count = (value: number) => value.toLocaleString("en-US", { maximumFractionDigits: 1 });

function printStatus({ writer, readers }: Soak): void {
  const { offset, compactions } = writer.progress;
  const lags = readers.map(({ progress }) => count(Math.max(0, offset - progress.offset)));
  console.log(
    `${process.uptime().toFixed(0).padStart(5)} s  ${count(offset)} records, ${compactions} compactions, ${writer.lives - 1} kills; readers behind by ${lags.join(" / ")}`,
  );
}

function printTable(rows: string[][]): void {
  console.log();
  for (const [name = "", ...cells] of rows) {
    console.log(name.padEnd(28) + cells.map((cell) => cell.padStart(12)).join(""));
  }
}

function printResult({ writer, readers }: Soak, trends: Map<string, Trend>): void {
  printTable([
    ["", "reached", "kills", "compacted", "repeated", "overtaken"],
    [writer.role, count(writer.progress.offset), count(writer.lives)],
    ...readers.map(({ role, lives, progress: { offset, compacted, repeated, overtaken } }) => [
      role,
      ...[offset, lives - 1, compacted, repeated, overtaken].map(count),
    ]),
  ]);
  printTable([
    ["", "early", "late", "peak"],
    ...[...trends].map(([name, { early, late, peak, isFlat }]) => [
      name,
      ...[early, late, peak].map(count),
      isFlat ? "flat" : "GROWING",
    ]),
  ]);
}

async function soakFor(seconds: number): Promise<number> {
  const dir = mkdtempSync(join(tmpdir(), "log-soak-"));
  const stop = new AbortController();
  const interrupted = new Error("Interrupted.");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort(interrupted));
  const soak = new Soak(dir, stop);
  console.log(`Soaking a log in ${dir} for ${seconds} s.`);
  setInterval(() => printStatus(soak), STATUS_EVERY_MS).unref();
  try {
    const trends = await soak.run(seconds * 1000);
    printResult(soak, trends);
    const growing = [...trends].filter(([, { isFlat }]) => !isFlat).map(([name]) => name);
    if (growing.length > 0) throw new Error(`Not flat: ${growing.join(", ")}.`);
    console.log("\nPassed: no gap, duplicate or wrong record, and nothing grows.");
  } catch (error) {
    if (error !== interrupted) {
      console.error(`\nFailed: ${(error as Error).message} The log is kept in ${dir}.`);
      return 1;
    }
  }
  rmSync(dir, { recursive: true });
  return stop.signal.reason === interrupted ? 130 : 0;
}

async function main(): Promise<number> {
  let seconds: number;
  try {
    seconds = secondsOf(process.argv.slice(2));
    if (!existsSync("/proc/self/maps")) throw new Error("The soak measures through Linux's /proc.");
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    return 2;
  }
  return soakFor(seconds);
}

process.exitCode = await main();
