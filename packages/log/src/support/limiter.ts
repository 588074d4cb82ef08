import { Queue } from "./queue.js";

/** Runs at most so many jobs at once, and begins them in the order given. */
export class Limiter {
  readonly #waiting = new Queue<() => void>();
  #freePlaces: number;

  constructor(places: number) {
    this.#freePlaces = places;
  }

  async run<Result>(job: () => Promise<Result>): Promise<Result> {
    if (this.#freePlaces > 0) this.#freePlaces--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await job();
    } finally {
      const next = this.#waiting.first;
      if (next === undefined) this.#freePlaces++;
      else this.#waiting.dropFirst();
      next?.();
    }
  }
}
