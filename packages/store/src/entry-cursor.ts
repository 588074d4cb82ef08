import { markAsUntransferable } from "node:worker_threads";
import {
  ENDS_BATCH,
  ENTRY_HEADER_BYTES,
  ENTRY_TRAILER_BYTES,
  type Entry,
  entryFlagsOf,
  type Region,
  regionOf,
} from "./entry.js";

const NO_MEMORY = regionOf(new Uint8Array(0));

/**
 * Stands for each entry of a run in turn, so that walking them makes no objects. `StoreReader.load`
 * gives it a run. That is a copy, which outlasts the store.
 */
export class EntryCursor implements Entry {
  bytes: Buffer = NO_MEMORY.bytes;
  view: DataView = NO_MEMORY.view;
  start = 0;
  end = 0;
  position = 0;
  nextPosition = 0;
  /** @internal Whether each run overwrites the last. Otherwise each has new memory. */
  readonly reusesMemory: boolean;
  #runBytes = 0;

  constructor({ reusesMemory }: { reusesMemory: boolean }) {
    this.reusesMemory = reusesMemory;
  }

  get endsBatch(): boolean {
    return (entryFlagsOf(this) & ENDS_BATCH) !== 0;
  }

  /** Moves to the next entry, or at first to the first. False at the end of the run. */
  next(): boolean {
    const at = this.end + ENTRY_TRAILER_BYTES;
    if (at >= this.#runBytes) return false;
    this.start = at + ENTRY_HEADER_BYTES;
    this.end = this.start + this.view.getUint32(at, true);
    this.position = this.nextPosition;
    this.nextPosition += this.end + ENTRY_TRAILER_BYTES - at;
    return true;
  }

  /** @internal Its own memory, grown to `lengthBytes` if need be. */
  reserve(lengthBytes: number): Region {
    if (lengthBytes <= this.bytes.length) return this;
    // Callers see all of it, so it is zeroed, and no part of Buffer's pool.
    const bytes = Buffer.alloc(Math.ceil(lengthBytes * 1.125));
    markAsUntransferable(bytes.buffer);
    return regionOf(bytes);
  }

  /** @internal Stands before the `runBytes` of entries in a region, which are from `position`. */
  begin({ bytes, view }: Region, position: number, runBytes: number): void {
    this.bytes = bytes;
    this.view = view;
    this.end = -ENTRY_TRAILER_BYTES;
    this.nextPosition = position;
    this.#runBytes = runBytes;
  }
}
