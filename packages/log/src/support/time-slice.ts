import { Queue } from "./queue.js";
import { inNextTurn, letCallersRun } from "./turns.js";

/** How long the work on a handle may hold the event loop before it lets timers and sockets run. */
const SLICE_MS = 1;
/** Ends a slice under a clock that stands still, as a test runner's fake one does. */
const MAX_STEPS_PER_SLICE = 8192;

/**
 * Who is waiting: a read that is soon done; a reader with a long way to go, or one in the middle of
 * its burst; or a chore, such as a commit, retention or compaction.
 */
export type Lane = "prompt" | "bulk" | "burst" | "chore";

/** The lanes by priority, for each slice in turn. A burst is short, and is finished first. */
const ORDERS: readonly (readonly Lane[])[] = [
  ["burst", "prompt", "chore", "bulk"],
  ["burst", "chore", "prompt", "bulk"],
  ["burst", "bulk", "prompt", "chore"],
];

/**
 * The time that all of a handle's readers and chores share in each turn of the event loop. They
 * queue for it, and go one by one while it lasts, so a thousand hold the loop no longer than one.
 * The kinds of work take turns to go first, so none can shut another out.
 */
export class TimeSlice {
  /** How many slices have ended. */
  count = 0;
  waitingCount = 0;
  /** Whether the slice was found to be over. Unlike `pause`, asking does not read the clock. */
  isSpent = false;
  readonly #lanes: Record<Lane, Queue<() => void>> = {
    prompt: new Queue(),
    bulk: new Queue(),
    burst: new Queue(),
    chore: new Queue(),
  };
  /** `undefined` until somebody has used this turn's slice. */
  #startMs: number | undefined;
  #steps = 0;
  #isServing = false;
  /** Moves on after each slice in which more than bursts were served. */
  #order = 0;
  #hasServedOrder = false;

  /** Resolves when it is the caller's turn to do a short piece of work. */
  turn(lane: Lane = "prompt"): Promise<void> {
    return new Promise((resolve) => this.enqueue(resolve, lane));
  }

  /** For work that has begun: `undefined` while the slice lasts, and after that a new `turn`. */
  pause(lane: Lane = "prompt"): Promise<void> | undefined {
    return this.#hasTime() ? undefined : this.turn(lane);
  }

  /** Like `turn`, for a caller that has a promise of its own. */
  enqueue(resume: () => void, lane: Lane = "prompt"): void {
    this.#lanes[lane].push(resume);
    this.waitingCount++;
    if (!this.#isServing && !this.isSpent) void this.#serve();
  }

  #hasTime(): boolean {
    if (this.#startMs === undefined) {
      this.#startMs = Date.now();
      this.#steps = 0;
      inNextTurn(this.#renew);
    } else if (!this.isSpent) {
      // The clock may be set back.
      const isLate = Math.abs(Date.now() - this.#startMs) >= SLICE_MS;
      this.isSpent = isLate || ++this.#steps >= MAX_STEPS_PER_SLICE;
    }
    return !this.isSpent;
  }

  readonly #renew = (): void => {
    this.count++;
    if (this.#hasServedOrder) this.#order = (this.#order + 1) % ORDERS.length;
    this.#hasServedOrder = false;
    this.#startMs = undefined;
    this.isSpent = false;
    if (this.waitingCount > 0) void this.#serve();
  };

  async #serve(): Promise<void> {
    this.#isServing = true;
    while (this.waitingCount > 0 && this.#hasTime()) {
      const lane = this.#nextLane();
      const resume = lane.first;
      lane.dropFirst();
      this.waitingCount--;
      resume?.();
      // What a reader's caller does with its records counts towards the slice too.
      await letCallersRun();
    }
    this.#isServing = false;
  }

  #nextLane(): Queue<() => void> {
    const order = ORDERS[this.#order] as readonly Lane[];
    const lane = order.find((one) => this.#lanes[one].length > 0) ?? "prompt";
    this.#hasServedOrder ||= lane !== "burst";
    return this.#lanes[lane];
  }
}
