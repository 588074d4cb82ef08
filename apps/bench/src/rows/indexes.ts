import type { FileSystem, LogOptions } from "@log/log";
import { type Case, type Row, Unavailable } from "../model.js";
import { handleOf, type LogModule, loadLog } from "../subjects/log.js";
import { Appender, all, randomReadRate } from "../work/loops.js";
import { Records } from "../work/records.js";
import { diskBytes } from "../work/system.js";
import { inWords, type Sizes } from "./sizes.js";

type OptionsOf = (module: LogModule) => LogOptions;

const records = new Records();

function mappedBy(mapping: FileSystem["mapping"]): OptionsOf {
  return ({ mmapIndex, nodeFs }) => {
    try {
      return { index: mmapIndex(), fs: nodeFs({ mapping }) };
    } catch {
      throw new Unavailable(`${mapping} does not load here`);
    }
  };
}

function indexCase(name: string, optionsOf: OptionsOf, sizes: Sizes): Case {
  const { count } = sizes.contents;
  const run: Case["run"] = async (context) => {
    const module = await loadLog(context.sources);
    const open = () => module.Log.open(context.dir, optionsOf(module));
    let log = await open();
    const appender = new Appender(handleOf(log), records);
    await appender.inBatches(all(count / 10));
    const appends = await appender.rate(context, () =>
      appender.inBatches(all(count - appender.next)),
    );
    await log.close();

    const openSeconds = await context.time(async () => {
      log = await open();
      records.checkEveryByte(count - 1, log.readSync(count - 1).value);
    });
    const reads = await randomReadRate(
      context,
      handleOf(log),
      records,
      count,
      sizes.amount(300_000),
    );
    await log.close();
    return { reads, appends, openMs: openSeconds * 1000, bytes: indexBytes(context.dir) / count };
  };
  return { name, subject: "log", run };
}

function indexBytes(dir: string): number {
  return diskBytes(dir, (path) => path.endsWith(".index"));
}

export function indexesRow(sizes: Sizes): Row {
  return {
    id: "indexes",
    title: "Indexes and mapping bindings",
    method: `Appends ${inWords(sizes.contents.count)} records in batches, reopens the log, and reads at random with readSync.`,
    metrics: [
      { key: "reads", label: "Random reads a second", unit: "records/s" },
      { key: "appends", label: "Appends a second", unit: "records/s" },
      { key: "openMs", label: "Open and first read", unit: "ms" },
      { key: "bytes", label: "Index bytes a record on disk", unit: "bytes" },
    ],
    cases: [
      indexCase("mmapIndex on mmap-io", mappedBy("mmap-io"), sizes),
      indexCase("mmapIndex on koffi", mappedBy("koffi"), sizes),
      indexCase("sparseIndex", ({ sparseIndex }) => ({ index: sparseIndex() }), sizes),
      indexCase("memoryIndex", ({ memoryIndex }) => ({ index: memoryIndex() }), sizes),
    ],
  };
}
