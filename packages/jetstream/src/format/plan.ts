import type { StateStore, Versioned } from "../stream/state-store.js";

const KEY = "plan";

/**
 * Which offsets go at which sequences, agreed before they are sent. A plan outlives its messages,
 * and so also says where the log stands once the stream's limits have dropped them all.
 */
export interface Plan {
  id: string;
  /** The sequence of the first offset. */
  sequence: number;
  /** The offsets, as pairs of a first offset and a count. */
  runs: [number, number][];
  /** Set once appenders have the stream. From then on, offsets rise with the sequence for ever. */
  isAppended?: boolean;
}

export function loadPlan(store: StateStore): Promise<Versioned<Plan>> {
  return store.load(KEY, isPlan);
}

/** Stores `plan` if the stored plan is still at `revision`, and resolves to the new revision. */
export function savePlan(store: StateStore, plan: Plan, revision: number): Promise<number> {
  return store.save(KEY, plan, revision);
}

export function runsOf(offsets: readonly number[]): Plan["runs"] {
  const runs: Plan["runs"] = [];
  for (const offset of offsets) {
    const last = runs.at(-1);
    if (last !== undefined && last[0] + last[1] === offset) last[1]++;
    else runs.push([offset, 1]);
  }
  return runs;
}

/** The offsets planned for the sequences after `sequence`. None unless the plan covers the next. */
export function plannedAfter(plan: Plan, sequence: number): number[] {
  return sequence + 1 < plan.sequence ? [] : offsetsOf(plan).slice(sequence + 1 - plan.sequence);
}

/** The log's next offset when the stream ends at `sequence`, if the plan tells. */
export function nextOffsetAt(plan: Plan, sequence: number): number | undefined {
  const sent = sequence + 1 - plan.sequence;
  if (sent < 0) return undefined;
  const offsets = offsetsOf(plan);
  const first = offsets[0] as number;
  if (plan.isAppended || sent === 0) return first + sent;
  return (offsets[Math.min(sent, offsets.length) - 1] as number) + 1;
}

function offsetsOf({ runs }: Plan): number[] {
  return runs.flatMap(([first, length]) => Array.from({ length }, (_, at) => first + at));
}

/** The most offsets in a valid plan: far more than any window holds, and few enough to list. */
const MAX_PLANNED = 1 << 16;

function isPlan(plan: Partial<Plan>): boolean {
  const { id, sequence, runs } = plan;
  const isRun = (run: unknown) =>
    Array.isArray(run) && Number.isSafeInteger(run[0]) && Number.isInteger(run[1]) && run[1] > 0;
  if (!Array.isArray(runs) || runs.length === 0 || !runs.every(isRun)) return false;
  const count = runs.reduce((sum, [, length]) => sum + length, 0);
  return typeof id === "string" && Number.isSafeInteger(sequence) && count <= MAX_PLANNED;
}
