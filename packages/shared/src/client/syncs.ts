/** Lets any number of callers share two syncs: the one under way, and the one after it. */
export class Syncs {
  readonly #sync: () => Promise<unknown>;
  #current: Promise<unknown> | undefined;
  #next: Promise<unknown> | undefined;

  constructor(sync: () => Promise<unknown>) {
    this.#sync = sync;
  }

  /** Ends with a sync that begins after this call, or with the failure of the one before it. */
  request(): Promise<unknown> {
    if (this.#current !== undefined) {
      this.#next ??= this.#current.then(() => this.request());
      return this.#next;
    }
    this.#current = this.#sync().finally(() => {
      this.#current = undefined;
      this.#next = undefined;
    });
    return this.#current;
  }
}
