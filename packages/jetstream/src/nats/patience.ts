import { Setback } from "./errors.js";
import type { Link } from "./link.js";

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 1000;

/** Decides whether to try again after a failure, and pauses first. */
export class Patience {
  readonly #link: Link;
  readonly #limitMs: number;
  #failingSince: number | undefined;

  constructor(link: Link, isEndless = false) {
    this.#link = link;
    this.#limitMs = isEndless ? Number.POSITIVE_INFINITY : link.timeoutMs;
  }

  /** Something has worked. */
  renew(): void {
    this.#failingSince = undefined;
  }

  /** Throws `error` unless it may pass and there is time left. */
  async endure(error: unknown, onRetry?: (error: Setback) => void): Promise<void> {
    this.#failingSince ??= performance.now();
    const failingMs = performance.now() - this.#failingSince;
    if (!(error instanceof Setback) || failingMs >= this.#limitMs) throw error;
    onRetry?.(error);
    await this.#link.pause(Math.min(FIRST_PAUSE_MS + failingMs / 4, LONGEST_PAUSE_MS));
  }

  /** For work that can safely be done twice. */
  async retry<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await work();
        this.renew();
        return result;
      } catch (error) {
        await this.endure(error);
      }
    }
  }
}

export function retry<Result>(link: Link, work: () => Promise<Result>): Promise<Result> {
  return new Patience(link).retry(work);
}
