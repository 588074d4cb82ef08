import { fail } from "node:assert/strict";
import type { AnyLog } from "./compare.js";
import { type Batch, type Model, producersOf } from "./model.js";
import { within } from "./tally.js";

/** Throws unless the writer `log` answers a repeat of each call that it has, trimmed or not. */
export async function compareProducers(log: AnyLog, model: Model): Promise<void> {
  const { nextOffset } = log;
  const ids = producersOf(model);
  const stored = model.batches.filter(({ endOffset }) => endOffset <= nextOffset);
  await Promise.all(
    stored.map((batch) => batch.producer && ids.has(batch.producer.id) && repeat(log, batch)),
  );
}

/** Its condition is false, since a repeat wins over that, and a forgotten call must store nothing. */
export async function repeat(log: AnyLog, { producer, records }: Batch): Promise<void> {
  await within(`the repeat of ${JSON.stringify(producer)}`, async () => {
    const offset = await log.append(Buffer.alloc(0), { producer, expectedOffset: 2 ** 52 });
    if (offset !== records[0]?.offset) fail(`It gave ${offset}, not ${records[0]?.offset}.`);
  });
}
