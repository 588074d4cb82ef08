import type { FileTable } from "./file-table.js";
import type { MemoryTable } from "./memory-table.js";
import { type TableWriter, writeTable } from "./table-writer.js";
import type { Context } from "./types.js";

const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
const SIGN_BIT = 1 << 31;
export const ENTRIES_PER_SLICE = 16 * 1024;

/** Writes the entries of `memory` below `to` as a table. It may take more meanwhile. */
export async function writeSorted(
  context: Context,
  memory: MemoryTable,
  to: number,
): Promise<FileTable> {
  const { hashes, offsets } = memory;
  let order: Int32Array = new Int32Array(memory.countBelow(to));
  for (let at = 0; at < order.length; at++) order[at] = at;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    await context.pause();
    order = sortByDigit(order, hashes, shift);
  }
  return writeTable(context, { from: memory.from, to }, async (writer) => {
    for (let start = 0; start < order.length; start += ENTRIES_PER_SLICE) {
      await context.pause();
      writeSlice(writer, hashes, offsets, order.subarray(start, start + ENTRIES_PER_SLICE));
    }
  });
}

function writeSlice(
  writer: TableWriter,
  hashes: Int32Array,
  offsets: Float64Array,
  order: Int32Array,
): void {
  for (let at = 0; at < order.length; at++) {
    const entry = order[at] as number;
    writer.add(hashes[entry] as number, offsets[entry] as number);
  }
}

function digitOf(hash: number | undefined, shift: number): number {
  return (((hash as number) ^ SIGN_BIT) >>> shift) & (DIGITS - 1);
}

/** One pass of a radix sort. It keeps the order of equal hashes, which is that of their offsets. */
function sortByDigit(order: Int32Array, hashes: Int32Array, shift: number): Int32Array {
  const places = new Int32Array(DIGITS + 1);
  for (let entry = 0; entry < order.length; entry++)
    (places[digitOf(hashes[entry], shift) + 1] as number)++;
  for (let digit = 1; digit < DIGITS; digit++) {
    (places[digit] as number) += places[digit - 1] as number;
  }
  const sorted = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) {
    const entry = order[at] as number;
    sorted[(places[digitOf(hashes[entry], shift)] as number)++] = entry;
  }
  return sorted;
}
