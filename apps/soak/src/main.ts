import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Options, optionsOf, USAGE } from "./options.js";
import { printResult, printStatus } from "./report.js";
import { Soak } from "./soak.js";
import { decayOf } from "./throughput.js";

const STATUS_EVERY_MS = 10_000;

async function runSoak(options: Options): Promise<number> {
  const { seconds, syncMs, durability } = options;
  const dir = mkdtempSync(join(tmpdir(), "log-soak-"));
  const stop = new AbortController();
  const interrupted = new Error("Interrupted.");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort(interrupted));
  const soak = new Soak(dir, options, stop);
  const disk = syncMs === 0 ? "" : `, with ${syncMs} ms added to each fsync`;
  console.log(`Soaking a log in ${dir} for ${seconds} s, measured at "${durability}"${disk}.`);
  setInterval(() => printStatus(soak), STATUS_EVERY_MS).unref();
  try {
    const measurement = await soak.run();
    printResult(soak, measurement);
    const { trends, rates, durationMs } = measurement;
    const growing = [...trends].filter(([, { isFlat }]) => !isFlat).map(([name]) => name);
    const complaints = [
      growing.length > 0 ? `Not flat: ${growing.join(", ")}.` : undefined,
      decayOf(rates, durationMs, durability),
    ].filter((complaint) => complaint !== undefined);
    if (complaints.length > 0) throw new Error(complaints.join(" "));
    console.log(
      "\nPassed: no gap, duplicate or wrong record, nothing grows, and throughput holds.",
    );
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
