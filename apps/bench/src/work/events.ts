// The JSON events of the keyed rows. An event follows from its key's number and its version.
import { isDeepStrictEqual } from "node:util";
import { checkCount, randomIndexes } from "./records.js";

export const EVENTS_PER_KEY = 10;

const TYPES = ["ItemAdded", "ItemRemoved", "CouponApplied", "AddressChanged"];
const FIRST_TIME_MS = 1_700_000_000_000;

/** About 100 bytes as JSON. */
export interface CartEvent {
  type: string;
  cart: number;
  /** Counts the cart's events from 1. */
  version: number;
  item: number;
  cents: number;
  at: number;
}

/** An event under its key, in the shape that `appendRecords` takes. */
export interface KeyedEvent {
  key: string;
  value: CartEvent;
}

export function keyOf(cart: number): string {
  return `cart-${cart}`;
}

function itemOf(cart: number, version: number): number {
  return Math.imul(cart * 31 + version, 0x9e3779b1) >>> 8;
}

export function eventOf(cart: number, version: number): CartEvent {
  const item = itemOf(cart, version);
  const type = TYPES[item % TYPES.length] as string;
  return { type, cart, version, item, cents: item % 10_000, at: FIRST_TIME_MS + item };
}

/** Every cart's number, `times` times, in a random order that is the same for the same seed. */
export function shuffledCarts(keyCount: number, times: number, seed: number): Uint32Array {
  const carts = randomIndexes(keyCount * times, 0, 2 ** 32, seed);
  // Fisher and Yates's shuffle from the inside out: each place's random number is used, then replaced.
  for (let at = 0; at < carts.length; at++) {
    const other = (carts[at] as number) % (at + 1);
    carts[at] = carts[other] as number;
    carts[other] = at % keyCount;
  }
  return carts;
}

/** All the events of a filled store, in the order of their appends. */
export class EventRun {
  readonly #carts: Uint32Array;
  readonly #versions: Uint8Array;
  #next = 0;

  /** Works out the order now, so that a timed loop does not pay for it. */
  constructor(keyCount: number) {
    const counts = new Uint8Array(keyCount);
    this.#carts = shuffledCarts(keyCount, EVENTS_PER_KEY, 1);
    this.#versions = new Uint8Array(this.#carts.length);
    this.#carts.forEach((cart, at) => {
      counts[cart] = (counts[cart] as number) + 1;
      this.#versions[at] = counts[cart];
    });
  }

  get isOver(): boolean {
    return this.#next === this.#carts.length;
  }

  take(count: number): KeyedEvent[] {
    const end = Math.min(this.#next + count, this.#carts.length);
    const events: KeyedEvent[] = [];
    for (let at = this.#next; at < end; at++) {
      const cart = this.#carts[at] as number;
      events.push({ key: keyOf(cart), value: eventOf(cart, this.#versions[at] as number) });
    }
    this.#next = end;
    return events;
  }
}

/** Cheap enough for a timed loop: three of the fields. */
export function checkEvent(cart: number, version: number, event: CartEvent | undefined): void {
  if (event?.cart !== cart || event.version !== version || event.item !== itemOf(cart, version)) {
    throw wrongEvent(cart, version);
  }
}

/** As cheap, for all the events of a key in a filled store. */
export function checkHistory(cart: number, events: CartEvent[]): void {
  if (events.length !== EVENTS_PER_KEY) checkLength(cart, events, EVENTS_PER_KEY);
  for (let at = 0; at < events.length; at++) checkEvent(cart, at + 1, events[at]);
}

export function checkEveryField(cart: number, events: CartEvent[], count: number): void {
  checkLength(cart, events, count);
  for (const [at, event] of events.entries()) {
    if (!isDeepStrictEqual(event, eventOf(cart, at + 1))) throw wrongEvent(cart, at + 1);
  }
}

function checkLength(cart: number, events: CartEvent[], count: number): void {
  checkCount(`events of ${keyOf(cart)}`, events.length, count);
}

function wrongEvent(cart: number, version: number): Error {
  return new Error(`Event ${version} of ${keyOf(cart)} did not read back as it was written.`);
}
