import type { FileTable } from "./file-table.js";
import { ENTRY_BYTES, OFFSET_AT, PAGE_ENTRIES } from "./page.js";
import type { PageReader } from "./page-reader.js";
import { ENTRIES_PER_SLICE } from "./sort.js";
import { type TableWriter, writeTable } from "./table-writer.js";
import type { Context } from "./types.js";

/** A table of no more entries than this is not worth a file of its own. */
const SMALL_COUNT = 4096;
/** A little over 1, since two saves are seldom of just the same size. */
const MERGE_RATIO = 1.25;

/**
 * The newest tables, if they are due to become one. A table joins those after it once they are
 * about its size. So there are few, and an entry is copied at most once for each doubling.
 */
export function dueToMerge(tables: readonly FileTable[]): FileTable[] {
  let start = tables.length;
  let laterCount = tables.at(-1)?.count ?? 0;
  for (let at = tables.length - 2; at >= 0; at--) {
    const { count } = tables[at] as FileTable;
    if (count <= Math.max(SMALL_COUNT, laterCount * MERGE_RATIO)) start = at;
    laterCount += count;
  }
  return tables.slice(start);
}

/** Writes neighbouring tables as one, without what has been trimmed. */
export function writeMerged(context: Context, tables: readonly FileTable[]): Promise<FileTable> {
  const { to } = tables.at(-1) as FileTable;
  const from = Math.min(to, Math.max((tables[0] as FileTable).from, context.source.firstOffset));
  return writeTable(context, { from, to }, async (writer) => {
    await context.pause();
    const heap = tables.map((table) => new Pass(table)).filter((pass) => pass.advance());
    heap.sort((a, b) => (a.isBefore(b) ? -1 : 1));
    while (mergeSlice(heap, writer, from)) await context.pause();
  });
}

/** Returns whether there is more. */
function mergeSlice(heap: Pass[], writer: TableWriter, from: number): boolean {
  for (let count = 0; count < ENTRIES_PER_SLICE && heap.length > 0; count++) {
    const first = heap[0] as Pass;
    if (first.offset >= from) writer.add(first.hash, first.offset);
    if (!first.advance()) {
      const last = heap.pop() as Pass;
      if (last !== first) heap[0] = last;
    }
    if (heap.length > 1) siftDown(heap);
  }
  return heap.length > 0;
}

function siftDown(heap: Pass[]): void {
  const moving = heap[0] as Pass;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && (heap[child + 1] as Pass).isBefore(heap[child] as Pass)) child++;
    if (moving.isBefore(heap[child] as Pass)) break;
    heap[at] = heap[child] as Pass;
    at = child;
  }
  heap[at] = moving;
}

/** Goes through a table's entries, and checks each. */
class Pass {
  hash = 0;
  offset = 0;
  readonly #pages: PageReader;
  readonly #count: number;
  #next = 0;
  #place = 0;

  constructor(table: FileTable) {
    this.#pages = table.openPass();
    this.#count = table.count;
  }

  /** False at the end. */
  advance(): boolean {
    if (this.#next === this.#count) return false;
    const entry = this.#next++;
    const pages = this.#pages;
    this.#place = entry % PAGE_ENTRIES === 0 ? pages.check(entry) : this.#place + ENTRY_BYTES;
    this.hash = pages.view.getInt32(this.#place, true);
    this.offset = pages.view.getFloat64(this.#place + OFFSET_AT, true);
    return true;
  }

  isBefore(other: Pass): boolean {
    return this.hash === other.hash ? this.offset < other.offset : this.hash < other.hash;
  }
}
