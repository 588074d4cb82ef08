// JSON events with string keys, beside the file of JSON lines that a program would otherwise keep.
import type { Case, Context, Fixture, Row } from "../model.js";
import { jsonLines } from "../subjects/json/lines.js";
import { jsonLog } from "../subjects/json/log.js";
import { jsonRocksdb } from "../subjects/json/rocksdb.js";
import type { JsonDriver, JsonHandle } from "../subjects/json/subject.js";
import { JsonEvents } from "../work/json-loops.js";
import { warmUp } from "../work/loops.js";
import { caseOf, EVENT_RATE } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

const DRIVERS = [jsonLog, jsonLines, jsonRocksdb];
const DISK_BYTES_PER_EVENT = 150;

async function using<Result>(
  driver: JsonDriver,
  { sources, dir }: Pick<Context, "sources" | "dir">,
  work: (handle: JsonHandle) => Promise<Result>,
): Promise<Result> {
  const handle = await driver.open({ sources, dir, durability: "flush" });
  const result = await work(handle);
  await handle.close();
  return result;
}

export function jsonAppendCase(driver: JsonDriver, count: number): Case {
  return caseOf(driver, async (context) => {
    const events = new JsonEvents();
    const rate = await using(driver, context, async (handle) => {
      await warmUp(count, (share) => events.append(handle, share.count));
      const first = events.count;
      const seconds = await context.time(() => events.append(handle, count));
      return (events.count - first) / seconds;
    });
    await using(driver, context, (reopened) => events.scan(reopened, events.count));
    return { rate };
  });
}

function jsonScanCase(driver: JsonDriver, count: number): Case {
  const fixture: Fixture = {
    key: `json-${driver.subject}-${count}`,
    sizeBytes: count * DISK_BYTES_PER_EVENT,
    build: ({ sources, fixtureDir: dir }) =>
      using(driver, { sources, dir }, (handle) => new JsonEvents().append(handle, count)),
  };
  const run: Case["run"] = ({ sources, fixtureDir: dir, time }) =>
    using(driver, { sources, dir }, async (handle) => {
      const events = new JsonEvents();
      await warmUp(count, (share) => events.scan(handle, share.count));
      return { rate: count / (await time(() => events.scan(handle, count))) };
    });
  return { ...caseOf(driver, run), fixture };
}

export function jsonRows(sizes: Sizes): Row[] {
  const count = sizes.of(600_000);
  const against = { name: jsonLines.name };
  return [
    {
      id: "json-append",
      title: 'JSON events with keys: append, batches of 1,000, "flush"',
      method: `Stringifies and appends ${inWords(count)} events of about 100 bytes, each with a string key, to a new store. @log has no key index here. Closing the store is not timed.`,
      metrics: [EVENT_RATE],
      cases: DRIVERS.map((driver) => jsonAppendCase(driver, count)),
      targets: [{ of: "@log", against, bound: "at least", value: 0.7 }],
    },
    {
      id: "json-scan",
      title: "JSON events with keys: scan",
      method: `Reads ${inWords(count)} such events in order, from the page cache, with each value parsed and each key as a string. @log uses \`batches()\`.`,
      metrics: [EVENT_RATE],
      cases: DRIVERS.map((driver) => jsonScanCase(driver, count)),
      targets: [{ of: "@log", against, bound: "at least", value: 0.8 }],
    },
  ];
}
