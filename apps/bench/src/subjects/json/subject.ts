import type { CartEvent, KeyedEvent } from "../../work/events.js";
import type { Driver, Pending, Setup } from "../subject.js";

/** An open store of JSON events with string keys, which are only ever read in order. */
export interface JsonHandle {
  appendBatch(events: KeyedEvent[]): Pending;
  /** Reads the first `count` events, and gives each key as a string and each value parsed. */
  scan(count: number, visit: (key: string | undefined, value: CartEvent) => void): Pending;
  close(): Pending;
}

export interface JsonDriver extends Omit<Driver, "open"> {
  open(setup: Omit<Setup, "recordBytes">): Promise<JsonHandle>;
}
