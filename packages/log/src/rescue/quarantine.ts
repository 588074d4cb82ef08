import { basename, join } from "node:path";
import type { Place } from "../arguments/settings.js";
import {
  copyRange,
  ensureDirectory,
  replaceFile,
  sizeOf,
  writeAndSync,
} from "../directory/files.js";
import type { Task } from "../support/task.js";

const QUARANTINE_DIRECTORY = "quarantine";

/** One repair's folder of damaged bytes. Nothing in it is ever read, or deleted, by the log. */
export class Quarantine {
  /** What has been put there, relative to the log's directory. */
  readonly files: string[] = [];
  readonly #place: Place;
  readonly #task: Task;
  readonly #folder: string;

  static async create(place: Place, task: Task): Promise<Quarantine> {
    let number = 1;
    const folder = () => join(QUARANTINE_DIRECTORY, String(number));
    while (place.fs.stat(join(place.dir, folder())) !== undefined) number++;
    await ensureDirectory(place.fs, join(place.dir, folder()));
    return new Quarantine(place, task, folder());
  }

  private constructor(place: Place, task: Task, folder: string) {
    this.#place = place;
    this.#task = task;
    this.#folder = folder;
  }

  /** Keeps a copy of `[start, end)` of one of the log's files, if it has any of those bytes. */
  async keep(file: string, start = 0, end = Number.POSITIVE_INFINITY): Promise<void> {
    const { fs, dir } = this.#place;
    const stop = Math.min(end, sizeOf(this.#place, file));
    if (stop <= start) return;
    const copy = join(this.#folder, `${basename(file)}.${start}-${stop}.bin`);
    const source = fs.open(join(dir, file), "read");
    try {
      await writeAndSync(fs.open(join(dir, copy), "create"), (target) =>
        copyRange(source, target, { start, end: stop, shift: start }, () => this.#task.pause()),
      );
    } finally {
      source.close();
    }
    this.files.push(copy);
  }

  /** Writes the report beside the bytes, for a repair that is killed before it can return it. */
  async finish(report: object): Promise<void> {
    const path = join(this.#place.dir, this.#folder, "report.json");
    await replaceFile(this.#place.fs, path, Buffer.from(`${JSON.stringify(report, null, 2)}\n`));
  }
}
