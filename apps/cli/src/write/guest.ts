import { setTimeout as sleep } from "node:timers/promises";
import type { SharedLog } from "@log/shared";
import type { Writer } from "./writer.js";

const STAY_MS = 1000;
/** Time for one of the application's handles to take the lock that logctl has let go. */
const HEAD_START_MS = 25;

/**
 * Writes a shared log in short stays. Any open handle may become the holder, and logctl's has none of
 * the application's options: if `tail -f | logctl append` kept one, retention could stop for good.
 */
export class Guest<T> implements Writer<T> {
  readonly isShared = true;
  log: SharedLog<T>;
  readonly #rejoin: () => Promise<SharedLog<T>>;
  #timer: NodeJS.Timeout;
  #isInUse = false;
  #isDue = false;
  /** Set from the end of one stay to the start of the next. */
  #left: Promise<void> | undefined;

  constructor(log: SharedLog<T>, rejoin: () => Promise<SharedLog<T>>) {
    this.log = log;
    this.#rejoin = rejoin;
    this.#timer = this.#startStay();
  }

  async use<Result>(work: (log: SharedLog<T>) => Promise<Result>): Promise<Result> {
    if (this.#left !== undefined) {
      await this.#left;
      this.log = await this.#rejoin();
      this.#left = undefined;
      this.#timer = this.#startStay();
    }
    this.#isInUse = true;
    try {
      return await work(this.log);
    } finally {
      this.#isInUse = false;
      this.#leaveIfDue();
    }
  }

  close(): Promise<void> {
    clearTimeout(this.#timer);
    return this.#left ?? this.log.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #startStay(): NodeJS.Timeout {
    this.#isDue = false;
    return setTimeout(() => {
      this.#isDue = true;
      this.#leaveIfDue();
    }, STAY_MS);
  }

  #leaveIfDue(): void {
    if (!this.#isDue || this.#isInUse) return;
    const { isHolder } = this.log;
    this.#left = this.log.close().then(() => (isHolder ? sleep(HEAD_START_MS) : undefined));
    // The next `use` or `close` reports a failure.
    this.#left.catch(() => {});
  }
}
