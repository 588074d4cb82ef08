import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Case, Context, Fixture, Row } from "../model.js";
import { handleOf, loadLog } from "../subjects/log.js";
import { type Amount, Appender, all, readAll, warmUp } from "../work/loops.js";
import { Records, randomIndexes, SMALL_BYTES } from "../work/records.js";
import { describeAmount, describeBytes, inWords, type Sizes } from "./sizes.js";

const MAX_OPEN_SEGMENTS = 16;
const SEGMENTS = 4 * MAX_OPEN_SEGMENTS;
/** Few, since a read that has to index its segment first takes milliseconds. */
const READS_PER_CLOCK_READ = 32;

const records = new Records();

/** Framing comes on top of the values, so the log has a few more segments than `SEGMENTS`. */
function segmentBytesFor(count: number): number {
  return Math.floor((count * SMALL_BYTES) / SEGMENTS);
}

function logAndBackup(count: number): Fixture {
  return {
    key: `segmented-${count}`,
    sizeBytes: 2 * count * (SMALL_BYTES + 20),
    async build({ sources, fixtureDir }) {
      const { Log } = await loadLog(sources);
      const log = await Log.open(join(fixtureDir, "log"), { segmentBytes: segmentBytesFor(count) });
      await new Appender(handleOf(log), records).inBatches(all(count));
      const backupDir = join(fixtureDir, "backup");
      await log.backup(backupDir);
      await log.close();
      // A backup copies no index files, but makes one for its last segment.
      for (const name of readdirSync(backupDir)) {
        if (name.endsWith(".index")) rmSync(join(backupDir, name));
      }
    },
  };
}

async function measure(
  context: Context,
  isBackup: boolean,
  maxOpenSegments: number,
  amount: Amount,
) {
  const dir = join(context.fixtureDir, isBackup ? "backup" : "log");
  const { Log } = await loadLog(context.sources);
  const log = await Log.open(dir, { readOnly: isBackup, maxOpenSegments });
  const handle = handleOf(log);
  const read = (indexes: Uint32Array, limitMs: number) =>
    readAll(handle, records, indexes, limitMs, READS_PER_CLOCK_READ);
  const chosen = (count: number, seed: number) => randomIndexes(count, 0, log.nextOffset, seed);

  // What a segment costs only once is not to be timed.
  const { segments } = await log.stats();
  for (const { nextOffset } of segments) log.readSync(nextOffset - 1);
  await warmUp(
    amount.count,
    ({ count, limitMs }, half) => read(chosen(count, -half), limitMs),
    amount.limitMs / 2,
  );
  const indexes = chosen(amount.count, 2);
  let count = 0;
  const seconds = await context.time(async () => {
    count = await read(indexes, amount.limitMs);
  });
  await log.close();
  return { rate: count / seconds, segments: segments.length };
}

export function openSegmentsRow(sizes: Sizes): Row {
  const { count } = sizes.contents;
  const amount = { count: sizes.of(200_000), limitMs: sizes.of(400) };
  const caseOf = (name: string, isBackup: boolean): Case => ({
    name,
    subject: "log",
    fixture: logAndBackup(count),
    async run(context) {
      const { rate: open, segments } = await measure(context, isBackup, 4 * SEGMENTS, amount);
      const { rate: limited } = await measure(context, isBackup, MAX_OPEN_SEGMENTS, amount);
      return { open, limited, ratio: limited / open, segments };
    },
  });
  return {
    id: "open-segments",
    title: "Random reads past maxOpenSegments",
    method:
      `A log of ${inWords(count)} records, in segments of ${describeBytes(segmentBytesFor(count))}. ` +
      `Reads ${describeAmount(amount)}, with readSync: first with every segment open, and then ` +
      `in the same process with maxOpenSegments at ${MAX_OPEN_SEGMENTS}. The rates are records a second.`,
    metrics: [
      { key: "open", label: "All open", unit: "records/s" },
      { key: "limited", label: `${MAX_OPEN_SEGMENTS} open`, unit: "records/s" },
      { key: "ratio", label: "Ratio", unit: "ratio" },
      { key: "segments", label: "Segments", unit: "count" },
    ],
    cases: [caseOf("with index files", false), caseOf("read-only backup, with none", true)],
  };
}
