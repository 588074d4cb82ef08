import { scheduler } from "node:timers/promises";

/** With quicker syncs than this, a client's way back takes as long as the sync that it would share. */
const MIN_SLOW_MS = 3;
const MAX_PATIENCE_MS = 20;

/**
 * Makes the clients' groups share a slow sync. Left alone they fall into two parties, each of which
 * gets every other sync, since a client's next group comes just after the next sync has begun. So
 * groups go in rounds, and a round waits a little for those who have been coming straight back.
 */
export class Rounds {
  #waiting: (() => void)[] = [];
  readonly #expected = new Set<object>();
  readonly #answeredMs = new WeakMap<object, number>();
  #openCount = 0;
  /** How long a group has lately taken to store. */
  #usualMs = 0;
  /** Set while the next round waits for the expected. */
  #timer: Promise<void> | undefined;

  async take<Result>(client: object, store: () => Promise<Result>): Promise<Result> {
    const lastMs = this.#answeredMs.get(client) ?? Number.NEGATIVE_INFINITY;
    const isPrompt = performance.now() - lastMs <= this.#patienceMs;
    this.#expected.delete(client);
    await new Promise<void>((start) => {
      this.#waiting.push(start);
      this.#startIfDue();
    });
    const startMs = performance.now();
    try {
      return await store();
    } finally {
      const nowMs = performance.now();
      this.#usualMs += (nowMs - startMs - this.#usualMs) / 8;
      this.#answeredMs.set(client, nowMs);
      if (isPrompt) this.#expected.add(client);
      this.#openCount--;
      this.#startIfDue();
    }
  }

  get #patienceMs(): number {
    return Math.min(MAX_PATIENCE_MS, Math.ceil(this.#usualMs / 2));
  }

  #startIfDue(): void {
    const isSlow = this.#usualMs >= MIN_SLOW_MS;
    if (this.#waiting.length === 0 || (isSlow && this.#openCount > 0)) return;
    if (!isSlow || this.#expected.size === 0) {
      this.#start();
    } else if (this.#timer === undefined) {
      const timer = scheduler.wait(this.#patienceMs).then(() => {
        if (this.#timer === timer) this.#start();
      });
      this.#timer = timer;
    }
  }

  #start(): void {
    const waiting = this.#waiting;
    this.#waiting = [];
    this.#expected.clear();
    this.#timer = undefined;
    this.#openCount += waiting.length;
    for (const start of waiting) start();
  }
}
