// The sizes in docs/compression.md. After a build: node apps/bench/compression.mjs <text file>
import { subscribe } from "node:diagnostics_channel";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import zlib from "node:zlib";
import { Log } from "@log/log";

const lines = readFileSync(process.argv[2], "utf8").trimEnd().split("\n");
const rawBytes = lines.reduce((sum, line) => sum + Buffer.byteLength(line), 0);
const root = mkdtempSync(join(tmpdir(), "compression-"));
// Repacking keeps no process alive.
const timer = setInterval(() => {}, 1000);

async function shareOf(log) {
  return Number(((await log.stats()).sizeBytes / rawBytes).toFixed(3));
}

async function measure(compression) {
  const batched = await Log.open(join(root, `${compression} batches`), { compression });
  for (let at = 0; at < lines.length; at += 1000) {
    await batched.appendBatch(lines.slice(at, at + 1000));
  }
  const row = { compression, batches: await shareOf(batched) };
  await batched.close();
  for (const durability of ["flush", "fsync"]) {
    const log = await Log.open(join(root, `${compression} ${durability}`), {
      compression,
      durability,
    });
    for (const line of lines) await log.append(line);
    row["one by one"] = await shareOf(log);
    const repacked = new Promise((resolve) => subscribe("log:repack", resolve));
    // A skip seals the segment.
    await log.skipTo(log.nextOffset + 1);
    await repacked;
    row[`repacked, ${durability}`] = await shareOf(log);
    await log.close();
  }
  return row;
}

try {
  const rows = [await measure("deflate")];
  if ("zstdCompress" in zlib) rows.push(await measure("zstd"));
  console.log(`${lines.length} lines, ${rawBytes} bytes, Node ${process.versions.node}`);
  console.table(rows);
} finally {
  clearInterval(timer);
  rmSync(root, { recursive: true, force: true });
}
