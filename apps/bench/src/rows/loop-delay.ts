import { subscribe } from "node:diagnostics_channel";
import type { Log, LogOptions } from "@log/log";
import type { Case, Context, Row, Sample } from "../model.js";
import { handleOf, loadLog } from "../subjects/log.js";
import { DELAY_METRICS, loopDelay } from "../work/event-loop.js";
import { Appender, all, readBack } from "../work/loops.js";
import { BATCH_LENGTH, checkCount, Records } from "../work/records.js";
import { describeBytes, inWords, MiB, type Sizes } from "./sizes.js";

const VERSIONS_PER_KEY = 5;

const records = new Records();

/** How late a 1 ms timer is while `work` runs, and how often `channel` spoke meanwhile. */
async function watch(
  context: Context,
  channel: string,
  work: () => Promise<unknown>,
): Promise<Sample> {
  let events = 0;
  subscribe(channel, () => events++);
  const delays = await loopDelay(() => context.time(work));
  if (events === 0)
    throw new Error(`Nothing was published on ${channel}, so nothing was measured.`);
  return { ...delays, events };
}

function whileAppending(name: string, channel: string, options: LogOptions, count: number): Case {
  const run: Case["run"] = async (context) => {
    const log = await (await loadLog(context.sources)).Log.open(context.dir, options);
    const appender = new Appender(handleOf(log), records);
    await appender.inBatches(all(count / 10));
    const sample = await watch(context, channel, () => appender.inBatches(all(count)));
    // Retention may be about to take the older ones.
    await readBack(handleOf(log), records, appender.next, appender.next - BATCH_LENGTH);
    await log.close();
    return sample;
  };
  return { name, subject: "log", run };
}

async function appendKeyed(log: Log, count: number): Promise<void> {
  const keys = count / VERSIONS_PER_KEY;
  for (let first = 0; first < count; first += BATCH_LENGTH) {
    const { values } = records.batchAt(first);
    await log.appendRecords(
      values.map((value, at) => ({ value, key: `key-${(first + at) % keys}` })),
    );
  }
}

function whileCompacting(options: LogOptions, count: number): Case {
  const run: Case["run"] = async (context) => {
    const log = await (await loadLog(context.sources)).Log.open(context.dir, options);
    await appendKeyed(log, count);
    const appender = new Appender(handleOf(log), records, count);
    const kept = count / VERSIONS_PER_KEY;
    const sample = await watch(context, "log:cleanup", async () => {
      let isOver = false;
      const compacting = log.compact().finally(() => {
        isOver = true;
      });
      while (!isOver) await appender.singly(all(1));
      checkCount("records removed", (await compacting).removedRecords, count - kept);
    });
    await readBack(handleOf(log), records, appender.next, count - kept);
    await log.close();
    return sample;
  };
  return { name: "compaction", subject: "log", run };
}

export function loopDelayRow(sizes: Sizes): Row {
  const segmentBytes = sizes.of(16 * MiB);
  const retention = { maxBytes: 4 * segmentBytes };
  const count = sizes.of(3_000_000);
  const keyed = sizes.of(500_000);
  const cases = [
    whileAppending("roll", "log:roll", { segmentBytes }, count),
    whileAppending("retention", "log:cleanup", { segmentBytes, retention }, count),
    whileCompacting({ segmentBytes }, keyed),
  ];
  return {
    id: "loop-delay",
    title: "Event-loop delay",
    method:
      `The time between the ticks of a 1 ms timer, with segments of ${describeBytes(segmentBytes)} ` +
      `so that there are many. Roll and retention: ${inWords(count)} records are appended in ` +
      `batches, flat out. Compaction: of ${inWords(keyed)} records, ${VERSIONS_PER_KEY} to a key, ` +
      "beside a loop of single appends.",
    metrics: [...DELAY_METRICS, { key: "events", label: "Rolls or clean-ups", unit: "count" }],
    cases,
    targets: cases.map(({ name }) => ({ of: name, bound: "under", value: 10 })),
  };
}
