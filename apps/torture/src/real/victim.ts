// Usage: node victim.js <dir> <seed> <round>. Works on a log, and reports, until it is killed.
import { writeSync } from "node:fs";
import { Log } from "@log/log";
import type { AnyLog } from "../compare.js";
import { Dice } from "../dice.js";
import { optionsFor, type Report, Script } from "./script.js";

const [dir = "", ...numbers] = process.argv.slice(2);
const [seed = 0, round = 0] = numbers.map(Number);
const options = optionsFor(seed, round);
const dice = new Dice(seed, round, 2);
const script = new Script(seed);

/** Unbuffered, so that the killer hears of all that came before the kill. It throws in an orphan. */
function report(...line: Report): void {
  writeSync(1, `${line.join(" ")}\n`);
}

async function appendSome(log: AnyLog): Promise<void> {
  const appends = Array.from({ length: dice.pick([1, 1, 5]) }, async () => {
    const { records, endOffset, producer } = script.next();
    const send = () => log.appendRecords(records, { producer });
    // Whichever of a call and its repeat is answered first makes the promise.
    await Promise.race(producer !== undefined && dice.chance(0.3) ? [send(), send()] : [send()]);
    if (options.durability !== "buffer") report("flushed", endOffset);
  });
  await Promise.all(appends);
  if (options.durability !== "buffer" || dice.chance(0.5)) return;
  await log.flush();
  report("flushed", script.endOffset);
}

async function maintain(log: AnyLog): Promise<void> {
  if (dice.chance(0.5)) {
    report("compacting", 0);
    await log.compact({ tombstoneGraceMs: 0, memoryBytes: 65_536 });
    return;
  }
  const offset = log.firstOffset + dice.below(log.nextOffset - log.firstOffset + 1);
  report("trimming", offset);
  await log.truncateBefore(offset);
  report("trimmed", offset);
}

report("opening", 0);
if (options.compaction !== undefined) report("compacting", 0);
const log: AnyLog = await Log.open(dir, options);
script.reach(log.nextOffset);
for (;;) await Promise.all([appendSome(log), dice.chance(0.04) && maintain(log)]);
