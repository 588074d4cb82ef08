import { KeepAlive } from "../support/keep-alive.js";
import { Serial } from "../support/serial.js";

/** The turns of all work that replaces the manifest's rows of sealed segments. */
export class RewriteQueue extends Serial {
  /** There while a job that would let the process exit is queued or running. */
  #keepAlive: KeepAlive | undefined;

  override run<Result>(job: () => Result | Promise<Result>): Promise<Result> {
    this.#keepAlive?.hold();
    return super.run(job);
  }

  /** For one job at a time whose waits keep no process alive, unless another job waits for it. */
  async runInBackground<Result>(job: () => Promise<Result>): Promise<Result> {
    const keepAlive = new KeepAlive();
    this.#keepAlive = keepAlive;
    try {
      return await super.run(job);
    } finally {
      this.#keepAlive = undefined;
      keepAlive.close();
    }
  }
}
