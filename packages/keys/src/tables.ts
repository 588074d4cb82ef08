import { isLogError } from "@log/errors";
import { FileTable } from "./file-table.js";
import { Hasher } from "./hasher.js";
import { MemoryTable } from "./memory-table.js";
import { DamagedTable, type Listing } from "./page.js";
import { loadList, type TableList } from "./table-list.js";
import type { Context, KeyRange, Table } from "./types.js";

/** A writer's merge may delete a table between our reading the list and opening it. */
const MAX_LOADS = 3;

/** What an index knows: tables in files, and then one in memory, with no offset between them. */
export class Tables {
  hasher = new Hasher();
  files: readonly FileTable[] = [];
  memory: MemoryTable;
  /** The list on disk, as it was last read or written, if it was of use. */
  listed: TableList | undefined;
  /** Rises when tables are given up, which ends the work that was based on them. */
  generation = 0;
  readonly #context: Context;
  /** Tables that a search has found damaged. A reader must not take them up again. */
  readonly #damagedIds = new Set<number>();

  constructor(context: Context) {
    this.#context = context;
    this.memory = new MemoryTable(context.source.firstOffset);
  }

  /** Takes up the listed tables, as far as they are there and are of this source. */
  async load(isEnded: () => boolean): Promise<void> {
    const { source, pause } = this.#context;
    for (let loads = 0; loads < MAX_LOADS; loads++) {
      const list = unlessUnusable(() => loadList(this.#context));
      const [first, last] = [list?.tables[0], list?.tables.at(-1)];
      if (list === undefined || first === undefined || last === undefined) return;
      while (!isEnded() && unlessUnusable(() => source.prepare?.(last.to - 1))) await pause();
      if (isEnded() || unlessUnusable(() => source.fingerprint(last.to)) !== list.fingerprint)
        return;
      if (first.from > source.firstOffset || this.#adopt(list)) return;
    }
  }

  /** The offsets in `range` that have `hash`, in its order. Throws `DamagedTable`. */
  collect(hash: number, range: KeyRange): number[] {
    const { files, memory } = this;
    const offsets: number[] = [];
    for (let count = 0; count <= files.length && offsets.length < range.limit; count++) {
      const at = range.reverse ? files.length - count : count;
      const table: Table = at === files.length ? memory : (files[at] as FileTable);
      if (table.from < range.to && table.to > range.from) table.collect(hash, range, offsets);
    }
    return offsets;
  }

  /** Puts a table that was written from the start of `memory` in the place of those entries. */
  append(table: FileTable): void {
    this.files = [...this.files, table];
    this.memory = this.memory.slice(table.to, this.memory.to);
  }

  replace(old: readonly FileTable[], tables: readonly FileTable[]): void {
    const at = this.files.indexOf(old[0] as FileTable);
    this.files = this.files.toSpliced(at, old.length, ...tables);
    for (const table of old) table.close();
  }

  /** Forgets a damaged table and all that comes after it. */
  giveUp({ id, from }: Listing): void {
    const at = this.files.findIndex((table) => table.id === id);
    if (at < 0) return;
    this.#damagedIds.add(id);
    this.#restart(at, from);
  }

  /** Forgets everything, and goes on from the first offset of the source. */
  clear(): void {
    this.#restart(0, this.#context.source.firstOffset);
  }

  #restart(keptCount: number, offset: number): void {
    this.generation++;
    for (const table of this.files.slice(keptCount)) table.close();
    this.files = this.files.slice(0, keptCount);
    this.memory = new MemoryTable(offset);
  }

  /** Returns whether all its tables could be opened. */
  #adopt(list: TableList): boolean {
    const files: FileTable[] = [];
    for (const listing of list.tables) {
      if (this.#damagedIds.has(listing.id)) break;
      const known = this.files.find(({ id, from }) => id === listing.id && from === listing.from);
      const table = known ?? unlessUnusable(() => new FileTable(this.#context, listing));
      if (table === undefined) break;
      files.push(table);
    }
    const { memory, files: before } = this;
    const end = files.at(-1)?.to ?? -1;
    const isSameSalt = list.salt === this.hasher.salt;
    if (end >= memory.from) {
      this.files = files;
      if (!isSameSalt) this.memory = new MemoryTable(end);
      else if (end > memory.from) this.memory = memory.slice(end, Math.max(end, memory.to));
      this.hasher = new Hasher(list.salt);
      this.listed = list;
    }
    for (const table of [...before, ...files]) if (!this.files.includes(table)) table.close();
    return files.length === list.tables.length;
  }
}

/** The index is a cache, so a file that cannot be read is one that is not there. */
function unlessUnusable<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (isLogError(error) || error instanceof DamagedTable) return undefined;
    throw error;
  }
}
