// One steady-state run: a log that is already at its retention limit, appended to flat out.
import { subscribe } from "node:diagnostics_channel";
import { join } from "node:path";
import type { Diagnostics, Durability, LogOptions } from "@log/log";
import type { Context, Sample } from "../model.js";
import { handleOf, loadLog, loadTesting } from "../subjects/log.js";
import { endsWithin } from "../work/deadline.js";
import { Appender, all, readBack } from "../work/loops.js";
import type { Producer } from "../work/producers.js";
import { BATCH_LENGTH, Records } from "../work/records.js";
import { type Span, Timeline } from "../work/timeline.js";
import { percentiles } from "./percentiles.js";

export const RETAINED_SEGMENTS = 3;
/** How long the appends that are waiting at the end of the longest run are given. */
const DRAIN_MS = 2000;

const WARM_UP_WINDOWS = 0.4;

export interface SteadyWork {
  durability: Durability;
  produce: Producer;
  segmentBytes: number;
  /** Added to each fsync. */
  syncMs: number;
  span: Span;
  /** How many records one fsync could cover at most, where that is a bound on the rate. */
  recordsPerSync?: number | undefined;
}

const records = new Records();

/** Filled beforehand, or the first window would be the only one in which retention deletes nothing. */
async function openFilled({ sources }: Context, dir: string, work: SteadyWork) {
  const { durability, segmentBytes, syncMs } = work;
  const retention = { maxBytes: RETAINED_SEGMENTS * segmentBytes };
  const options: LogOptions = { durability, segmentBytes, retention };
  if (syncMs > 0) options.fs = (await loadTesting(sources)).slowFs({ syncMs });
  const log = await (await loadLog(sources)).Log.open(dir, options);
  const appender = new Appender(handleOf(log), records);
  await appender.inBatches(all(retention.maxBytes / records.recordBytes));
  await log.sync();
  return { log, appender };
}

function listen<Name extends keyof Diagnostics>(
  name: Name,
  dir: string,
  listener: (message: Diagnostics[Name]) => void,
): void {
  subscribe(name, (published) => {
    const message = published as Diagnostics[Name];
    if (message.dir === dir) listener(message);
  });
}

/** A log that has stalled could take minutes to drain, so it is left behind. */
async function drive(dir: string, appender: Appender, { produce, span }: SteadyWork) {
  const timeline = new Timeline(span, performance.now());
  listen("log:roll", dir, () => timeline.onRoll(performance.now()));
  listen("log:sync", dir, ({ durationMs }) => timeline.onSync(durationMs, performance.now()));
  await endsWithin(span.maxWindows * span.windowMs + DRAIN_MS, produce(appender, timeline));
  timeline.advanceTo(performance.now());
  return timeline;
}

/** The same work on another log, with smaller segments so that the paths of a roll compile too. */
async function warmUp(context: Context, work: SteadyWork): Promise<void> {
  const dir = join(context.dir, "warm-up");
  const windowMs = work.span.windowMs * WARM_UP_WINDOWS;
  const span = { windowMs, minWindows: 1, maxWindows: 1, minRolls: 0 };
  const shorter = { ...work, span, segmentBytes: Math.ceil(work.segmentBytes / 4) };
  const { log, appender } = await openFilled(context, dir, shorter);
  await drive(dir, appender, shorter);
  // Left open, since closing takes paths for which V8 would throw compiled code away.
  if (log.nextOffset === appender.next) await log.sync();
}

function figuresOf(timeline: Timeline, { recordsPerSync }: SteadyWork): Sample {
  const { rates, rolls, meanSyncMs, latenciesMs } = timeline;
  const [first = 0, last = 0] = [rates.at(0), rates.at(-1)];
  const meanRate = rates.reduce((sum, rate) => sum + rate, 0) / rates.length;
  return {
    first,
    last,
    ratio: first === 0 ? 0 : last / first,
    rolls,
    ...percentiles(latenciesMs.map((ms) => ms * 1000)),
    meanSyncMs,
    share: recordsPerSync && meanSyncMs && (meanRate * meanSyncMs) / 1000 / recordsPerSync,
  };
}

export async function steadySample(context: Context, work: SteadyWork): Promise<Sample> {
  await warmUp(context, work);
  const dir = join(context.dir, "timed");
  const { log, appender } = await openFilled(context, dir, work);
  let driving!: Promise<Timeline>;
  await context.time(() => {
    driving = drive(dir, appender, work);
    return driving;
  });
  const figures = figuresOf(await driving, work);
  const { nextOffset } = log;
  // Retention may be about to take the older ones.
  await readBack(handleOf(log), records, nextOffset, nextOffset - BATCH_LENGTH);
  if (nextOffset < appender.next) return { ...figures, waiting: appender.next - nextOffset };
  await log.close();
  return figures;
}
