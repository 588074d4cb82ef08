const TICKS = 10;

/**
 * Gives up on another process after a time, and keeps this one alive until then. It counts ticks and
 * not the clock, so a pause of this process, during which it could read no answer, counts as one tick.
 */
export class Deadline {
  readonly #timer: NodeJS.Timeout;
  #ticks = 0;

  constructor(timeoutMs: number, onPassed: () => void) {
    const tick = () => {
      if (++this.#ticks < TICKS) return;
      this.cancel();
      onPassed();
    };
    this.#timer = setInterval(tick, tickOf(timeoutMs));
  }

  /** The time begins again at the next tick. */
  restart(): void {
    this.#ticks = -1;
  }

  unref(): this {
    this.#timer.unref?.();
    return this;
  }

  cancel(): void {
    clearInterval(this.#timer);
  }
}

export function tickOf(timeoutMs: number): number {
  return Math.min(2 ** 31 - 1, Math.ceil(timeoutMs / TICKS));
}
