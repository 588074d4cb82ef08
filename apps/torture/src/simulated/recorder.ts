import type { Operation, SimulatedDisk } from "@log/testing";
import type { Model } from "../model.js";

export const READS = new Set<Operation["kind"]>([
  "open",
  "stat",
  "list",
  "lock",
  "read",
  "size",
  "map",
]);

/** What a backup must hold if it opens, and whether it has to open. */
export interface BackupModel {
  /** Where it differs from the model of the log, which has moved on since. */
  readonly fixed: Partial<Model>;
  readonly isFinished: boolean;
}

/** What is promised at one moment. */
export interface Promises {
  readonly model: Model;
  readonly backup?: BackupModel | undefined;
}

/** A moment at which to crash: the disk with its cache, and what had been promised by then. */
export interface CrashPoint extends Promises {
  readonly disk: SimulatedDisk;
  readonly name: string;
}

/**
 * Copies the disk before each operation, so that one run yields all its crashes. After an operation
 * that changes nothing, with nothing new promised, the crash would be the last one over again.
 */
export class Recorder {
  readonly points: CrashPoint[] = [];
  readonly #disk: SimulatedDisk;
  #mayHaveChanged = true;

  constructor(disk: SimulatedDisk) {
    this.#disk = disk;
  }

  before({ kind, path }: Operation, promises: Promises): void {
    this.#record(`before ${kind} ${path}`, promises);
    this.#mayHaveChanged = !READS.has(kind);
  }

  atEnd(promises: Promises): void {
    this.#record("at the end", promises);
  }

  #record(name: string, { model, backup }: Promises): void {
    const last = this.points.at(-1);
    if (!this.#mayHaveChanged && model === last?.model && backup === last.backup) return;
    const disk = this.#disk.clone();
    this.points.push({ disk, model, backup, name: `point ${this.points.length}, ${name}` });
  }
}
