import assert from "node:assert/strict";
import { join } from "node:path";
import { type FileSystem, readFully, writeFully } from "@log/fs";
import { LogError, type RepairReport, repair } from "@log/log";
import { SimulatedDisk, type SimulatedDiskOptions } from "@log/testing";
import { Dice } from "../dice.js";
import { emptyModel, type Model, tailOf } from "../model.js";
import { type Tally, within } from "../tally.js";
import { Crasher } from "./crasher.js";
import { Outage } from "./outage.js";
import { Recorder } from "./recorder.js";
import { Sandbox } from "./sandbox.js";
import { DIR, type Options, Session, type Step } from "./session.js";
import { append, consume, flush, trim } from "./steps.js";

/** Three segments or so, with each record in an entry of its own. */
const STEPS = Array.from({ length: 9 }, () => [append({ bytes: 190 }), flush]).flat();
/** The same in format 2. Of five producers, a repair cannot cost each one a call. */
const PRODUCED = Array.from({ length: 9 }, (_, at) => [
  append({ bytes: 160, keys: 3, tombstones: false, headers: true, producer: `p${at % 5}` }),
  flush,
]).flat();
const SCAR = Buffer.from("not what was written");
/** Not a seed that made the log, or a new segment would get the salt of an old one. */
const REPAIR_SEED = -1;
const MANIFEST = join(DIR, "log.manifest");

interface Harm {
  apply(fs: FileSystem, stores: string[]): void;
  /** The most records that it may cost. */
  maxLost: number;
  /** What makes the log, if that is to be in format 2 and have a key index. */
  steps?: Step[];
}

export const HARMS = {
  "a damaged sealed segment": { maxLost: 2, apply: (fs, stores) => scar(fs, stores[1]) },
  "a damaged active segment": { maxLost: 2, apply: (fs, stores) => scar(fs, stores.at(-1)) },
  "a missing segment": { maxLost: 4, apply: (fs, stores) => fs.removeSync(stores[1] as string) },
  "a damaged manifest and segment": {
    maxLost: 2,
    steps: PRODUCED,
    apply(fs, stores) {
      scar(fs, MANIFEST);
      scar(fs, stores[0]);
    },
  },
  // The key index and the trim's snapshot of producers both reach past what is left.
  "a missing end": {
    maxLost: 4,
    steps: [...PRODUCED, trim(0.2)],
    apply: (fs, stores) => fs.removeSync(stores.at(-1) as string),
  },
} satisfies Record<string, Harm>;

/**
 * Crashes a repair at every operation, and fails those that `fails` picks. Run again, it must lose
 * no more than an undisturbed repair does, and must have kept the damaged bytes.
 */
export function exploreRepair(
  harm: Harm,
  { rules, ...options }: Options & Pick<SimulatedDiskOptions, "rules">,
  seed: number,
  fails: (operation: number) => boolean,
): Promise<Tally> {
  return Sandbox.enter(async (sandbox) => {
    const dice = new Dice(seed);
    const settings = { segmentBytes: 1024, keyIndex: harm.steps !== undefined, ...options };
    const { disk, model } = await harmedLog(sandbox, harm, settings, { seed, rules });
    const { points, operationCount } = await runRepair(sandbox, disk.clone(seed), model);
    const crasher = new Crasher(sandbox, settings, dice);
    const scarCount = countScars(disk.fs, DIR);
    const repairAgain = async ({ fs }: SimulatedDisk) => {
      await repair(DIR, { fs });
      if (scarCount === 0) return;
      assert.ok(countScars(fs, join(DIR, "quarantine")) >= scarCount, "Damaged bytes are gone.");
    };
    for (const point of points) {
      await crasher.crash(point, "kill", harm.steps ? "one" : "none", repairAgain);
      await crasher.crash(point, "power loss", "none", repairAgain);
    }
    for (let at = 0; at < operationCount; at++) {
      if (!fails(at)) continue;
      const outage = new Outage(at, dice);
      await within(outage, async () => {
        const failed = await runRepair(sandbox, disk.clone(seed), model, outage);
        for (const point of failed.points) {
          await crasher.crash(point, dice.pick(["kill", "power loss"]), "none", repairAgain);
        }
        crasher.tally.faults++;
      });
    }
    return crasher.tally;
  });
}

/** A harmed log that is wholly on disk, and the model of what a repair leaves of it. */
async function harmedLog(
  sandbox: Sandbox,
  harm: Harm,
  options: Options,
  machine: SimulatedDiskOptions & { seed: number },
) {
  const { seed } = machine;
  const disk = new SimulatedDisk(machine);
  const session = new Session({ disk, model: emptyModel(), options, seed, clock: sandbox.clock });
  let lost: RepairReport["lost"] = [];
  await sandbox.run(seed, async () => {
    await session.run([...(harm.steps ?? STEPS), consume("a", [0.5])]);
    const { fs } = disk;
    const stores = fs.list(DIR).filter((name) => name.endsWith(".store"));
    const paths = stores.sort().map((name) => join(DIR, name));
    harm.apply(fs, paths);
    await syncAll(fs);
    ({ lost } = await repair(DIR, { fs: disk.clone().fs }));
  });
  const tail = tailOf(session.model);
  const lostCount = lost.reduce((sum, { from, to = tail }) => sum + to - from, 0);
  assert.ok(lostCount > 0 && lostCount <= harm.maxLost, `The repair lost ${lostCount} records.`);
  // Offsets that are lost at the end are given out again.
  const end = lost.find(({ to }) => to === undefined)?.from ?? tail;
  const model: Model = {
    ...session.model,
    batches: session.model.batches.filter(({ endOffset }) => endOffset <= end),
    flushedOffset: end,
    durableOffset: end,
    lost: lost.filter(({ to }) => to !== undefined),
  };
  return { disk, model };
}

/** Gives every crash point of a repair; or with an outage, the one at its end. */
async function runRepair(sandbox: Sandbox, disk: SimulatedDisk, model: Model, outage?: Outage) {
  const recorder = new Recorder(disk);
  let operationCount = 0;
  disk.onOperation = (operation) => {
    operationCount++;
    if (outage === undefined) recorder.before(operation, { model });
    return outage?.faultFor(operation);
  };
  await sandbox.run(REPAIR_SEED, async () => {
    await repair(DIR, { fs: disk.fs }).catch((error: unknown) => {
      const code = error instanceof LogError && error.code;
      if (!outage?.hasBegun || (code !== "LOG_IO" && code !== "LOG_FAILED")) throw error;
    });
  });
  assert.deepEqual(disk.openHandles, [], "Handles have leaked.");
  recorder.atEnd({ model });
  return { points: recorder.points, operationCount };
}

function scar(fs: FileSystem, path = ""): void {
  const file = fs.open(path, "write");
  writeFully(file, SCAR, Math.floor(file.size() * 0.7));
  file.close();
}

async function syncAll(fs: FileSystem): Promise<void> {
  for (const path of filesBelow(fs, DIR)) {
    const file = fs.open(path, "read");
    await file.sync();
    file.close();
  }
  await fs.syncDirectory(DIR);
}

function countScars(fs: FileSystem, directory: string): number {
  return filesBelow(fs, directory).filter((path) => {
    const file = fs.open(path, "read");
    const bytes = Buffer.alloc(file.size());
    readFully(file, bytes, 0);
    file.close();
    return bytes.includes(SCAR);
  }).length;
}

function filesBelow(fs: FileSystem, path: string): string[] {
  if (fs.stat(path)?.kind === "file") return [path];
  return fs.list(path).flatMap((name) => filesBelow(fs, join(path, name)));
}
