import { type Durability, memoryIndex, mmapIndex, sparseIndex } from "@log/log";
import { type Operation, SimulatedDisk, type SimulatedDiskOptions } from "@log/testing";
import { Dice } from "../dice.js";
import { emptyModel, type Model } from "../model.js";
import { type Tally, within } from "../tally.js";
import { Crasher } from "./crasher.js";
import { resend } from "./key-steps.js";
import { Outage } from "./outage.js";
import { READS, Recorder } from "./recorder.js";
import { Sandbox } from "./sandbox.js";
import { MAX_SYNC_TURNS, type Options, Session } from "./session.js";
import { append, sync } from "./steps.js";
import type { Workload } from "./workloads.js";

export const DURABILITIES: readonly Durability[] = ["buffer", "flush", "fsync"];
export const INDEXES = [mmapIndex(), sparseIndex({ intervalBytes: 256 }), memoryIndex()];

/**
 * Two rounds, so that each of the two marks in a store's header is written again. The first has keys,
 * which a key index must find at the offsets that a failed append gave back.
 */
const AFTER_FAULT = [append({ count: 2, keys: 4 }), sync, append(), resend, sync];

export interface Exploration {
  workload: Workload;
  options: Pick<Options, "durability" | "index">;
  seed: number;
  rules: SimulatedDiskOptions["rules"];
  /** How many different power losses each crash point gets, beside its one kill. */
  powerLosses: number;
  /** The share of crashes whose recovery is crashed again at every operation. */
  recrashShare: number;
  /** The share of recoveries that go on to append, close and `verify`. All by default. */
  thoroughShare?: number;
  /** Whether the operation of this number gets a run in which it fails. */
  fails(operation: number, isRead: boolean, kind: Operation["kind"]): boolean;
  /** How many power losses each such run gets, from the fault on, beside the one at its end. */
  crashesPerFault: number;
}

/** Crashes one workload at every operation, and fails its operations one run at a time. */
export function explore(exploration: Exploration): Promise<Tally> {
  return Sandbox.enter(async (sandbox) => {
    const explorer = new Explorer(sandbox, exploration);
    for (const [at, kind] of (await explorer.crashEverywhere()).entries()) {
      if (exploration.fails(at, READS.has(kind), kind)) await explorer.failAt(at);
    }
    return explorer.crasher.tally;
  });
}

class Explorer {
  readonly crasher: Crasher;
  readonly #sandbox: Sandbox;
  readonly #exploration: Exploration;
  readonly #options: Options;
  readonly #dice: Dice;

  constructor(sandbox: Sandbox, exploration: Exploration) {
    this.#sandbox = sandbox;
    this.#exploration = exploration;
    this.#options = { segmentBytes: 1024, ...exploration.workload.options, ...exploration.options };
    this.#dice = new Dice(exploration.seed, 1);
    this.crasher = new Crasher(sandbox, this.#options, this.#dice, exploration.thoroughShare);
  }

  /** Returns the workload's operations. */
  async crashEverywhere(): Promise<Operation["kind"][]> {
    const { powerLosses, recrashShare } = this.#exploration;
    const { points, operations } = await this.#run();
    for (const point of points) {
      // What a kill leaves in the cache is only put to the test by a power loss after it.
      await this.crasher.crash(point, "kill", this.#dice.chance(recrashShare) ? "all" : "one");
      for (let count = 0; count < powerLosses; count++) {
        const again = this.#dice.chance(recrashShare) ? "all" : "none";
        await this.crasher.crash(point, "power loss", again);
      }
    }
    return operations;
  }

  failAt(operation: number): Promise<void> {
    const outage = new Outage(operation, this.#dice);
    return within(outage, async () => {
      const { points } = await this.#run(outage);
      if (!outage.hasBegun) throw new Error("The run did not repeat itself as far as the fault.");
      const chosen = points.splice(-1);
      while (chosen.length <= this.#exploration.crashesPerFault && points.length > 0) {
        chosen.push(...points.splice(this.#dice.below(points.length), 1));
      }
      for (const point of chosen) await this.crasher.crash(point, "power loss", "none");
      this.crasher.tally.faults++;
    });
  }

  async #run(outage?: Outage) {
    const { seed, workload, rules } = this.#exploration;
    const options = this.#options;
    const dice = new Dice(seed, 2);
    const disk = new SimulatedDisk({
      seed,
      rules,
      sectorBytes: dice.pick([64, 512, 512, 4096]),
      mapping: dice.chance(0.75) || options.writes === "mapped",
      syncTurns: { min: 0, max: dice.pick([0, MAX_SYNC_TURNS]) },
    });
    const keepsUnconsumed = options.retention?.keepUnconsumed ?? false;
    const removable = options.compaction === undefined ? "nothing" : "tombstones too";
    const model: Model = { ...emptyModel(options.initialOffset), keepsUnconsumed, removable };
    const recorder = new Recorder(disk);
    const { clock } = this.#sandbox;
    const { shortWrites } = workload;
    const plan = { disk, model, options, seed, clock, recorder, outage, shortWrites };
    const session = new Session(plan);
    await this.#sandbox.run(seed, () => session.run(workload.steps, AFTER_FAULT));
    return { points: recorder.points, operations: session.operations };
  }
}
