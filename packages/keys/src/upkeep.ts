import { join } from "node:path";
import type { FileTable } from "./file-table.js";
import { Job, Superseded } from "./job.js";
import { MemoryTable } from "./memory-table.js";
import { dueToMerge, writeMerged } from "./merge.js";
import { fileOf, isTableFile } from "./page.js";
import { writeSorted } from "./sort.js";
import { LIST_FILE, NEXT_LIST_FILE, saveList } from "./table-list.js";
import type { Tables } from "./tables.js";
import type { Context } from "./types.js";

/** A table in memory is written out when it has this many entries. */
export const SAVE_COUNT = 2 ** 16;
/** A table is worth rewriting once its dead entries outnumber the live ones by this many. */
const MIN_DEAD_COUNT = 1024;
/** A close gives up a larger merge than this, unless brief writers have let the tables pile up. */
const MAX_COUNT_AT_CLOSE = 2 ** 18;
const MAX_TABLES_AT_CLOSE = 24;

/** The writer's work on the files. Saving and tidying go on side by side, each one at a time. */
export class Upkeep {
  /** Writes the table in memory out, as far as the source has it for good. */
  readonly saving: Job;
  /** Merges tables, and sheds entries whose records are gone. */
  readonly tidying: Job;
  isClosing = false;
  readonly #listing: Job;
  readonly #context: Context;
  readonly #tables: Tables;
  /** Files that are in use or were, and are deleted once a list without them is on disk. */
  readonly #written: Set<string>;

  constructor(context: Context, tables: Tables, onError: (error: unknown) => void) {
    this.#context = context;
    this.#tables = tables;
    this.#written = new Set(context.fs.list(context.dir).filter(isTableFile));
    this.saving = new Job(() => this.#save(), onError);
    this.tidying = new Job(() => this.#tidy(), onError);
    this.#listing = new Job(() => this.#list(), onError);
  }

  /** Deletes what a crash left, and a list that was of no use. */
  async sweep(): Promise<void> {
    await this.#listing.run();
  }

  async #save(): Promise<void> {
    const tables = this.#tables;
    const { memory } = tables;
    const context = this.#contextOfWork(() => false);
    const to = Math.min(memory.to, context.source.nextOffset);
    if (to > memory.from) {
      await context.source.makeDurable?.(to);
      const table = await writeSorted(context, memory, to);
      this.#install([table], context.isOver(), () => tables.append(table));
    }
    await this.#listing.run();
    void this.tidying.run();
  }

  async #tidy(): Promise<void> {
    const tables = this.#tables;
    const { source } = this.#context;
    for (;;) {
      const trimmed = tables.files.filter(({ to }) => to <= source.firstOffset);
      if (trimmed.length > 0) tables.replace(trimmed, []);
      if (!(await this.#listing.run())) return;
      const wasteful = tables.files.find((table) => this.#isWasteful(table));
      const old = wasteful ? [wasteful] : dueToMerge(tables.files);
      if (old.length === 0) return;
      const count = old.reduce((sum, table) => sum + table.count, 0);
      const canWait = count > MAX_COUNT_AT_CLOSE && tables.files.length <= MAX_TABLES_AT_CLOSE;
      const context = this.#contextOfWork(() => this.isClosing && canWait);
      // Which entries a trim has taken is plain from their offsets. For the others, the source is read.
      const fresh =
        wasteful && wasteful.from >= source.firstOffset
          ? await this.#rebuild(context, wasteful)
          : [await writeMerged(context, old)];
      this.#install(fresh, context.isOver(), () => tables.replace(old, fresh));
    }
  }

  #isWasteful({ from, to, count }: FileTable): boolean {
    const { source } = this.#context;
    const start = Math.max(from, source.firstOffset);
    return count > 2 * (source.countIn?.(start, to) ?? to - start) + MIN_DEAD_COUNT;
  }

  /** Indexes the range of `old` afresh. Each piece is merged as it comes, so they stay few. */
  async #rebuild(context: Context, old: FileTable): Promise<FileTable[]> {
    const { source } = context;
    const pieces: FileTable[] = [];
    const keep = (table: FileTable) => {
      this.#written.add(fileOf(table));
      return table;
    };
    try {
      for (let from = old.from; from < old.to; from = (pieces.at(-1) as FileTable).to) {
        const memory = new MemoryTable(from);
        while (memory.to < old.to && memory.count < SAVE_COUNT) {
          await context.pause();
          const start = Math.max(memory.to, source.firstOffset);
          if (start < old.to) memory.addRun(this.#tables.hasher, source, start);
          else memory.to = start;
        }
        pieces.push(await writeSorted(context, memory, Math.min(memory.to, old.to)));
        const due = memory.to < old.to ? dueToMerge(pieces) : pieces.slice();
        if (due.length < 2) continue;
        pieces.splice(-due.length, due.length, await writeMerged(context, due));
        for (const piece of due) keep(piece).close();
      }
      return pieces;
    } catch (error) {
      for (const piece of pieces) keep(piece).close();
      throw error;
    }
  }

  #install(fresh: readonly FileTable[], isOver: boolean, change: () => void): void {
    for (const table of fresh) this.#written.add(fileOf(table));
    if (!isOver) {
      change();
      return;
    }
    for (const table of fresh) table.close();
    throw new Superseded();
  }

  /** Makes the list on disk say what is in use, unless it does, and deletes the rest. */
  async #list(): Promise<void> {
    const { fs, dir, source, pause } = this.#context;
    const tables = this.#tables;
    while (tables.files.length > 0 && source.prepare?.(tables.memory.from - 1)) await pause();
    const { files, hasher, listed } = tables;
    const unused = new Set(this.#written);
    for (const table of files) unused.delete(fileOf(table));
    // The fingerprint changes when the source rewrites its records.
    const fingerprint = files.length === 0 ? undefined : source.fingerprint(tables.memory.from);
    const idsOf = (list: readonly { id: number }[]) => list.map(({ id }) => id).join();
    if (fingerprint === undefined) {
      tables.listed = undefined;
      for (const file of [LIST_FILE, NEXT_LIST_FILE]) await fs.remove(join(dir, file));
    } else if (fingerprint !== listed?.fingerprint || idsOf(files) !== idsOf(listed.tables)) {
      const list = { salt: hasher.salt, fingerprint, tables: files };
      await saveList(this.#context, list);
      tables.listed = list;
    }
    for (const file of unused) {
      // One that another program holds is tried again with the next list.
      await fs.remove(join(dir, file)).then(
        () => this.#written.delete(file),
        () => {},
      );
    }
  }

  /** A context whose pauses throw `Superseded` once the work is of no more use. */
  #contextOfWork(isUnwanted: () => boolean): Context & { isOver(): boolean } {
    const { generation } = this.#tables;
    const isOver = () => this.#tables.generation !== generation;
    const pause = async () => {
      await this.#context.pause();
      if (isOver() || isUnwanted()) throw new Superseded();
    };
    return { ...this.#context, pause, isOver };
  }
}
