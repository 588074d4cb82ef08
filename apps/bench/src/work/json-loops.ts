// The timed loops of the JSON rows, shared by all subjects.
import type { JsonHandle } from "../subjects/json/subject.js";
import { checkEvent, EVENTS_PER_KEY, EventRun, type KeyedEvent } from "./events.js";
import { BATCH_LENGTH, checkCount } from "./records.js";

const POOL_LENGTH = 20 * BATCH_LENGTH;

/** A pool of events, over and over, made beforehand so that making them is no part of any figure. */
export class JsonEvents {
  /** How many have been appended. */
  count = 0;
  readonly #pool = new EventRun(POOL_LENGTH / EVENTS_PER_KEY).take(POOL_LENGTH);

  /** Appends whole batches, of `count` events or a little more. */
  async append(handle: JsonHandle, count: number): Promise<void> {
    for (const end = this.count + count; this.count < end; this.count += BATCH_LENGTH) {
      const start = this.count % POOL_LENGTH;
      const pending = handle.appendBatch(this.#pool.slice(start, start + BATCH_LENGTH));
      if (pending !== undefined) await pending;
    }
  }

  /** Checks the key and three fields of each of the first `count`. */
  async scan(handle: JsonHandle, count: number): Promise<void> {
    let index = 0;
    await handle.scan(count, (key, value) => {
      const expected = this.#pool[index++ % POOL_LENGTH] as KeyedEvent;
      if (key !== expected.key) throw new Error(`Expected ${expected.key}, and found ${key}.`);
      checkEvent(expected.value.cart, expected.value.version, value);
    });
    checkCount("events in the scan", index, count);
  }
}
