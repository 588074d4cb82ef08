import type { Case, Row } from "../model.js";
import { appendOnly } from "../subjects/append-only.js";
import { level } from "../subjects/level.js";
import { lmdb } from "../subjects/lmdb.js";
import { log } from "../subjects/log.js";
import { rocksdb } from "../subjects/rocksdb.js";
import { sqlite } from "../subjects/sqlite.js";
import type { Driver } from "../subjects/subject.js";
import { all } from "../work/loops.js";
import { diskBytes } from "../work/system.js";
import { appending, type Contents, caseOf, filled } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

function inBatches(driver: Driver, contents: Contents): Case {
  return {
    ...caseOf(driver, async ({ fixtureDir }) => ({
      bytes: diskBytes(fixtureDir) / contents.count,
    })),
    fixture: filled(driver, contents),
  };
}

function singly(driver: Driver, { count }: Contents): Case {
  return caseOf(driver, async (context) => {
    await appending(context, driver, { durability: "flush" }, (appender) =>
      appender.singly(all(count)),
    );
    return { bytes: diskBytes(context.dir) / count };
  });
}

export function diskRow({ contents }: Sizes): Row {
  const peers = [lmdb, sqlite, level, appendOnly, rocksdb].map(({ note, ...driver }) => driver);
  return {
    id: "disk",
    title: "Disk space",
    method: `The blocks that ${inWords(contents.count)} records of 100 bytes take after close, indexes included. Appended in batches, unless it says otherwise.`,
    metrics: [{ key: "bytes", label: "Bytes a record", unit: "bytes" }],
    cases: [
      inBatches(log(), contents),
      singly(log("@log, appended singly"), contents),
      ...peers.map((driver) => inBatches(driver, contents)),
    ],
    isExact: true,
  };
}
