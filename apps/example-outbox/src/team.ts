import cluster, { type Worker } from "node:cluster";
import { once } from "node:events";

export type Job = { dir: string } & (
  | { role: "producer"; customers: string[] }
  | { role: "worker" }
);

/** The primary's processes. */
export class Team {
  readonly #jobs = new Map<Worker, Job>();

  start(job: Job): void {
    const child = cluster.fork({ JOB: JSON.stringify(job) });
    this.#jobs.set(child, job);
    child.on("exit", () => {
      if (this.#jobs.has(child)) throw new Error(`A ${job.role} has failed.`);
    });
  }

  /** The next process to say that it has become this. */
  next(title: "holder" | "worker"): Promise<Worker> {
    return new Promise((resolve) => {
      cluster.on("message", (child, message) => message === title && resolve(child));
    });
  }

  /** Kills a process, and starts another in its place. */
  async replace(child: Worker): Promise<void> {
    const job = this.#jobs.get(child);
    await this.end(child, "SIGKILL");
    if (job !== undefined) this.start(job);
  }

  async end(child: Worker, signal: NodeJS.Signals): Promise<void> {
    this.#jobs.delete(child);
    child.process.kill(signal);
    await once(child, "exit");
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all([...this.#jobs.keys()].map((child) => this.end(child, "SIGTERM")));
  }
}
