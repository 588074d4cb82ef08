import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Log, utf8 } from "@log/log";
import { entryIndex } from "./entry-index.js";

async function writeWithTheDefaultIndex(dir: string): Promise<void> {
  await using log = await Log.open(dir, { codec: utf8() });
  await log.appendBatch(Array.from({ length: 10_000 }, (_, n) => `record ${n}`));
  console.log(`Wrote ${log.nextOffset} records with the ${(await log.stats()).index} index.`);
}

/** An index is only a cache, so any log opens with any index. */
async function goOnWithOurs(dir: string): Promise<void> {
  await using log = await Log.open(dir, { codec: utf8(), index: entryIndex() });
  console.log(`Reopened with the ${(await log.stats()).index} index.`);
  const newest = await log.append("one more");
  for (const offset of [0, 4321, newest]) {
    console.log(`  offset ${offset}: ${(await log.read(offset)).value}`);
  }
}

const dir = await mkdtemp(join(tmpdir(), "example-index-"));
try {
  await writeWithTheDefaultIndex(dir);
  await goOnWithOurs(dir);
} finally {
  await rm(dir, { recursive: true });
}
