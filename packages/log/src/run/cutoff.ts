import { sleep } from "../support/sleep.js";

/** Below every offset. */
export const EVERYTHING = -1;

/**
 * Where a run is to stop, and why. No record at or past the cutoff is begun or tried again. Those
 * before it still are, so that a run that fails at a record leaves its position at that record.
 */
export class Cutoff {
  #offset = Number.POSITIVE_INFINITY;
  #failure: { offset: number; error: unknown } | undefined;
  /** The records that wait to be tried again, and their offsets. */
  readonly #sleepers = new Map<AbortController, number>();

  excludes(offset: number): boolean {
    return offset >= this.#offset;
  }

  lowerTo(offset: number): void {
    this.#offset = Math.min(this.#offset, offset);
    for (const [sleeper, at] of this.#sleepers) if (this.excludes(at)) sleeper.abort();
  }

  /** Of several failures, the one at the lowest offset counts. */
  fail(offset: number, error: unknown): void {
    if (this.#failure === undefined || offset < this.#failure.offset) {
      this.#failure = { offset, error };
    }
    this.lowerTo(offset);
  }

  throwIfFailed(): void {
    if (this.#failure !== undefined) throw this.#failure.error;
  }

  /** Resolves after `delayMs`, or as soon as `offset` is excluded. */
  async sleep(offset: number, delayMs: number): Promise<void> {
    const sleeper = new AbortController();
    this.#sleepers.set(sleeper, offset);
    await sleep(delayMs, sleeper.signal);
    this.#sleepers.delete(sleeper);
  }
}
