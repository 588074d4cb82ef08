import { fileURLToPath } from "node:url";
import { Dice } from "./dice.js";
import { killWriters } from "./real/killer.js";
import { killSharers } from "./shared/killer.js";
import { DURABILITIES, explore, INDEXES } from "./simulated/explore.js";
import { exploreRepair, HARMS } from "./simulated/repairs.js";
import {
  ALLOCATING_WORKLOADS,
  EVENT_WORKLOADS,
  LONG_WORKLOADS,
  randomWorkload,
  WORKLOADS,
  type Workload,
} from "./simulated/workloads.js";
import type { Tally } from "./tally.js";

/** A piece of the torture, all of whose choices follow from its seed. */
export type Job =
  | { kind: "simulated"; seed: number }
  | { kind: "real" | "shared"; seed: number; count: number; parentDir: string };

/** What a worker answers. */
export type Outcome = { tally: Tally } | { failure: string };

/** A failed operation costs a whole run, where a crash costs only a recovery. */
const FAULT_SHARE = 0.03;
const WINDOWS_SHARE = 0.25;
const NAMED: Workload[] = Object.values({
  ...WORKLOADS,
  ...ALLOCATING_WORKLOADS,
  ...EVENT_WORKLOADS,
  ...LONG_WORKLOADS,
});

export function runJob(job: Job): Promise<Tally> {
  if (job.kind === "simulated") return simulate(job.seed);
  const built = (file: string) => fileURLToPath(new URL(file, import.meta.url));
  if (job.kind === "shared") return killSharers({ ...job, memberPath: built("member.js") });
  return killWriters({ ...job, victimPath: built("victim.js") });
}

function simulate(seed: number): Promise<Tally> {
  const dice = new Dice(seed);
  const options = { durability: dice.pick(DURABILITIES), index: dice.pick(INDEXES) };
  const rules = dice.chance(WINDOWS_SHARE) ? "windows" : "posix";
  const fails = () => dice.chance(FAULT_SHARE);
  if (dice.chance(0.02)) {
    return exploreRepair(dice.pick(Object.values(HARMS)), { ...options, rules }, seed, fails);
  }
  const workload = dice.chance(0.25) ? dice.pick(NAMED) : randomWorkload(dice);
  // A workload that is about one durability keeps it.
  options.durability = workload.options?.durability ?? options.durability;
  const depth = { powerLosses: 6, recrashShare: 0.005, crashesPerFault: 8, thoroughShare: 0.1 };
  return explore({ workload, options, rules, seed, fails, ...depth });
}
