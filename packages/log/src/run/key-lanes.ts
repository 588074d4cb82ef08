import { Queue } from "../support/queue.js";

/** Lets one item of each key go at a time, in the order in which they came. */
export class KeyLanes<Item extends { readonly key: string | undefined }> {
  /** For each key that has an item under way, those that wait behind it. */
  readonly #lanes = new Map<string, Queue<Item>>();

  /** Whether `item` may go now. If not, `leave` gives it when its turn comes. */
  enter(item: Item): boolean {
    if (item.key === undefined) return true;
    const lane = this.#lanes.get(item.key);
    if (lane === undefined) this.#lanes.set(item.key, new Queue());
    else lane.push(item);
    return lane === undefined;
  }

  /** Ends the turn of `item`, and gives the next of its key, whose turn it now is. */
  leave({ key }: Item): Item | undefined {
    if (key === undefined) return undefined;
    const lane = this.#lanes.get(key);
    const next = lane?.first;
    if (next === undefined) this.#lanes.delete(key);
    else lane?.dropFirst();
    return next;
  }
}
