import type { Case, Row, Sources } from "../model.js";
import { Helper, type Parent } from "../run/helper.js";
import { handleOf, loadLog, log as ourLog } from "../subjects/log.js";
import { readAll, scan } from "../work/loops.js";
import { Records, randomIndexes } from "../work/records.js";
import { filled } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

const SCANS = 2;

interface Input {
  sources: Sources;
  dir: string;
  total: number;
  reads: number;
  seed: number;
}

/** In a helper process. Says when it is ready for each step, and waits for the word. */
export async function readInStep({ sources, dir, total, reads, seed }: Input, parent: Parent) {
  const handle = handleOf(await (await loadLog(sources)).Log.open(dir, { readOnly: true }));
  const records = new Records();
  const indexes = randomIndexes(reads, 0, total, seed);
  await scan(handle, records, total / 10);
  await readAll(handle, records, randomIndexes(reads / 10, 0, total, -seed));
  await parent.ask("warm");
  for (let pass = 0; pass < SCANS; pass++) await scan(handle, records, total);
  await parent.ask("scanned");
  await readAll(handle, records, indexes);
  await parent.send("read");
  await handle.close();
}

function readersCase(name: string, readers: number, sizes: Sizes): Case {
  const total = sizes.contents.count;
  const reads = sizes.of(300_000);
  const run: Case["run"] = async ({ sources, fixtureDir: dir, time }) => {
    const helpers = Array.from(
      { length: readers },
      (_, at) => new Helper("readInStep", { sources, dir, total, reads, seed: at + 1 }),
    );
    await Promise.all(helpers.map((helper) => helper.receive()));
    const step = () => time(() => Promise.all(helpers.map((helper) => helper.ask("go"))));
    return {
      scans: (readers * SCANS * total) / (await step()),
      reads: (readers * reads) / (await step()),
    };
  };
  return { name, subject: "log", fixture: filled(ourLog(), sizes.contents), run };
}

export function parallelRow(sizes: Sizes): Row {
  return {
    id: "parallel-readers",
    title: "Parallel readers",
    method: `Read-only handles in processes of their own start together on one log of ${inWords(sizes.contents.count)} records. The rates are of all readers together.`,
    metrics: [
      { key: "scans", label: "Scanned a second", unit: "records/s" },
      { key: "reads", label: "Random reads a second", unit: "records/s" },
    ],
    cases: [readersCase("one reader", 1, sizes), readersCase("two readers", 2, sizes)],
  };
}
