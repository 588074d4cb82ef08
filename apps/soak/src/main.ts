import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Trend } from "./gauges.js";
import { type Options, optionsOf, USAGE } from "./options.js";
import { printResult, printSharedResult, printSharedStatus, printStatus } from "./report.js";
import { SharedSoak } from "./shared/soak.js";
import { Soak } from "./soak.js";
import { decayOf } from "./throughput.js";

const STATUS_EVERY_MS = 10_000;

function growthIn(trends: Map<string, Trend>): string | undefined {
  const growing = [...trends].filter(([, { isFlat }]) => !isFlat).map(([name]) => name);
  return growing.length > 0 ? `Not flat: ${growing.join(", ")}.` : undefined;
}

function failIfAny(...complaints: (string | undefined)[]): void {
  const made = complaints.filter((complaint) => complaint !== undefined);
  if (made.length > 0) throw new Error(made.join(" "));
}

/** Resolves to what the run has shown. */
async function soakPlain(dir: string, options: Options, stop: AbortController): Promise<string> {
  const soak = new Soak(dir, options, stop);
  setInterval(() => printStatus(soak), STATUS_EVERY_MS).unref();
  const measurement = await soak.run();
  printResult(soak, measurement);
  const { trends, rates, durationMs } = measurement;
  failIfAny(growthIn(trends), decayOf(rates, durationMs, options.durability));
  return "no gap, duplicate or wrong record, nothing grows, and throughput holds.";
}

async function soakShared(dir: string, options: Options, stop: AbortController): Promise<string> {
  const soak = new SharedSoak(dir, options, stop);
  setInterval(() => printSharedStatus(soak), STATUS_EVERY_MS).unref();
  const trends = await soak.run();
  printSharedResult(soak, trends);
  failIfAny(growthIn(trends));
  return "no gap, duplicate or wrong record, no failed append, and nothing grows.";
}

async function runSoak(options: Options): Promise<number> {
  const { seconds, syncMs, durability, isShared } = options;
  const dir = mkdtempSync(join(tmpdir(), "log-soak-"));
  const stop = new AbortController();
  const interrupted = new Error("Interrupted.");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort(interrupted));
  const disk = syncMs === 0 ? "" : `, with ${syncMs} ms added to each fsync`;
  console.log(
    `Soaking a ${isShared ? "shared log" : "log"} in ${dir} for ${seconds} s, measured at "${durability}"${disk}.`,
  );
  try {
    console.log(`\nPassed: ${await (isShared ? soakShared : soakPlain)(dir, options, stop)}`);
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
  let options: Options;
  try {
    options = optionsOf(process.argv.slice(2));
    if (!existsSync("/proc/self/maps")) throw new Error("The soak measures through Linux's /proc.");
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    return 2;
  }
  return runSoak(options);
}

process.exitCode = await main();
