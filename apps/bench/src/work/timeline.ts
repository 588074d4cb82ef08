/** A run lasts for `minWindows`, and goes on to `maxWindows` while it is short of `minRolls`. */
export interface Span {
  windowMs: number;
  minWindows: number;
  maxWindows: number;
  minRolls: number;
}

/** What happens in each window of a run, and when that run is over. The caller reads the clock. */
export class Timeline {
  isOver = false;
  rolls = 0;
  /** Includes the appends that were still waiting when the run ended. */
  readonly latenciesMs: number[] = [];
  readonly #span: Span;
  readonly #startMs: number;
  /** The records acknowledged in each window that has ended. */
  readonly #windows: number[] = [];
  #recordsInWindow = 0;
  #syncs = 0;
  #syncTotalMs = 0;

  constructor(span: Span, startMs: number) {
    this.#span = span;
    this.#startMs = startMs;
  }

  /** Records a second, in each window that has ended. */
  get rates(): number[] {
    return this.#windows.map((records) => (records * 1000) / this.#span.windowMs);
  }

  get meanSyncMs(): number | undefined {
    return this.#syncs === 0 ? undefined : this.#syncTotalMs / this.#syncs;
  }

  /** A timed append stands for `records`: its own, and those of the untimed ones before it. */
  onAcknowledged(records: number, calledMs: number, nowMs: number): void {
    this.latenciesMs.push(nowMs - calledMs);
    this.advanceTo(nowMs);
    this.#recordsInWindow += records;
  }

  onRoll(nowMs: number): void {
    this.advanceTo(nowMs);
    if (!this.isOver) this.rolls++;
  }

  onSync(durationMs: number, nowMs: number): void {
    this.advanceTo(nowMs);
    if (this.isOver) return;
    this.#syncs++;
    this.#syncTotalMs += durationMs;
  }

  /** Ends every window that lies before `nowMs`, including those in which nothing happened. */
  advanceTo(nowMs: number): void {
    const { windowMs, minWindows, maxWindows, minRolls } = this.#span;
    while (!this.isOver && nowMs >= this.#startMs + (this.#windows.length + 1) * windowMs) {
      const ended = this.#windows.push(this.#recordsInWindow);
      this.#recordsInWindow = 0;
      this.isOver = ended >= (this.rolls < minRolls ? maxWindows : minWindows);
    }
  }
}
