/** Ends work whose result nobody needs any more. It is no failure. */
export class Superseded extends Error {}

/** Work that never overlaps itself. All who ask for it while it runs share the one run after that. */
export class Job {
  hasFailed = false;
  readonly #work: () => Promise<void>;
  readonly #onError: (error: unknown) => void;
  #last: Promise<boolean> = Promise.resolve(true);
  #isQueued = false;

  constructor(work: () => Promise<void>, onError: (error: unknown) => void) {
    this.#work = work;
    this.#onError = onError;
  }

  /** Resolves, to whether it worked, when a run that began after this call is over. */
  run(): Promise<boolean> {
    if (!this.#isQueued) this.#last = this.#last.then(() => this.#runOnce());
    this.#isQueued = true;
    return this.#last;
  }

  /** Resolves when the runs that were asked for are over. */
  idle(): Promise<unknown> {
    return this.#last;
  }

  async #runOnce(): Promise<boolean> {
    this.#isQueued = false;
    try {
      await this.#work();
      this.hasFailed = false;
    } catch (error) {
      this.hasFailed = !(error instanceof Superseded);
      if (this.hasFailed) this.#onError(error);
    }
    return !this.hasFailed;
  }
}
