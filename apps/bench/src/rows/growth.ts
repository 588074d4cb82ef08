import type { Log } from "@log/log";
import type { Case, Context, Row, Sample, Sources, Target } from "../model.js";
import { Helper } from "../run/helper.js";
import { handleOf, loadLog, log as ourLog } from "../subjects/log.js";
import { Appender, all, readAll, readBack } from "../work/loops.js";
import { checkCount, Records, randomIndexes, SMALL_BYTES } from "../work/records.js";
import { privateMegabytes } from "../work/system.js";
import { filled } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

interface Work {
  /** How many records the log holds between samples. */
  keep: number;
  reads: number;
  appends: number;
  /** Appended just before the kill. */
  tail: number;
}

const records = new Records();

function appenderOf(log: Log): Appender {
  return new Appender(handleOf(log), records, log.nextOffset);
}

/** In a helper process. */
export async function appendThenDie(input: { sources: Sources; dir: string; count: number }) {
  const { Log } = await loadLog(input.sources);
  await appenderOf(await Log.open(input.dir)).inBatches(all(input.count));
  process.kill(process.pid, "SIGKILL");
}

/** Takes the loading of native code, and the compiler's first pass, out of the times to open. */
async function warmUp({ sources, dir }: Context, work: Work): Promise<void> {
  const { Log } = await loadLog(sources);
  for (let round = 0; round < 3; round++) {
    const log = await Log.open(dir);
    await appenderOf(log).inBatches(all(work.tail));
    await log.close();
  }
}

async function timedOpen(context: Context): Promise<{ log: Log; ms: number }> {
  const { Log } = await loadLog(context.sources);
  let opening!: Promise<Log>;
  const seconds = await context.time(() => {
    opening = Log.open(context.fixtureDir);
    return opening;
  });
  return { log: await opening, ms: seconds * 1000 };
}

async function sample(context: Context, work: Work): Promise<Sample> {
  await warmUp(context, work);
  const { log, ms: afterCloseMs } = await timedOpen(context);
  await readAll(
    handleOf(log),
    records,
    randomIndexes(work.reads, log.firstOffset, log.nextOffset, 1),
  );
  const appender = appenderOf(log);
  // With the sync, it does not matter how near the log happens to be to its next roll.
  const rate = await appender.rate(context, () =>
    appender.inBatches(all(work.appends)).then(() => log.sync()),
  );
  const privateMb = privateMegabytes();
  await log.close();

  const { sources, fixtureDir: dir } = context;
  await new Helper("appendThenDie", { sources, dir, count: work.tail }).exited("SIGKILL");
  const { log: recovered, ms: afterKillMs } = await timedOpen(context);
  const { firstOffset, nextOffset } = recovered;
  checkCount("records after the kill", nextOffset, appender.next + work.tail);
  await readBack(handleOf(recovered), records, nextOffset, firstOffset);
  await recovered.truncateBefore(nextOffset - work.keep);
  await recovered.close();
  return { afterCloseMs, afterKillMs, privateMb, rate };
}

export function growthRow(sizes: Sizes): Row {
  const work = { reads: sizes.of(50_000), appends: sizes.of(2_000_000), tail: sizes.of(100_000) };
  const caseOfSize = (keep: number): Case => ({
    name: `${(keep * SMALL_BYTES) / 1e9} GB`,
    subject: "log",
    fixture: filled(ourLog(), { count: keep, recordBytes: SMALL_BYTES }),
    run: (context) => sample(context, { ...work, keep }),
  });
  const small = caseOfSize(sizes.of(10_000_000));
  const large = caseOfSize(sizes.of(100_000_000));
  const target = (metric: string, bound: Target["bound"], value: number): Target => ({
    of: large.name,
    against: { name: small.name },
    metric,
    bound,
    value,
  });
  return {
    id: "growth",
    title: "Ten times the data",
    method:
      `Opens the log, reads ${inWords(work.reads)} records at random, appends ` +
      `${inWords(work.appends)} in batches and syncs, and takes its anonymous resident memory. ` +
      `Another process then appends ${inWords(work.tail)} and is killed. The log is opened ` +
      "again, and trimmed back to its size.",
    metrics: [
      { key: "afterCloseMs", label: "Open after close", unit: "ms" },
      { key: "afterKillMs", label: "Open after kill", unit: "ms" },
      { key: "privateMb", label: "Private memory", unit: "MB" },
      { key: "rate", label: "Appends a second", unit: "records/s" },
    ],
    cases: [small, large],
    targets: [
      target("afterCloseMs", "at most", 2),
      target("afterKillMs", "at most", 2),
      target("privateMb", "at most", 1.5),
      target("rate", "at least", 0.8),
    ],
  };
}
