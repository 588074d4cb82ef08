export function ignore(): void {}

/** Runs jobs one at a time, in the order given. A job's failure is its caller's alone. */
export class Serial {
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(job: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#last.then(job);
    this.#last = result.then(ignore, ignore);
    return result;
  }
}
