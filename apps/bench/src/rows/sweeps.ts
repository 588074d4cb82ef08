import type { Case, Row } from "../model.js";
import { bare } from "../subjects/bare.js";
import { log } from "../subjects/log.js";
import type { Driver } from "../subjects/subject.js";
import { type Amount, all, warmUp } from "../work/loops.js";
import { systemCalls } from "../work/system.js";
import { appending, caseOf, RATE } from "./cases.js";
import { describeAmount, describeBytes, inWords, KiB, MiB, type Sizes } from "./sizes.js";

function bufferCase(bufferBytes: number, amount: Amount): Case {
  const driver = log(bufferBytes === 0 ? "unbuffered" : describeBytes(bufferBytes), {
    bufferBytes,
  });
  return caseOf(driver, (context) =>
    appending(context, driver, { durability: "buffer" }, async (appender) => {
      await warmUp(amount.count, (share) => appender.singly(share));
      const first = appender.next;
      const before = systemCalls();
      const rate = await appender.rate(context, () => appender.singly(amount));
      const after = systemCalls();
      if (before === undefined || after === undefined) return { rate };
      return { rate, calls: (after - before) / (appender.next - first) };
    }),
  );
}

export function bufferSweepRow(sizes: Sizes): Row {
  const amount = sizes.amount(600_000);
  return {
    id: "buffer-bytes",
    title: "bufferBytes",
    method: `Appends ${describeAmount(amount)}, one at a time at "buffer". The calls are the read and write system calls that /proc/self/io counts.`,
    metrics: [RATE, { key: "calls", label: "System calls a record", unit: "count" }],
    cases: [0, 4, 16, 64, 256, 1024].map((kibibytes) => bufferCase(kibibytes * KiB, amount)),
  };
}

function segmentCase(driver: Driver, count: number): Case {
  return caseOf(driver, (context) =>
    appending(context, driver, { durability: "flush" }, async (appender, handle) => {
      await appender.inBatches(all(count / 40));
      await handle.sync?.();
      const startMs = performance.now();
      const first = appender.next;
      const rate = await appender.rate(context, () => appender.inBatches(all(count)));
      await handle.sync?.();
      return { rate, synced: ((appender.next - first) * 1000) / (performance.now() - startMs) };
    }),
  );
}

export function segmentSweepRow(sizes: Sizes): Row {
  const count = sizes.of(4_000_000);
  const logs = [4, 16, 64, 128, 256].map((mebibytes) =>
    log(describeBytes(mebibytes * MiB), { segmentBytes: mebibytes * MiB }),
  );
  return {
    id: "segment-bytes",
    title: "segmentBytes",
    method: `Appends ${inWords(count)} records in batches at "flush". A roll waits for the disk, so this is nearer to a sustained rate than the first row.`,
    metrics: [RATE, { key: "synced", label: "Counting a final sync", unit: "records/s" }],
    cases: [...logs, bare()].map((driver) => segmentCase(driver, count)),
  };
}
