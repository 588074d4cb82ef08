import { LogError } from "@log/errors";
import { describe } from "../arguments/checks.js";
import { runSettingsOf } from "../arguments/consuming.js";
import type { RecordHandler, RunOptions } from "../commit-log.js";
import { Run } from "./run.js";
import type { RunSource } from "./source.js";

/** `run` for one consumer of any back end. */
export class Runner<T> {
  readonly #source: RunSource<T>;
  #isRunning = false;

  constructor(source: RunSource<T>) {
    this.#source = source;
  }

  async run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void> {
    for (const signal of this.#source.closing) signal.throwIfAborted();
    const settings = runSettingsOf(handler, options);
    this.checkIdle();
    this.#isRunning = true;
    try {
      await new Run(this.#source, settings).toEnd();
    } finally {
      this.#isRunning = false;
    }
  }

  /** Throws during a run. Another commit then could skip a record, or be overwritten. */
  checkIdle(): void {
    if (!this.#isRunning) return;
    throw new LogError(
      "LOG_CONFLICT",
      `The consumer ${describe(this.#source.name)} is in a run, which commits for it. Stop that with its signal, and await it, before another run or a commit.`,
    );
  }
}
