import { appendFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Store } from "@log/store";

/** Memory, the kernel and the disk are three separate steps. Returns the position of one note. */
async function writeNotes(path: string): Promise<number> {
  const store = await Store.open(path);
  const report = (step: string) =>
    console.log(
      `${step}: ${store.sizeBytes - store.flushedBytes} bytes in memory only,`,
      `${store.flushedBytes - store.syncedBytes} in the kernel only`,
    );

  store.append(Buffer.from("buy flour"));
  const position = store.append(Buffer.from("feed the starter"));
  store.append(Buffer.from("bake"));
  report("appended");
  store.flush();
  report("flushed");
  await store.sync();
  report("synced");

  await store.close();
  return position;
}

async function readNotes(path: string, position: number): Promise<void> {
  const store = await Store.open(path);
  console.log(`Reopened, and cut off a torn tail of ${store.cutBytes} bytes.`);
  console.log(`The note at position ${position} is "${store.read(position)}". All of them:`);
  for (const entry of store) console.log(`  ${entry.position}: ${entry.payload}`);
  await store.close();
}

const dir = await mkdtemp(join(tmpdir(), "example-store-"));
try {
  const path = join(dir, "notes.store");
  const position = await writeNotes(path);
  // What a power cut in the middle of a write might leave.
  await appendFile(path, "half an ent");
  await readNotes(path, position);
} finally {
  await rm(dir, { recursive: true });
}
