import type { Place } from "../arguments/settings.js";
import type { ListedSegment } from "../directory/manifest.js";
import { keyOf, loadRows, saveRows } from "./segment-cache.js";

/** Saving writes a row for every segment, so a long round saves once for this share of them. */
const MAX_UNSAVED_SHARE = 1 / 16;

/** The segments that repacking has nothing to gain from, kept in a file between writers. */
export class PackedSegments {
  readonly #place: Place;
  #keys: Set<unknown>;
  #unsavedCount = 0;

  constructor(place: Place) {
    this.#place = place;
    this.#keys = new Set(loadRows(place, "packed"));
  }

  has(segment: ListedSegment): boolean {
    return this.#keys.has(keyOf(segment));
  }

  /** @param sealed All the log's sealed segments. Any others are forgotten. */
  add(segment: ListedSegment, sealed: readonly ListedSegment[]): void {
    this.#keys.add(keyOf(segment));
    if (++this.#unsavedCount >= sealed.length * MAX_UNSAVED_SHARE) this.save(sealed);
  }

  save(sealed: readonly ListedSegment[]): void {
    if (this.#unsavedCount === 0) return;
    const rows = sealed.map(keyOf).filter((key) => this.#keys.has(key));
    this.#keys = new Set(rows);
    this.#unsavedCount = 0;
    saveRows(this.#place, "packed", rows);
  }
}
