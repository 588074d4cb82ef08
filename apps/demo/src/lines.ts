import { createReadStream, statSync } from "node:fs";

const LF = 0x0a;
const CR = 0x0d;
const CHUNK_BYTES = 256 * 1024;
/** The log's default limit on a record. */
const MAX_LINE_BYTES = 16 * 1024 * 1024;

/** The lines of `file`, some at a time, without their endings. Any size of file will do. */
export async function* linesOf(file: string): AsyncGenerator<Buffer[]> {
  let rest = Buffer.alloc(0);
  for await (const chunk of createReadStream(file, { highWaterMark: CHUNK_BYTES })) {
    const text = Buffer.concat([rest, chunk]);
    const lines: Buffer[] = [];
    let start = 0;
    for (let feed = text.indexOf(LF); feed !== -1; feed = text.indexOf(LF, start)) {
      lines.push(text.subarray(start, text[feed - 1] === CR ? feed - 1 : feed));
      start = feed + 1;
    }
    rest = text.subarray(start);
    if (rest.length > MAX_LINE_BYTES) throw new Error(`${file} has a line of more than 16 MiB.`);
    if (lines.length > 0) yield lines;
  }
  if (rest.length > 0) yield [rest];
}

export async function measureFile(file: string): Promise<{ lineCount: number; sizeBytes: number }> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats === undefined) throw new Error(`There is no file ${file}.`);
  // It is read again to check the log against it, so a pipe will not do.
  if (!stats.isFile()) throw new Error(`${file} is not a regular file.`);
  let lineCount = 0;
  for await (const lines of linesOf(file)) lineCount += lines.length;
  if (lineCount === 0) throw new Error(`${file} is empty, so there is nothing to append.`);
  return { lineCount, sizeBytes: stats.size };
}
