/** Followers who have nothing to read. While there is one, the process stays alive. */
export class Wakeups {
  readonly #sleepers = new Set<() => void>();
  readonly #beforeSleep: () => boolean;
  #keepAlive: NodeJS.Timeout | undefined;

  /** If `beforeSleep` returns true, the follower should look once more before it sleeps. */
  constructor(beforeSleep: () => boolean = () => false) {
    this.#beforeSleep = beforeSleep;
  }

  get hasSleepers(): boolean {
    return this.#sleepers.size > 0;
  }

  /** Resolves at the next `wake`, or when any of the signals aborts. None may have yet. */
  sleep(signals: readonly AbortSignal[]): Promise<void> {
    if (this.#beforeSleep()) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        for (const signal of signals) signal.removeEventListener("abort", wake);
        this.#sleepers.delete(wake);
        if (!this.hasSleepers) this.#keepAlive?.unref();
        resolve();
      };
      for (const signal of signals) signal.addEventListener("abort", wake);
      this.#sleepers.add(wake);
      this.#keepAlive ??= setInterval(() => {}, 2 ** 30);
      this.#keepAlive.ref();
    });
  }

  wake(): void {
    if (this.hasSleepers) for (const wake of this.#sleepers) wake();
  }

  close(): void {
    this.wake();
    clearInterval(this.#keepAlive);
  }
}
