import type { Output } from "../output/output.js";
import { ARRAY_ADVICE } from "./json-array.js";

/** Tells of input that was stored, though perhaps not as it was meant. Each kind is told once. */
export class Warnings {
  readonly #stderr: Output;
  readonly #told = new Set<string>();

  constructor(stderr: Output) {
    this.#stderr = stderr;
  }

  notUtf8(source: string, lineNumber: number): Promise<void> {
    return this.#once(
      "not UTF-8",
      `Line ${lineNumber} of ${source} is not UTF-8. Such bytes are stored as they are. To convert them, name the encoding, as in --encoding windows-1252.`,
    );
  }

  convertedUtf8(source: string, encoding: string): Promise<void> {
    return this.#once(
      "converted UTF-8",
      `All of ${source} is valid UTF-8, but was read as ${encoding}. If its records look garbled, leave out --encoding.`,
    );
  }

  array(source: string): Promise<void> {
    return this.#once(
      "array",
      `All of ${source} is one JSON array, ${ARRAY_ADVICE} It was stored line by line, as it is.`,
    );
  }

  async #once(kind: string, message: string): Promise<void> {
    if (this.#told.has(kind)) return;
    this.#told.add(kind);
    await this.#stderr.note(`logctl: Warning: ${message}`);
  }
}
