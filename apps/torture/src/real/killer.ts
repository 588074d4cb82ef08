import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Log, LogError, nodeFs, verify } from "@log/log";
import { type AnyLog, compare } from "../compare.js";
import { compareFormat, formatOf } from "../compare-format.js";
import { compareProducers } from "../compare-producers.js";
import { Dice } from "../dice.js";
import { emptyModel, type Model } from "../model.js";
import { emptyTally, type Tally, within } from "../tally.js";
import { type Report, Script } from "./script.js";

export interface KillPlan {
  /** The built `victim.ts`. */
  victimPath: string;
  /** Where the log's directory is made. It is removed unless a check fails. */
  parentDir: string;
  seed: number;
  count: number;
}

/** Kills `count` writers of one log in turn, and checks the log after each. */
export async function killWriters(plan: KillPlan): Promise<Tally> {
  const dir = mkdtempSync(join(plan.parentDir, "log-torture-"));
  const script = new Script(plan.seed);
  let model: Model = { ...emptyModel(), mayBeFormat2: true };
  for (let round = 0; round < plan.count; round++) {
    await within(`SIGKILL ${round} of the log in ${dir}`, async () => {
      model = (await killOne(plan, dir, round)).reduce(hear, model);
      // Mostly the next victim is left to recover the log, so that kills hit recoveries too.
      const isLast = round === plan.count - 1;
      model = await check(dir, script, model, !isLast && round % 3 !== 2);
    });
  }
  rmSync(dir, { recursive: true });
  return { ...emptyTally(), kills: plan.count };
}

async function killOne({ victimPath, seed }: KillPlan, dir: string, round: number) {
  const dice = new Dice(seed, round, 3);
  const [fatalCount, delayMs] = [dice.chance(0.2) ? 1 : 2 + dice.below(60), dice.below(12)];
  const victim = spawn(process.execPath, [victimPath, dir, String(seed), String(round)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const reports: Report[] = [];
  createInterface(victim.stdout).on("line", (line) => {
    const [word, offset] = line.split(" ");
    reports.push([word as Report[0], Number(offset)]);
    if (reports.length === fatalCount) setTimeout(() => victim.kill("SIGKILL"), delayMs);
  });
  const [, signal] = await once(victim, "close");
  assert.equal(signal, "SIGKILL", "The writer ended by itself.");
  return reports;
}

function hear(model: Model, [word, offset]: Report): Model {
  if (word === "flushed") return { ...model, flushedOffset: Math.max(model.flushedOffset, offset) };
  if (word === "trimming") return { ...model, maxFirstOffset: offset };
  if (word === "trimmed") return { ...model, minFirstOffset: offset };
  return word === "compacting" ? { ...model, removable: "tombstones too" } : model;
}

/** Returns the model with what was found, which must not be lost to a later kill. */
async function check(
  dir: string,
  script: Script,
  before: Model,
  readOnly: boolean,
): Promise<Model> {
  let log: AnyLog;
  try {
    log = await Log.open(dir, { readOnly, keyIndex: true });
  } catch (error) {
    const isUnborn = error instanceof LogError && error.code === "LOG_NOT_FOUND";
    if (isUnborn && before.flushedOffset === 0) return before;
    throw error;
  }
  const { firstOffset, nextOffset } = log;
  script.reach(nextOffset);
  const model = { ...before, batches: [...script.batches] };
  let recordCount: number;
  try {
    recordCount = await compare(log, model, true);
    compareFormat(formatOf(nodeFs(), dir), nextOffset, model);
    if (!readOnly) await compareProducers(log, model);
  } finally {
    await log.close();
  }
  const report = await verify(dir);
  assert.deepEqual(report.damage, [], "verify finds damage.");
  assert.equal(report.recordCount, recordCount, "verify counts other records.");
  const trimmed = { minFirstOffset: firstOffset, maxFirstOffset: firstOffset };
  return { ...model, ...trimmed, flushedOffset: nextOffset };
}
