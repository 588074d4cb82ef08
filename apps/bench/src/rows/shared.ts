// Several processes that append to one store.
import type { Durability } from "@log/log";
import type { Case, Row, Target } from "../model.js";
import { Helper, type Parent } from "../run/helper.js";
import { log as plainLog } from "../subjects/log.js";
import { sharedLmdb, sharedLmdbOverlapping } from "../subjects/shared/lmdb.js";
import { holder, sharedLog } from "../subjects/shared/log.js";
import { pollingSqlite, sharedSqlite } from "../subjects/shared/sqlite.js";
import type { SharedDriver, SharedHandle } from "../subjects/shared/subject.js";
import type { Setup } from "../subjects/subject.js";
import { warmUp } from "../work/loops.js";
import { checkCount, Records, SMALL_BYTES } from "../work/records.js";
import { type AppendWork, appendCase, caseOf, RATE } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

export const PROCESSES = 4;
export const WRITERS = 64;

const AT_FLUSH = [sharedLog, sharedSqlite, pollingSqlite, sharedLmdb];
const AT_FSYNC = [...AT_FLUSH, sharedLmdbOverlapping];

/** Each writer waits for its append before it makes the next. */
async function appendAll(handle: SharedHandle, records: Records, count: number): Promise<void> {
  let next = 0;
  const write = async () => {
    for (let last = -1; next < count; ) {
      const index = await handle.append(records.at(next++));
      if (!(index > last)) throw new Error(`Record ${index} was appended after ${last}.`);
      last = index;
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, write));
}

/** In a helper process. It stays open until all are done, so that no takeover is timed. */
export async function appendInStep(
  { name, setup, count }: { name: string; setup: Setup; count: number },
  parent: Parent,
) {
  const handle = await (AT_FSYNC.find((one) => one.name === name) as SharedDriver).open(setup);
  const records = new Records();
  await parent.ask("open");
  await warmUp(count, (share) => appendAll(handle, records, share.count));
  await parent.ask("warm");
  await appendAll(handle, records, count);
  await parent.ask("appended");
  await handle.close();
  await parent.send("closed");
}

function processesCase(driver: SharedDriver, durability: Durability, count: number): Case {
  return caseOf(driver, async ({ sources, dir, time }) => {
    const setup = { sources, dir, durability, recordBytes: SMALL_BYTES };
    // Made beforehand, so that the processes do not race to set it up.
    await (await driver.open(setup)).close();
    const helpers = Array.from(
      { length: PROCESSES },
      () => new Helper("appendInStep", { name: driver.name, setup, count }),
    );
    await Promise.all(helpers.map((helper) => helper.receive()));
    const step = () => Promise.all(helpers.map((helper) => helper.ask("go")));
    await step();
    const seconds = await time(step);
    await step();
    const reopened = await driver.open(setup);
    const warmUpCount = 2 * Math.ceil(count / 20);
    checkCount("records", await reopened.count(), PROCESSES * (warmUpCount + count));
    await reopened.close();
    return { rate: (PROCESSES * count) / seconds };
  });
}

function processesRow(durability: Durability, drivers: SharedDriver[], count: number): Row {
  return {
    id: `shared-${durability}`,
    title: `Four processes with ${WRITERS} writers each, "${durability}"`,
    method: `Each process appends ${inWords(count)} records to one new store. The time is until the last of them has finished.`,
    metrics: [RATE],
    cases: drivers.map((driver) => processesCase(driver, durability, count)),
    targets: [{ of: "@log", bound: "at least", value: 2, against: "fastest peer" }],
  };
}

function holderRow(sizes: Sizes): Row {
  const works: [string, AppendWork][] = [
    ['one writer, "flush"', { durability: "flush", writers: 1, amount: sizes.amount(200_000) }],
    [
      `${WRITERS} writers, "flush"`,
      { durability: "flush", writers: WRITERS, amount: sizes.amount(1_000_000) },
    ],
    [
      `${WRITERS} writers, "fsync"`,
      { durability: "fsync", writers: WRITERS, amount: sizes.amount(100_000) },
    ],
  ];
  return {
    id: "shared-holder",
    title: "The holder's own appends",
    method: "A shared log's only handle beside a plain log, each on a new store.",
    metrics: [RATE],
    cases: works.flatMap(([name, work]) => [
      appendCase(holder(`SharedLog, ${name}`), work),
      appendCase(plainLog(`Log, ${name}`), work),
    ]),
    targets: works.map(
      ([name]): Target => ({
        of: `SharedLog, ${name}`,
        bound: "at least",
        value: 0.9,
        against: { name: `Log, ${name}` },
      }),
    ),
  };
}

export function sharedRows(sizes: Sizes): Row[] {
  return [
    processesRow("flush", AT_FLUSH, sizes.of(400_000)),
    processesRow("fsync", AT_FSYNC, sizes.of(60_000)),
    holderRow(sizes),
  ];
}
