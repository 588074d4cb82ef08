import type { Log } from "@log/log";
import { linesOf, measureFile } from "./lines.js";

const SEGMENT_COUNT = 8;
const MIN_SEGMENT_BYTES = 1024;
const MAX_SEGMENT_BYTES = 128 * 1024 * 1024;
const MAX_BATCH_LINES = 1000;

/** Line n of `file` is to be offset n of the log in `dir`. */
export interface Job {
  file: string;
  dir: string;
  lineCount: number;
  sizeBytes: number;
  segmentBytes: number;
  batchLines: number;
}

/** Sizes segments and batches to the file, so that a small one also fills several of each. */
export async function planJob(file: string, dir: string): Promise<Job> {
  const { lineCount, sizeBytes } = await measureFile(file);
  const share = Math.ceil(sizeBytes / SEGMENT_COUNT);
  const segmentBytes = Math.max(MIN_SEGMENT_BYTES, Math.min(MAX_SEGMENT_BYTES, share));
  const batchLines = Math.min(MAX_BATCH_LINES, Math.ceil(lineCount / (8 * SEGMENT_COUNT)));
  return { file, dir, lineCount, sizeBytes, segmentBytes, batchLines };
}

/** Appends the lines that `log` lacks, up to `to`. Resolves to the milliseconds the log took. */
export async function appendLines(log: Log, job: Job, to: number, onAcknowledged = () => {}) {
  let elapsedMs = 0;
  let firstLine = 0;
  for await (const lines of linesOf(job.file)) {
    const end = Math.min(lines.length, to - firstLine);
    for (let at = log.nextOffset - firstLine; at < end; at += job.batchLines) {
      const batch = lines.slice(at, Math.min(end, at + job.batchLines));
      const startMs = performance.now();
      await log.appendBatch(batch, { expectedOffset: firstLine + at });
      elapsedMs += performance.now() - startMs;
      onAcknowledged();
    }
    firstLine += lines.length;
    if (firstLine >= to) break;
  }
  return elapsedMs;
}

/** Throws unless the log's first `count` records are the file's first `count` lines. */
export async function checkLines(log: Log, job: Job, count: number): Promise<void> {
  let offset = 0;
  for await (const lines of linesOf(job.file)) {
    for (const line of lines.slice(0, count - offset)) {
      if (offset >= log.nextOffset) throw new Error(`Offset ${offset} is missing from the log.`);
      if (!log.readSync(offset).value.equals(line)) {
        throw new Error(`Offset ${offset} is not line ${offset + 1} of ${job.file}.`);
      }
      offset++;
    }
    if (offset === count) return;
  }
  throw new Error(`${job.file} has become shorter.`);
}
