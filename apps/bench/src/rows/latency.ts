import { setTimeout as sleep } from "node:timers/promises";
import type { Durability, Log } from "@log/log";
import type { Case, Context, Row, Sources } from "../model.js";
import { Helper, type Parent } from "../run/helper.js";
import { loadLog, log as ourLog } from "../subjects/log.js";
import { all } from "../work/loops.js";
import { checkCount, Records } from "../work/records.js";
import { appending, caseOf } from "./cases.js";
import { MAX, P50, P99, P999, percentiles } from "./percentiles.js";
import { inWords, type Sizes } from "./sizes.js";

const records = new Records();

function appendLatencyCase(durability: Durability, count: number): Case {
  const driver = ourLog(`"${durability}"`);
  return caseOf(driver, (context) =>
    appending(context, driver, { durability }, async (appender, handle) => {
      await appender.singly(all(count / 10));
      const microseconds = new Float64Array(count);
      await context.time(async () => {
        for (let at = 0; at < count; at++) {
          const startMs = performance.now();
          await handle.append(records.at(appender.next++));
          microseconds[at] = (performance.now() - startMs) * 1000;
        }
      });
      return percentiles(microseconds);
    }),
  );
}

export function appendLatencyRow(sizes: Sizes): Row {
  const count = sizes.of(200_000);
  const synced = sizes.of(3000);
  return {
    id: "append-latency",
    title: "Append latency",
    method: `From the call until it resolves, one append at a time: ${inWords(count)} of them, and ${inWords(synced)} at "fsync". Includes a reading of the clock.`,
    metrics: [P50, P99, P999, MAX],
    cases: [
      appendLatencyCase("buffer", count),
      appendLatencyCase("flush", count),
      appendLatencyCase("fsync", synced),
    ],
  };
}

/** On the monotonic clock, which all processes share. */
function nowMicroseconds(): number {
  return Number(process.hrtime.bigint()) / 1000;
}

/** When each of the first `count` records arrived. */
async function follow(log: Log, count: number): Promise<number[]> {
  const arrivals: number[] = [];
  for await (const { value } of log.records({ from: 0, follow: true })) {
    arrivals.push(nowMicroseconds());
    records.check(arrivals.length - 1, value);
    if (arrivals.length === count) break;
  }
  return arrivals;
}

/** In a helper process. */
export async function followElsewhere(
  input: { sources: Sources; dir: string; count: number },
  parent: Parent,
) {
  const log = await (await loadLog(input.sources)).Log.open(input.dir, { readOnly: true });
  const following = follow(log, input.count);
  await parent.send("ready");
  await parent.send(await following);
  await log.close();
}

/** Resolves once the follower is ready. */
type StartFollower = (
  context: Context,
  log: Log,
  count: number,
) => Promise<{ arrivals: Promise<number[]> }>;

const onSameHandle: StartFollower = async (_, log, count) => ({ arrivals: follow(log, count) });

const inAnotherProcess: StartFollower = async ({ sources, dir }, _, count) => {
  const helper = new Helper("followElsewhere", { sources, dir, count });
  await helper.receive();
  return { arrivals: helper.receive<number[]>() };
};

function followerCase(name: string, start: StartFollower, count: number): Case {
  const warmUp = count / 10;
  const run: Case["run"] = async (context) => {
    const log = await (await loadLog(context.sources)).Log.open(context.dir);
    const follower = await start(context, log, warmUp + count);
    const departures: number[] = [];
    await context.time(async () => {
      for (let index = 0; index < warmUp + count; index++) {
        await sleep(1);
        departures.push(nowMicroseconds());
        await log.append(records.at(index));
      }
    });
    const arrivals = await follower.arrivals;
    checkCount("records followed", arrivals.length, departures.length);
    await log.close();
    return percentiles(arrivals.map((time, at) => time - (departures[at] as number)).slice(warmUp));
  };
  return { name, subject: "log", run };
}

export function followerRow(sizes: Sizes): Row {
  const count = sizes.of(600);
  return {
    id: "follower-latency",
    title: "Follower latency",
    method: `From the call to append until a waiting follower has the record: ${inWords(count)} records at "flush", a millisecond apart.`,
    metrics: [P50, P99, MAX],
    cases: [
      followerCase("same process", onSameHandle, count),
      followerCase("another process", inAnotherProcess, count),
    ],
  };
}
