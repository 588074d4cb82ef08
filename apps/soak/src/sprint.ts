// A short burst of appends, flat out, which shows how fast a log can go.
import { rmSync } from "node:fs";
import { Log } from "@log/log";
import { fsWith } from "./disk.js";
import type { Options } from "./options.js";
import { appendBatchAt, BATCH_RECORDS, type SoakLog } from "./workload.js";

const WRITERS = 32;
/** About two of the soaked log's segments, so that every sprint crosses a roll. */
const SPRINT_RECORDS = 2400;
const LIMIT_MS = 1000;

/** Resolves to records a second. Now and then it says below which offset all is acknowledged. */
export async function sprint(
  log: SoakLog,
  onProgress: (offset: number) => void = () => {},
): Promise<number> {
  const firstOffset = log.nextOffset;
  let nextOffset = firstOffset;
  const startMs = performance.now();
  const write = async (writer: number) => {
    while (nextOffset < firstOffset + SPRINT_RECORDS && performance.now() < startMs + LIMIT_MS) {
      const expectedOffset = nextOffset;
      nextOffset += BATCH_RECORDS;
      await appendBatchAt(log, expectedOffset);
      if (writer === 0) onProgress(expectedOffset + BATCH_RECORDS);
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, (_, writer) => write(writer)));
  return ((nextOffset - firstOffset) * 1000) / (performance.now() - startMs);
}

/** What this machine can do just now: a sprint on a new log, which has no past and never rolls. */
export async function referenceRate(dir: string, { durability, syncMs }: Options): Promise<number> {
  const log = await Log.open<Buffer | undefined>(dir, {
    durability,
    fs: fsWith(syncMs),
    keyIndex: true,
  });
  try {
    return await sprint(log);
  } finally {
    await log.close();
    rmSync(dir, { recursive: true });
  }
}
