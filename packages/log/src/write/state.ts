import { LogError } from "@log/errors";
import type { Segment } from "@log/segment";
import { Deferred } from "../support/deferred.js";
import { closed } from "../support/errors.js";

/**
 * What a writer is doing. Only when it is open does the active segment take records.
 *
 * | From              | When                                          | To          |
 * | ----------------- | --------------------------------------------- | ----------- |
 * | open              | the segment is full, or is to be sealed       | rolling     |
 * | rolling           | the roll is over, whether or not it worked    | open        |
 * | open, rolling     | a write fails and is cut off the file again   | rolled back |
 * | rolled back       | that cut is on disk                           | open        |
 * | any of those      | a sync fails, or an invariant does not hold   | failed      |
 * | open, failed      | `close` has finished                          | closed      |
 */
export type State = "open" | "rolling" | "rolled back" | "failed" | "closed";

/** Where `enter` may lead. `fail` and `close` are the ways to the last two states. */
const NEXT_STATES: Record<State, readonly State[]> = {
  open: ["rolling", "rolled back"],
  rolling: ["open", "rolled back"],
  "rolled back": ["open"],
  failed: [],
  closed: [],
};

/** The one state that the parts of a writer share. */
export class WriterState {
  name: State = "open";
  /** Why nothing more can be written, once the writer is failed or closed. */
  failure: LogError | undefined;
  readonly #end = new Deferred<LogError>();
  /** Resolves to `failure`, once there is one. */
  readonly ended = this.#end.promise;
  readonly #dir: string;
  readonly #onChange: () => void;

  constructor(dir: string, onChange: () => void) {
    this.#dir = dir;
    this.#onChange = onChange;
  }

  checkWritable(): void {
    if (this.failure !== undefined) throw this.failure;
  }

  enter(next: Exclude<State, "failed" | "closed">): void {
    if (NEXT_STATES[this.name].includes(next)) this.#change(next);
    else this.failOverBug(`the writer was ${this.name}, and cannot become ${next}`);
  }

  /** From here on nothing is written: what is on disk is unknown until a reopen has looked. */
  fail(error: LogError): void {
    if (this.failure !== undefined) return;
    const message = `The log in ${this.#dir} takes no writes until it is reopened. ${error.message}`;
    this.failure = new LogError("LOG_FAILED", message, { cause: error.cause ?? error });
    this.#change("failed");
  }

  failOverBug(problem: string): void {
    this.fail(new LogError("LOG_FAILED", `This is a bug in @log: ${problem}.`));
  }

  close(): void {
    this.failure ??= closed(`The log in ${this.#dir}`);
    this.#change("closed");
  }

  #change(next: State): void {
    this.name = next;
    if (this.failure !== undefined) this.#end.resolve(this.failure);
    this.#onChange();
  }
}

/**
 * What is wrong with the order of a writer's offsets, if anything. It must be
 *
 *     synced <= flushed <= in the segment <= admitted
 *
 * where the last two are equal just when the segment has caught up: no backlog, and no skip under way.
 */
export function disorderOf(
  { syncedOffset, flushedOffset, nextOffset }: Segment,
  admittedOffset: number,
  isCaughtUp: boolean,
): string | undefined {
  const isInOrder =
    syncedOffset <= flushedOffset &&
    flushedOffset <= nextOffset &&
    (isCaughtUp ? nextOffset === admittedOffset : nextOffset < admittedOffset);
  if (isInOrder) return undefined;
  return `the offsets are out of order: synced ${syncedOffset}, flushed ${flushedOffset}, in the segment ${nextOffset}, admitted ${admittedOffset}`;
}
