import type { Place } from "../arguments/settings.js";
import type { TimeSlice } from "../support/time-slice.js";
import { type ConsumerFile, commitIn, consumerFiles, readConsumerFile } from "./registry.js";

/** Finds how far the consumers let retention go. While one of them holds it up, it reads no other. */
export class SlowestConsumer {
  readonly #place: Place;
  readonly #slice: TimeSlice;
  /** The file that had the lowest position at the last search. */
  #path: string | undefined;
  #lowest = 0;

  constructor(place: Place, slice: TimeSlice) {
    this.#place = place;
    this.#slice = slice;
  }

  /** A search takes many turns, and must not miss a consumer that is made or goes back meanwhile. */
  notePosition(position: number): void {
    this.#lowest = Math.min(this.#lowest, position);
  }

  /**
   * The offset below which no consumer needs a record, even after a power loss, or `Infinity` if
   * there is none. An answer below `wantedOffset` may not be the lowest.
   */
  async position(wantedOffset: number): Promise<number> {
    this.#lowest = Number.POSITIVE_INFINITY;
    const suspect = this.#path && readConsumerFile(this.#place, this.#path);
    if (suspect) this.#consider(suspect);
    if (this.#lowest < wantedOffset) return this.#lowest;
    for await (const file of consumerFiles(this.#place, this.#slice)) {
      this.#consider(file);
      if (this.#lowest < wantedOffset) break;
    }
    return this.#lowest;
  }

  #consider(file: ConsumerFile): void {
    if (file.commit !== undefined && file.certainPosition >= this.#lowest) return;
    this.#path = file.path;
    // It throws for a damaged file, which holds retention up as well.
    commitIn(file);
    this.#lowest = file.certainPosition;
  }
}
