import type { Message } from "./logs.js";

/** Counts deliveries. A message may come again, but never before an earlier one of its customer. */
export class Tally {
  delivered = 0;
  repeats = 0;
  readonly #next = new Map<string, number>();

  add({ to, n }: Message): void {
    const next = this.#next.get(to) ?? 0;
    if (n > next) throw new Error(`${to} got message ${n} before message ${next}.`);
    if (n < next) {
      this.repeats++;
    } else {
      this.delivered++;
      this.#next.set(to, n + 1);
    }
  }
}
