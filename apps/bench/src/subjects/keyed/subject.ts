import type { CartEvent, KeyedEvent } from "../../work/events.js";
import type { Driver, Pending, Setup } from "../subject.js";

/** What a writer must know of a key's newest event to append after it. */
export interface Head {
  version: number;
  /** Only ours has one. */
  offset?: number | undefined;
}

/** An open store of events by key. Its read loops are its own, as those of a `Handle` are. */
export interface KeyedHandle {
  /** All of them or none. */
  appendBatch(events: KeyedEvent[]): Pending;
  /** Refuses unless `head` is still the key's newest: with `false`, or with `LOG_CONFLICT`. */
  appendAfter(head: Head, event: KeyedEvent): PromiseLike<unknown>;
  head(key: string): Head | Promise<Head>;
  latest(carts: Uint32Array, visit: (cart: number, event?: CartEvent) => void): Pending;
  /** Each key's events, oldest first. */
  history(carts: Uint32Array, visit: (cart: number, events: CartEvent[]) => void): Pending;
  /** Of all its events. */
  count(): number;
  /** Finishes whatever work it has put off, and closes. */
  close(): Pending;
}

export type KeyedSetup = Omit<Setup, "recordBytes">;

export interface KeyedDriver extends Omit<Driver, "open"> {
  layout: string;
  open(setup: KeyedSetup): Promise<KeyedHandle>;
}
