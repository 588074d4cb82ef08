import type { Trend } from "./gauges.js";
import type { SharedSoak } from "./shared/soak.js";
import type { Measurement, Soak } from "./soak.js";
import { periodsOf } from "./throughput.js";

/** Three to each of the thirds that are compared. */
const PERIODS = 9;

const count = (value: number) => value.toLocaleString("en-US", { maximumFractionDigits: 1 });
const whole = (value: number) => count(Math.round(value));

export function printStatus({ writer, readers }: Soak): void {
  const { offset, sprintRate, compactions } = writer.progress;
  const lags = readers.map(({ progress }) => count(Math.max(0, offset - progress.offset)));
  console.log(
    `${process.uptime().toFixed(0).padStart(5)} s  ${count(offset)} records, ${whole(sprintRate)} a second in a sprint, ${compactions} compactions, ${writer.lives - 1} kills; readers behind by ${lags.join(" / ")}`,
  );
}

function printTable(rows: string[][]): void {
  console.log();
  for (const [name = "", ...cells] of rows) {
    console.log(name.padEnd(30) + cells.map((cell) => cell.padStart(12)).join(""));
  }
}

function printTrends(trends: Map<string, Trend>): void {
  printTable([
    ["", "early", "late", "peak"],
    ...[...trends].map(([name, { early, late, peak, isFlat }]) => [
      name,
      ...[early, late, peak].map(count),
      isFlat ? "flat" : "GROWING",
    ]),
  ]);
}

export function printSharedStatus({ sharers, auditor, holderKills }: SharedSoak): void {
  const kills = sharers.reduce((sum, { lives }) => sum + lives - 1, 0);
  console.log(
    `${process.uptime().toFixed(0).padStart(5)} s  ${count(auditor.nextOffset)} records audited, ${kills} kills, ${holderKills} of them of a holder`,
  );
}

export function printSharedResult(soak: SharedSoak, trends: Map<string, Trend>): void {
  printTable([
    ["records audited", count(soak.auditor.nextOffset)],
    ...soak.sharers.map(({ role, lives }) => [`kills of the ${role}`, count(lives)]),
    ["of all those, holders", count(soak.holderKills)],
  ]);
  printTrends(trends);
}

export function printResult(
  { writer, readers }: Soak,
  { trends, rates, durationMs }: Measurement,
): void {
  printTable([
    ["", "reached", "kills", "compacted", "repeated", "overtaken"],
    [writer.role, count(writer.progress.offset), count(writer.lives)],
    ...readers.map(({ role, lives, progress: { offset, compacted, repeated, overtaken } }) => [
      role,
      ...[offset, lives - 1, compacted, repeated, overtaken].map(count),
    ]),
  ]);
  printTrends(trends);
  printTable([
    ["records a second", "writer", "reference", "share"],
    ...periodsOf(rates, durationMs, PERIODS).map(({ fromMs, toMs, rate, reference, share }) => [
      `${count(fromMs / 1000)} to ${count(toMs / 1000)} s`,
      ...(Number.isNaN(rate) ? ["no sprint"] : [whole(rate), whole(reference), share.toFixed(2)]),
    ]),
  ]);
}
