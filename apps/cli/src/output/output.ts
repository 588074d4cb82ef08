import type { Writable } from "node:stream";
import { Failure, ifInterrupted, isReaderGone, OutputClosed, reasonOf } from "../failure.js";
import { escapeJson, escapeText } from "./escape.js";

const DEFAULT_COLUMNS = 80;
const CLEAR_LINE = "\r\x1b[K";

export type Sink = Writable & { isTTY?: boolean; columns?: number };

/** Standard output or standard error. All text passes here, and is escaped if a terminal shows it. */
export class Output {
  readonly isTerminal: boolean;
  readonly #sink: Sink;
  readonly #signal: AbortSignal | undefined;
  #hasStatus = false;

  constructor(sink: Sink, signal?: AbortSignal) {
    this.isTerminal = sink.isTTY === true;
    this.#sink = sink;
    this.#signal = signal;
    // The write's callback gets the same error.
    sink.on("error", () => {});
  }

  get columns(): number {
    return this.#sink.columns || DEFAULT_COLUMNS;
  }

  /** Writes `data` as it is. Resolves once the system has all of it. */
  write(data: Uint8Array | string): Promise<void> {
    const signal = this.#signal;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const onAbort = () => reject(signal?.reason);
      signal?.addEventListener("abort", onAbort);
      this.#sink.write(data, (error) => {
        signal?.removeEventListener("abort", onAbort);
        if (error) reject(writeFailure(error));
        else resolve();
      });
    });
  }

  #shown(text: string): string {
    return this.isTerminal ? escapeText(text) : text;
  }

  print(...lines: string[]): Promise<void> {
    this.status("");
    return this.write(lines.map((line) => `${this.#shown(line)}\n`).join(""));
  }

  /** Like `print`, for a remark that the work can do without. It never rejects. */
  note(...lines: string[]): Promise<void> {
    return this.print(...lines).catch(() => {});
  }

  /** Prints `data` if JSON was asked for, and otherwise `lines`. */
  report(flags: { json?: boolean }, data: object, lines: string[]): Promise<void> {
    const printing = flags.json ? this.#printJson(data) : this.print(...lines);
    return ifInterrupted(printing, () => "The work was done, and only its report was cut short.");
  }

  #printJson(data: object): Promise<void> {
    const json = this.isTerminal ? escapeJson(JSON.stringify(data, null, 2)) : JSON.stringify(data);
    return this.write(`${json}\n`);
  }

  /** Replaces the terminal's last line. An empty `text` removes it. */
  status(text: string): void {
    if (text === "" && !this.#hasStatus) return;
    this.#hasStatus = text !== "";
    // A line that wrapped could not be cleared.
    this.#sink.write(CLEAR_LINE + this.#shown(text).slice(0, this.columns - 1));
  }
}

function writeFailure(error: NodeJS.ErrnoException): Failure {
  if (isReaderGone(error)) return new OutputClosed();
  return new Failure(`Cannot write the output: ${reasonOf(error)}.`);
}
