import type { Driver, Pending, Setup } from "../subject.js";

/** One process's handle on a store that others append to as well. */
export interface SharedHandle {
  /** Resolves to the record's number, which is unique and ascends across all processes. */
  append(value: Buffer): Promise<number>;
  /** Of all processes. */
  count(): number | Promise<number>;
  close(): Pending;
}

export interface SharedDriver extends Omit<Driver, "open"> {
  open(setup: Setup): Promise<SharedHandle>;
}

interface Waiting {
  resolve(index: number): void;
  reject(error: unknown): void;
}

/**
 * Gathers the appends of one turn of the event loop, and answers each once they are stored.
 * `store` commits them in one transaction, and gives the number of the first.
 */
export function inGroups(
  store: (values: Buffer[]) => number | Promise<number>,
): SharedHandle["append"] {
  const values: Buffer[] = [];
  const waiting: Waiting[] = [];
  async function commit(): Promise<void> {
    const group = waiting.splice(0);
    try {
      let index = await store(values.splice(0));
      for (const { resolve } of group) resolve(index++);
    } catch (error) {
      for (const { reject } of group) reject(error);
    }
  }
  return (value) =>
    new Promise((resolve, reject) => {
      if (waiting.length === 0) setImmediate(commit);
      values.push(value);
      waiting.push({ resolve, reject });
    });
}
