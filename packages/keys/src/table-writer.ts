import { randomInt } from "node:crypto";
import { join } from "node:path";
import { type File, writeFully } from "@log/fs";
import { FileTable } from "./file-table.js";
import { ENTRY_BYTES, fileOf, OFFSET_AT, PAGE_BYTES, PAGE_ENTRIES, sealPage } from "./page.js";
import type { Context } from "./types.js";

const BUFFER_PAGES = 1024;

/** Takes a table's entries, in their order. */
export class TableWriter {
  count = 0;
  readonly #file: File;
  readonly #id: number;
  readonly #bytes = new Uint8Array(BUFFER_PAGES * PAGE_BYTES);
  readonly #view = new DataView(this.#bytes.buffer);
  #writtenPages = 0;
  #bufferedPages = 0;
  #entriesInPage = 0;

  constructor(file: File, id: number) {
    this.#file = file;
    this.#id = id;
  }

  add(hash: number, offset: number): void {
    const at = this.#bufferedPages * PAGE_BYTES + this.#entriesInPage * ENTRY_BYTES;
    this.#view.setInt32(at, hash, true);
    this.#view.setFloat64(at + OFFSET_AT, offset, true);
    this.count++;
    if (++this.#entriesInPage === PAGE_ENTRIES) this.#endPage();
  }

  finish(): void {
    if (this.#entriesInPage > 0) this.#endPage();
    this.#flush();
  }

  #endPage(): void {
    const page = this.#writtenPages + this.#bufferedPages;
    sealPage(this.#view, this.#bufferedPages * PAGE_BYTES, this.#id, page);
    this.#entriesInPage = 0;
    if (++this.#bufferedPages === BUFFER_PAGES) this.#flush();
  }

  #flush(): void {
    const bytes = this.#bytes.subarray(0, this.#bufferedPages * PAGE_BYTES);
    writeFully(this.#file, bytes, this.#writtenPages * PAGE_BYTES);
    this.#writtenPages += this.#bufferedPages;
    this.#bufferedPages = 0;
  }
}

/** Makes the table of `[from, to)` from what `fill` adds. It is on disk, or else gone. */
export async function writeTable(
  context: Context,
  { from, to }: { from: number; to: number },
  fill: (writer: TableWriter) => Promise<void>,
): Promise<FileTable> {
  const { fs, dir } = context;
  const id = randomInt(2 ** 32);
  const path = join(dir, fileOf({ from, id }));
  const file = fs.open(path, "create");
  const writer = new TableWriter(file, id);
  try {
    try {
      await fill(writer);
      writer.finish();
      await file.sync();
    } finally {
      file.close();
    }
    return new FileTable(context, { from, to, id, count: writer.count });
  } catch (error) {
    await fs.remove(path).catch(() => {});
    throw error;
  }
}
