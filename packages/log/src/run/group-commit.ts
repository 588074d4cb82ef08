import { sleep } from "../support/sleep.js";

/** A commit is one or two fsyncs. This is also about how much work a crash makes the next run repeat. */
const REST_MS = 100;

/** Stores a position that keeps rising: at once after a quiet spell, and else after a rest. */
export class GroupCommit {
  readonly #store: (position: number) => Promise<void>;
  readonly #onError: (error: unknown) => void;
  readonly #ended = new AbortController();
  #reached: number;
  /** The last position that was given to `store`. */
  #sent: number;
  #last: Promise<void> = Promise.resolve();
  #isBusy = false;

  /** `store` must take its calls in order. */
  constructor(
    position: number,
    store: (position: number) => Promise<void>,
    onError: (error: unknown) => void,
  ) {
    this.#reached = position;
    this.#sent = position;
    this.#store = store;
    this.#onError = onError;
  }

  advance(position: number): void {
    this.#reached = position;
    if (!this.#isBusy && this.#isDue) void this.#keepUp();
  }

  /** Sends what has been reached before it returns, and nothing ever after. It never rejects. */
  end(): Promise<void> {
    if (this.#isDue) this.#send();
    this.#ended.abort();
    return this.#last;
  }

  get #isDue(): boolean {
    return this.#reached > this.#sent && !this.#ended.signal.aborted;
  }

  async #keepUp(): Promise<void> {
    this.#isBusy = true;
    while (this.#isDue) {
      this.#send();
      await this.#last;
      await sleep(REST_MS, this.#ended.signal);
    }
    this.#isBusy = false;
  }

  #send(): void {
    this.#sent = this.#reached;
    this.#last = this.#store(this.#sent).catch((error: unknown) => {
      this.#ended.abort();
      this.#onError(error);
    });
  }
}
