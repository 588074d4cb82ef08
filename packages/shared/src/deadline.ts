import { atIntervals, KeepAlive } from "@log/log/backend";

const TICKS = 10;

const keepAlive = new KeepAlive();
const awaited = new Set<Deadline>();

/**
 * Gives up on another process after a time. It counts ticks and not the clock, so a pause of this
 * process, during which it could read no answer, counts as one tick.
 */
export class Deadline {
  readonly #stopTicks: () => void;
  #ticks = 0;

  /** @param isSuspended While this says so, the time does not begin. */
  constructor(timeoutMs: number, onPassed: () => void, isSuspended = () => false) {
    this.#stopTicks = atIntervals(tickOf(timeoutMs), () => {
      if (isSuspended()) this.restart();
      if (++this.#ticks < TICKS) return;
      this.cancel();
      onPassed();
    });
  }

  /** The time begins again at the next tick. */
  restart(): void {
    this.#ticks = -1;
  }

  /** Keeps this process from exiting until the deadline passes or is cancelled. */
  keepAlive(): this {
    if (awaited.size === 0) keepAlive.hold();
    awaited.add(this);
    return this;
  }

  cancel(): void {
    this.#stopTicks();
    if (awaited.delete(this) && awaited.size === 0) keepAlive.release();
  }
}

export function tickOf(timeoutMs: number): number {
  return Math.min(2 ** 31 - 1, Math.ceil(timeoutMs / TICKS));
}
