import { Failure } from "../failure.js";
import type { Bound } from "../json-record.js";
import type { Writer } from "../write/writer.js";
import { BadInput } from "./bad-input.js";

/** Gives a copy the first and next offsets of its source, as far as the input tells them. */
export class CopyBounds {
  readonly #writer: Writer<unknown>;
  readonly #renumbers: boolean;
  /** Whether the input has given a first offset, and has yet to give the next offset. */
  #isOpen = false;

  constructor(writer: Writer<unknown>, renumbers: boolean) {
    this.#writer = writer;
    this.#renumbers = renumbers;
  }

  /** Whether a record that came now would have to stand for the start, there being no bound. */
  get lacksStart(): boolean {
    return !this.#isOpen && this.#isEmpty;
  }

  /** Every record before `bound` must be stored by now. */
  async apply({ bound, offset }: Bound): Promise<void> {
    const { log } = this.#writer;
    this.#isOpen = bound === "firstOffset";
    if (this.#renumbers) return;
    if (bound === "nextOffset") {
      if (offset < log.nextOffset) throw behind(`the next offset ${offset}`, log.nextOffset);
      await log.skipTo(offset);
    } else if (this.#isEmpty) {
      await log.skipTo(offset);
      await this.startAt(offset);
    }
  }

  /** Makes `offset`, which the log has reached, the first of a log that was empty a moment ago. */
  async startAt(offset: number): Promise<void> {
    const { log } = this.#writer;
    if (offset <= log.firstOffset) return;
    // In a shared log another process may have appended meanwhile, and its records must stay.
    for await (const _ of log.rawBatches({ to: offset, limit: 1 })) return;
    await log.truncateBefore(offset);
  }

  /** A `read` that fails leaves only whole lines in its pipe, which would pass for all of them. */
  checkComplete(): void {
    if (!this.#isOpen) return;
    const advice = `To continue it, use read --bounds --from ${this.#writer.log.nextOffset}.`;
    throw new Failure(
      `The input ends before its "nextOffset" line, so the copy is not complete.${this.#renumbers ? "" : ` ${advice}`}`,
    );
  }

  get #isEmpty(): boolean {
    const { log } = this.#writer;
    return log.firstOffset === log.nextOffset;
  }
}

export function behind(what: string, nextOffset: number): BadInput {
  return new BadInput(
    `has ${what}, but the log is at ${nextOffset} already. To add the records under new offsets, use --renumber. To continue a copy, use read --from ${nextOffset}.`,
  );
}
