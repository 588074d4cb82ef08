import type { Consumer } from "@log/log";

/** A commit costs two syncs, which is too much for every batch. */
const COMMIT_DELAY_MS = 500;

/** Commits a consumer a little behind what has been written out, and never ahead of it. */
export class Bookmark {
  readonly #consumer: Pick<Consumer, "commit">;
  readonly #failed = new AbortController();
  #written: number | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(consumer: Pick<Consumer, "commit">) {
    this.#consumer = consumer;
  }

  /** Aborts when a commit in the background fails. */
  get failed(): AbortSignal {
    return this.#failed.signal;
  }

  /** Everything below `offset` has been written out. */
  advance(offset: number): void {
    this.#written = offset;
    this.#timer ??= setTimeout(() => {
      this.commit().catch((error) => this.#failed.abort(error));
    }, COMMIT_DELAY_MS);
  }

  async commit(): Promise<void> {
    const offset = this.#written;
    this.cancel();
    if (offset !== undefined) await this.#consumer.commit(offset);
  }

  /** Drops the commit that is due. */
  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
