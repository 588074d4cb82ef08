import { formatClock } from "./format.js";

const CLEAR_LINE = "\r\x1b[K";

/** One line on a terminal, kept below all other output. Elsewhere the tables show the progress. */
export class Progress {
  readonly #total: number;
  readonly #startMs = performance.now();
  #done = 0;

  constructor(total: number) {
    this.#total = total;
  }

  get status(): string {
    const clock = formatClock((performance.now() - this.#startMs) / 1000);
    return `[${this.#done}/${this.#total} ${clock}]`;
  }

  advance(): void {
    this.#done++;
  }

  show(activity: string): void {
    const { stderr } = process;
    if (!stderr.isTTY) return;
    stderr.write(CLEAR_LINE + `${this.status} ${activity}`.slice(0, (stderr.columns || 80) - 1));
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
}
