import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { KeyValueStore } from "./key-value-store.js";

async function write(dir: string): Promise<void> {
  await using store = await KeyValueStore.open(dir);
  await store.set("colour", "teal");
  await store.set("draft", "to be deleted");
  await Promise.all(Array.from({ length: 1000 }, (_, n) => store.set("visits", String(n + 1))));
  await store.delete("draft");
  console.log("Set two keys, overwrote a third 1000 times, and deleted one.");

  const { removedRecords, freedBytes } = await store.compact();
  console.log(`Compaction removed ${removedRecords} records and freed ${freedBytes} bytes.`);
}

async function readBack(dir: string): Promise<void> {
  await using store = await KeyValueStore.open(dir);
  console.log("After a reopen:");
  for (const key of ["colour", "visits", "draft"])
    console.log(`  ${key} = ${await store.get(key)}`);
}

const dir = await mkdtemp(join(tmpdir(), "example-kv-"));
try {
  await write(dir);
  await readBack(dir);
} finally {
  await rm(dir, { recursive: true });
}
