import type { LogRecord } from "@log/log";
import { originOf } from "./workload.js";

/** Is shown every record of a shared log, and throws at the first that is wrong. */
export class SharedAuditor {
  nextOffset = 0;
  /** How many records each writer has stored. */
  readonly #counts = new Map<string, number>();

  check(record: LogRecord): void {
    const { offset } = record;
    if (offset !== this.nextOffset)
      throw new Error(`Offset ${offset} came for ${this.nextOffset}.`);
    const { writer, sequence } = originOf(record);
    const due = this.#counts.get(writer) ?? 0;
    if (sequence !== due) {
      const fault = sequence < due ? "Duplicate" : "Gap";
      throw new Error(
        `${fault}: offset ${offset} has record ${sequence} of ${writer}, not ${due}.`,
      );
    }
    this.#counts.set(writer, due + 1);
    this.nextOffset++;
  }

  /** Once the whole log has been shown. */
  checkAcknowledged(writer: string, acknowledged: number): void {
    const stored = this.#counts.get(writer) ?? 0;
    if (stored >= acknowledged) return;
    throw new Error(
      `Lost: ${writer} had ${acknowledged} records acknowledged, and ${stored} stored.`,
    );
  }
}
