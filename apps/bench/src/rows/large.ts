import type { Row, Target } from "../model.js";
import { bare } from "../subjects/bare.js";
import { cursorLog, log } from "../subjects/log.js";
import { rocksdb } from "../subjects/rocksdb.js";
import { LARGE_BYTES } from "../work/records.js";
import { type AppendWork, appendCase, noting, scanCase, THROUGHPUT } from "./cases.js";
import { REUSES } from "./read.js";
import { describeAmount, inWords, type Sizes } from "./sizes.js";

const HALF_OF_BARE: Target = {
  of: "@log",
  against: "fastest bare loop",
  bound: "at least",
  value: 0.5,
};

export function largeAppendRow(sizes: Sizes): Row {
  // As many bytes as the batches of small records.
  const amount = sizes.amount(1600);
  const work: AppendWork = { durability: "flush", writers: 1, recordBytes: LARGE_BYTES, amount };
  return {
    id: "large-append",
    title: '64 KiB records: append one, awaited, "flush"',
    method: `Appends ${describeAmount(amount)}, to a new store. Closing it is not timed.`,
    metrics: [THROUGHPUT],
    cases: [log(), bare(), rocksdb].map((driver) => appendCase(driver, work)),
    targets: [HALF_OF_BARE],
  };
}

export function largeScanRow(sizes: Sizes): Row {
  const contents = { count: sizes.of(8000), recordBytes: LARGE_BYTES };
  const drivers = [
    log(),
    noting(cursorLog, REUSES),
    noting(bare(), REUSES),
    bare({ name: "bare loop, new buffers", allocates: true }),
  ];
  return {
    id: "large-scan",
    title: "64 KiB records: scan",
    method: `Reads ${inWords(contents.count)} records in order, from the page cache. The bare loops read one a call.`,
    metrics: [THROUGHPUT],
    cases: drivers.map((driver) => scanCase(driver, contents)),
    targets: [HALF_OF_BARE],
    absent: {
      "rocksdb-js": "lends views of its mapped file, and so would read almost none of the bytes",
    },
  };
}
