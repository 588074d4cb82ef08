import { type ChildProcess, fork } from "node:child_process";
import type { Job, Outcome } from "./jobs.js";
import { addTo, emptyTally } from "./tally.js";

const KILLS_PER_LOG = { real: 10, shared: 50 };
/** A young generation this large lets a run's garbage die before it is ever copied. */
const WORKER_FLAGS = ["--max-semi-space-size=32"];
/** A writer that has crashed is never closed, so it stays in memory until its process ends. */
const JOBS_PER_WORKER = 16;

export interface Goal {
  crashes: number;
  kills: number;
  sharedKills: number;
  seed: number;
  workers: number;
  dir: string;
}

/** Hands jobs to worker processes until the goal is reached or a job fails. */
export class Campaign {
  readonly tally = emptyTally();
  readonly #goal: Goal;
  #failure: string | undefined;
  #simulatedJobs = 0;
  readonly #killsBegun = { real: 0, shared: 0 };

  constructor(goal: Goal) {
    this.#goal = goal;
  }

  /** Resolves to the account of the first failure, if there is one. */
  async run(): Promise<string | undefined> {
    await Promise.all(Array.from({ length: this.#goal.workers }, () => this.#work()));
    return this.#failure;
  }

  async #work(): Promise<void> {
    for (let job = this.#next(); job !== undefined; job = this.#next()) await this.#shift(job);
  }

  /** Does `first`, and some of the jobs after it, in a new worker. */
  async #shift(first: Job): Promise<void> {
    const worker = fork(new URL("worker.js", import.meta.url), { execArgv: WORKER_FLAGS });
    let left = JOBS_PER_WORKER;
    for (let job: Job | undefined = first; job; job = --left > 0 ? this.#next() : undefined) {
      const outcome = await ask(worker, job);
      if ("tally" in outcome) addTo(this.tally, outcome.tally);
      else
        this.#failure ??= `${outcome.failure}\n\nTo repeat it: npm run torture -- ${replay(job)}`;
    }
    if (worker.connected) worker.disconnect();
  }

  /** The kinds advance in step, so that a run that is cut short has had some of each. */
  #next(): Job | undefined {
    const { crashes, kills, sharedKills, seed, dir } = this.#goal;
    if (this.#failure !== undefined) return undefined;
    const simulatedShare = crashes === 0 ? 1 : this.tally.crashes / crashes;
    for (const [kind, wanted] of [
      ["real", kills],
      ["shared", sharedKills],
    ] as const) {
      const begun = this.#killsBegun[kind];
      if (begun >= wanted || begun > simulatedShare * wanted) continue;
      const count = Math.min(KILLS_PER_LOG[kind], wanted - begun);
      this.#killsBegun[kind] += count;
      return { kind, seed: seed + begun, count, parentDir: dir };
    }
    if (simulatedShare >= 1) return undefined;
    return { kind: "simulated", seed: seed + this.#simulatedJobs++ };
  }
}

function ask(worker: ChildProcess, job: Job): Promise<Outcome> {
  return new Promise((resolve) => {
    const onExit = (code: number | null, signal: string | null) =>
      resolve({ failure: `A worker died (${signal ?? `exit code ${code}`}).` });
    worker.once("exit", onExit).once("message", (outcome: Outcome) => {
      worker.off("exit", onExit);
      resolve(outcome);
    });
    worker.send(job);
  });
}

function replay(job: Job): string {
  const killsOf = (kind: "real" | "shared") => (job.kind === kind ? job.count : 0);
  const crashes = job.kind === "simulated" ? 1 : 0;
  return `--seed ${job.seed} --crashes ${crashes} --kills ${killsOf("real")} --shared-kills ${killsOf("shared")} --workers 1`;
}
