/** A commit costs an fsync. A missed commit only costs a longer comparison at the next start. */
const INTERVAL_MS = 250;

/**
 * Commits a mirror's position at intervals, never two at once, and not while the mirror is idle.
 * A busy mirror commits even without progress: in an outage, that is how it sees the log close.
 */
export class CommitTimer {
  readonly #commit: () => Promise<void>;
  #state: "busy" | "idle" | "stopped" = "idle";
  #isCommitDue = false;
  /** Set from when a commit is scheduled until that commit has finished. */
  #timer: NodeJS.Timeout | undefined;

  /** `commit` must not reject. */
  constructor(commit: () => Promise<void>) {
    this.#commit = commit;
  }

  /** The mirror is waiting for the server. */
  setBusy(): void {
    this.#state = "busy";
    this.#isCommitDue = true;
    this.#schedule();
  }

  /** The mirror is waiting for local records. One more commit covers what it did while busy. */
  setIdle(): void {
    this.#state = "idle";
  }

  stop(): void {
    this.#state = "stopped";
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    this.#timer ??= setTimeout(async () => {
      this.#isCommitDue = this.#state === "busy";
      await this.#commit();
      this.#timer = undefined;
      if (this.#isCommitDue && this.#state !== "stopped") this.#schedule();
    }, INTERVAL_MS);
  }
}
