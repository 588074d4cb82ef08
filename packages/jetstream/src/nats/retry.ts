import { TransientError } from "./errors.js";
import type { Link } from "./link.js";

const FIRST_BACKOFF_MS = 10;
const LONGEST_BACKOFF_MS = 1000;

/** Allows retries for the link's `timeoutMs` after the first of a run of failures, or for ever. */
export class RetryBudget {
  readonly #link: Link;
  readonly #limitMs: number;
  #failingSince: number | undefined;

  constructor(link: Link, isEndless = false) {
    this.#link = link;
    this.#limitMs = isEndless ? Number.POSITIVE_INFINITY : link.timeoutMs;
  }

  /** Restores the whole budget, after a success. */
  reset(): void {
    this.#failingSince = undefined;
  }

  /** Waits before the next attempt. Throws `error` unless it is transient and time is left. */
  async backOff(error: unknown, onRetry?: (error: TransientError) => void): Promise<void> {
    this.#failingSince ??= performance.now();
    const failingMs = performance.now() - this.#failingSince;
    if (!(error instanceof TransientError) || failingMs >= this.#limitMs) throw error;
    onRetry?.(error);
    await this.#link.sleep(Math.min(FIRST_BACKOFF_MS + failingMs / 4, LONGEST_BACKOFF_MS));
  }

  /** Runs `work` until it succeeds or the budget is spent. `work` must be safe to repeat. */
  async retry<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await work();
        this.reset();
        return result;
      } catch (error) {
        await this.backOff(error);
      }
    }
  }
}

export function retry<Result>(link: Link, work: () => Promise<Result>): Promise<Result> {
  return new RetryBudget(link).retry(work);
}
