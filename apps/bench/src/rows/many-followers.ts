import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "@log/log";
import type { Case, Context, Row, Sample } from "../model.js";
import { loadLog } from "../subjects/log.js";
import { endsWithin } from "../work/deadline.js";
import { DELAY_METRICS, loopDelay } from "../work/event-loop.js";
import { checkCount, Records } from "../work/records.js";
import { inWords, type Sizes } from "./sizes.js";

const FOLLOWERS = 1000;
const APPEND_EVERY_MS = 10;
const LIMIT_MS = 30_000;

/** Resolves once it has had the records below `to`. */
type Follow = (log: Log, to: number) => Promise<void>;

interface Scene {
  writer: Log;
  /** Starts all the followers in one turn, and resolves once each has had the records below `to`. */
  follow(to: number): Promise<unknown>;
}

/** Does what is not to be measured, and resolves to the work that is. */
type Stage = (scene: Scene, count: number) => Promise<() => Promise<unknown>>;

interface Work {
  name: string;
  follow: Follow;
  stage: Stage;
  /** How many records each follower gets. */
  count: number;
}

const records = new Records();

const byRecords: Follow = async (log, to) => {
  let index = 0;
  for await (const { value } of log.records({ from: 0, to, follow: true })) {
    records.check(index++, value);
  }
  checkCount("records followed", index, to);
};

const byBatches: Follow = async (log, to) => {
  let index = 0;
  for await (const batch of log.batches({ from: 0, to, follow: true })) {
    for (const { value } of batch) records.check(index++, value);
  }
  checkCount("records followed", index, to);
};

const catchingUp: Stage = async ({ writer, follow }, count) => {
  await writer.appendBatch(Array.from({ length: count }, (_, index) => records.at(index)));
  return () => follow(count);
};

const tailing: Stage = async ({ writer, follow }, count) => {
  const following = follow(count);
  await sleep(APPEND_EVERY_MS);
  const append = async () => {
    for (let index = 0; index < count; index++) {
      await sleep(APPEND_EVERY_MS);
      await writer.append(records.at(index));
    }
  };
  return () => Promise.all([following, append()]);
};

async function sample(
  { sources, dir, time }: Context,
  work: Work,
  readOnly: boolean,
): Promise<Sample> {
  const { Log } = await loadLog(sources);
  const writer = await Log.open(dir);
  const log = readOnly ? await Log.open(dir, { readOnly }) : writer;
  const follow = (to: number) =>
    Promise.all(Array.from({ length: FOLLOWERS }, () => work.follow(log, to)));
  const measured = await work.stage({ writer, follow }, work.count);
  let seconds = 0;
  const delays = await loopDelay(async () => {
    seconds = await time(async () => {
      if (await endsWithin(LIMIT_MS, measured())) return;
      throw new Error(`The followers had not reached the end after ${LIMIT_MS / 1000} s.`);
    });
  });
  await Promise.all([log.close(), writer.close()]);
  return { ...delays, rate: (FOLLOWERS * work.count) / seconds };
}

function followersCase(work: Work, readOnly: boolean): Case {
  const run: Case["run"] = async (context) => {
    const time = (untimed: () => unknown) => Promise.resolve(untimed()).then(() => 0);
    const warmUp = { ...context, dir: join(context.dir, "warm-up"), time };
    await sample(warmUp, { ...work, count: Math.ceil(work.count / 10) }, readOnly);
    return sample({ ...context, dir: join(context.dir, "timed") }, work, readOnly);
  };
  const name = `${work.name}, ${readOnly ? "read-only" : "writer's"} handle`;
  return { name, subject: "log", run };
}

export function manyFollowersRow(sizes: Sizes): Row {
  const backlog = sizes.of(2000);
  const live = sizes.of(60);
  const works: Work[] = [
    { name: "catching up, batches()", follow: byBatches, stage: catchingUp, count: backlog },
    { name: "catching up, records()", follow: byRecords, stage: catchingUp, count: backlog },
    { name: "tailing", follow: byRecords, stage: tailing, count: live },
  ];
  const cases = works.flatMap((work) => [followersCase(work, false), followersCase(work, true)]);
  return {
    id: "loop-delay-followers",
    title: `Event-loop delay, ${inWords(FOLLOWERS)} followers`,
    method:
      "The time between the ticks of a 1 ms timer, until every follower on one handle has every " +
      `record. Catching up: they start together on a backlog of ${inWords(backlog)}. Tailing: ` +
      `they wait in records() while the same process appends ${inWords(live)}, with a rest of ` +
      `${APPEND_EVERY_MS} ms before each.`,
    metrics: [...DELAY_METRICS, { key: "rate", label: "Delivered a second", unit: "records/s" }],
    cases,
    targets: cases.map(({ name }) => ({ of: name, bound: "under", value: 10 })),
  };
}
