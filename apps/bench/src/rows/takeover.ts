// How long the processes of a shared log wait when its holder is killed.
import { on } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Case, Row, Sources } from "../model.js";
import { Helper, type Parent } from "../run/helper.js";
import { loadShared } from "../subjects/shared/log.js";
import { checkCount, Records } from "../work/records.js";
import { MAX, P50, P99, percentiles } from "./percentiles.js";
import { PROCESSES, WRITERS } from "./shared.js";
import { inWords, MiB, type Sizes } from "./sizes.js";

/** Retention bounds the disk. It would also shrink the segments, so they are given their default. */
const OPTIONS = { segmentBytes: 128 * MiB, retention: { maxBytes: 512 * MiB } };

/** How long the writers have been at work when the kill comes. The kills take these in turn. */
const LOAD_MS = [100, 150, 200, 250, 300];

interface Answer {
  isHolder: boolean;
  /** When the append that was asked for was acknowledged. */
  atMs: number;
}

/** On the monotonic clock, which all processes share. */
function nowMs(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

/** In a helper process. Appends flat out from "work" to "rest", and answers "append" after one more. */
export async function appendUntilKilled(input: { sources: Sources; dir: string }, parent: Parent) {
  const questions = on(process, "message");
  const log = await (await loadShared(input.sources)).SharedLog.open(input.dir, OPTIONS);
  const records = new Records();
  let next = 0;
  const append = () => log.append(records.at(next++));
  let isResting = true;
  const write = async () => {
    while (!isResting) await append();
  };
  let writers: Promise<void>[] = [];
  await parent.send("open");
  for await (const [question] of questions) {
    isResting = question === "rest";
    if (question === "work") writers = Array.from({ length: WRITERS }, write);
    await (isResting ? Promise.all(writers) : append());
    await parent.send({ isHolder: log.isHolder, atMs: nowMs() } satisfies Answer);
  }
}

function takeoverCase(kills: number): Case {
  const run: Case["run"] = async ({ sources, dir }) => {
    const helpers: Helper<"appendUntilKilled">[] = [];
    const askAll = (question: "work" | "append" | "rest") =>
      Promise.all(helpers.map((one) => one.ask<Answer>(question)));
    const waitsMs: number[] = [];
    while (waitsMs.length < kills) {
      while (helpers.length < PROCESSES) {
        const helper = new Helper("appendUntilKilled", { sources, dir });
        await helper.receive();
        helpers.push(helper);
      }
      const roles = (await askAll("work")).map(({ isHolder }) => isHolder);
      checkCount("holders", roles.filter(Boolean).length, 1);
      await sleep(LOAD_MS[waitsMs.length % LOAD_MS.length]);
      const killedAtMs = nowMs();
      helpers.splice(roles.indexOf(true), 1)[0]?.kill();
      // These appends begin after the kill, so no answer that the dead holder had sent can count.
      waitsMs.push(Math.max(...(await askAll("append")).map(({ atMs }) => atMs)) - killedAtMs);
      // Beside busy writers, the next process would take seconds to start.
      await askAll("rest");
    }
    for (const helper of helpers) helper.kill();
    await Promise.all(helpers.map((helper) => helper.gone()));
    return percentiles(waitsMs);
  };
  return { name: "@log", subject: "log", isSlow: true, run };
}

export function takeoverRow(sizes: Sizes): Row {
  const kills = sizes.of(150);
  return {
    id: "shared-takeover",
    title: "Takeover after a kill",
    method: `Four processes with ${WRITERS} writers each append flat out at "flush", and the holder gets SIGKILL ${inWords(kills)} times. Each time is from the kill until every survivor has had a new append acknowledged.`,
    metrics: [
      { ...P50, unit: "ms" },
      { ...P99, unit: "ms" },
      { ...MAX, unit: "ms" },
    ],
    cases: [takeoverCase(kills)],
    targets: [{ of: "@log", metric: "p99", bound: "under", value: 250 }],
  };
}
