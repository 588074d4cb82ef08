// What each handle was told. It goes to a file at once, so that a kill takes none of it.
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Place } from "./calls.js";

export interface Answer extends Place {
  /** `null` for an increment that was refused. */
  offset: number | null;
  count: number;
}

export class Journal {
  readonly #fd: number;

  constructor(dir: string, handle: number) {
    this.#fd = openSync(join(dir, `${handle}.journal`), "wx");
  }

  note(answer: Answer): void {
    writeSync(this.#fd, `${JSON.stringify(answer)}\n`);
  }

  close(): void {
    closeSync(this.#fd);
  }
}

export function readJournals(dir: string): Answer[] {
  return readdirSync(dir)
    .filter((name) => name.endsWith(".journal"))
    .flatMap((name) => {
      // A kill may have cut the last line short.
      const lines = readFileSync(join(dir, name), "utf8").split("\n").slice(0, -1);
      return lines.map((line): Answer => JSON.parse(line));
    });
}
