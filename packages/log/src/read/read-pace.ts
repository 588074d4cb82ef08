import type { TimeSlice } from "../support/time-slice.js";

/** With fewer waiting than this, readers simply take turns, a run each. */
const CROWD = 32;
/** For how many slices a burst reads whole runs, and by when it is over in any case. */
const FULL_SLICES = 4;
const BURST_SLICES = 8;
/** A reader with no more offsets to go than this is not a long one, and reads them promptly. */
const NEAR_OFFSETS = 256;
/** Room for one block of small records. */
const SHORT_RUN_BYTES = 2304;
const SHORT_RUN_OFFSETS = 8;

/**
 * When one iteration may read, and how much.
 *
 * While a reader waits, its caller holds its last batch, and V8 holds on to its next through a
 * promise that has grown old. With a thousand readers, the garbage collector would stall the event
 * loop to copy them all. So in a crowd each reads in bursts, which begin and end with a short run.
 */
export class ReadPace {
  readonly #slice: TimeSlice;
  #stage: "new" | "granted" | "bursting" | "over" = "new";
  #grantedAt = 0;
  #isNear = false;

  constructor(slice: TimeSlice) {
    this.#slice = slice;
  }

  /** Resolves when it may read a run. */
  turn(offsetsLeft: number): Promise<void> {
    const slice = this.#slice;
    const isPrompt = this.#stage === "new" || offsetsLeft <= NEAR_OFFSETS;
    const isInBurst = this.#stage === "bursting" && this.#age < BURST_SLICES;
    if (isInBurst && this.#isCrowded) return slice.turn("burst");
    return new Promise((resolve) => {
      const resume = () => {
        this.grant();
        resolve();
      };
      slice.enqueue(resume, isPrompt ? "prompt" : "bulk");
    });
  }

  /** For a reader that got its turn by being woken. */
  grant(): void {
    this.#stage = "granted";
    this.#grantedAt = this.#slice.count;
  }

  /** How much the run that is about to be read may take. `maxBytes` is `undefined` for the usual. */
  takeRun(offsetsLeft: number): { maxOffsets: number; maxBytes: number | undefined } {
    const isFirst = this.#stage === "granted";
    const isLast = !isFirst && this.#age >= FULL_SLICES;
    this.#stage = isLast ? "over" : "bursting";
    this.#isNear = offsetsLeft <= NEAR_OFFSETS;
    if (!this.#isCrowded || offsetsLeft <= 3 * SHORT_RUN_OFFSETS)
      return { maxOffsets: offsetsLeft, maxBytes: undefined };
    // A burst that reaches the end stops just short, so that its last run is a short one too.
    const maxOffsets = offsetsLeft - SHORT_RUN_OFFSETS;
    return { maxOffsets, maxBytes: isFirst || isLast ? SHORT_RUN_BYTES : undefined };
  }

  /** Between records of a run that are given one by one. */
  pause(): Promise<void> | undefined {
    if (!this.#isCrowded) return this.#slice.pause();
    if (this.#age < BURST_SLICES) return this.#slice.turn("burst");
    return this.#slice.turn(this.#isNear ? "prompt" : "bulk");
  }

  get #age(): number {
    return this.#slice.count - this.#grantedAt;
  }

  get #isCrowded(): boolean {
    return this.#slice.waitingCount >= CROWD;
  }
}
