// Runs one case of full-disk.test.ts in `disk`, a small file system of its own. Exits 0 if it held.
import assert from "node:assert/strict";
import { appendFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Log, nodeFs, verify } from "@log/log";

const [disk, name, ...mappings] = process.argv.slice(2);
const [dir, ballast] = [join(disk, "log"), join(disk, "ballast")];
const valueAt = (offset) => `${offset}`.padEnd(20, ".");
const isFull = (error) => error.code === "LOG_IO" && error.cause.code === "ENOSPC";

function takeAllSpace() {
  assert.throws(() => appendFileSync(ballast, Buffer.alloc(1 << 20)), { code: "ENOSPC" });
}

async function append(log, count) {
  const { nextOffset } = log;
  await log.appendBatch(Array.from({ length: count }, (_, at) => valueAt(nextOffset + at)));
  await log.flush();
}

async function appendUntilFull(log) {
  await assert.rejects(async () => {
    for (;;) await append(log, 100);
  }, isFull);
  takeAllSpace();
}

async function check(log, nextOffset) {
  let offset = log.firstOffset;
  for await (const record of log.records()) assert.equal(`${record.value}`, valueAt(offset++));
  assert.equal(offset, nextOffset);
  for (let at = log.firstOffset; at < nextOffset; at += 37) {
    assert.equal(`${log.readSync(at).value}`, valueAt(at));
  }
}

async function goOn(log, options) {
  await append(log, 500);
  await log.close();
  const reopened = await Log.open(dir, options);
  await check(reopened, log.nextOffset);
  await reopened.close();
  assert.deepEqual((await verify(dir)).damage, []);
}

const CASES = {
  async "reopen and trim"(options) {
    for (const durability of ["flush", "fsync"]) {
      const settings = { ...options, durability, segmentBytes: 32 * 1024 };
      const first = await Log.open(dir, settings);
      const consumer = await first.consumer("c");
      await appendUntilFull(first);
      await consumer.commit(first.nextOffset);
      await check(first, first.nextOffset);
      await first.close();

      takeAllSpace();
      const log = await Log.open(dir, settings);
      await check(log, first.nextOffset);
      assert.deepEqual(await log.consumers(), [{ name: "c", position: log.nextOffset, lag: 0 }]);
      await log.truncateBefore(log.nextOffset - 100);
      await goOn(log, settings);
    }
  },

  async "trim the only segment"(options) {
    const log = await Log.open(dir, options);
    for (let round = 0; round < 4; round++) {
      await appendUntilFull(log);
      await log.truncateBefore(log.nextOffset);
    }
    await goOn(log, options);
  },

  async "write through a mapping"(options) {
    const settings = { ...options, writes: "mapped" };
    const log = await Log.open(dir, settings);
    assert.equal((await log.stats()).writes, options.fs.mapping === "none" ? "plain" : "mapped");
    for (const countBeforeFull of [Number.POSITIVE_INFINITY, 500]) {
      await assert.rejects(async () => {
        for (let count = 0; ; count++) {
          if (count === countBeforeFull) takeAllSpace();
          await log.append(valueAt(log.nextOffset));
        }
      }, isFull);
      await check(log, log.nextOffset);
      await log.truncateBefore(log.nextOffset);
    }
    rmSync(ballast);
    await goOn(log, settings);
  },

  async "keep the buffer"(options) {
    const log = await Log.open(dir, { ...options, durability: "buffer" });
    appendFileSync(ballast, Buffer.alloc(100_000));
    await appendUntilFull(log);
    await check(log, log.nextOffset);
    rmSync(ballast);
    await goOn(log, options);
  },

  async "index with no room"(options) {
    const settings = { ...options, segmentBytes: 64 * 1024 };
    const first = await Log.open(dir, settings);
    for (let turn = 0; turn < 40; turn++) await append(first, 100);
    await first.close();
    // One index must be made again, and the other must grow, with no page left for either.
    const [sealed] = readdirSync(dir).filter((file) => file.endsWith(".index"));
    rmSync(join(dir, sealed));
    takeAllSpace();
    const log = await Log.open(dir, settings);
    await check(log, 4000);
    await appendUntilFull(log);
    await check(log, log.nextOffset);
    rmSync(ballast);
    await goOn(log, settings);
  },

  async "compact with no room"(options) {
    const settings = { ...options, segmentBytes: 4096 };
    const log = await Log.open(dir, settings);
    for (let at = 0; at < 200; at++) await log.append(valueAt(at), { key: `${at % 150}` });
    takeAllSpace();
    await assert.rejects(log.compact(), isFull);
    await check(log, 200);
    rmSync(ballast);
    assert.equal((await log.compact()).removedRecords, 50);
    await log.truncateBefore(50);
    await goOn(log, settings);
  },
};

for (const mapping of mappings) {
  await CASES[name]({ fs: nodeFs({ mapping }), onError: (error) => assert.ok(isFull(error)) });
  for (const path of [dir, ballast]) rmSync(path, { recursive: true, force: true });
}
console.log(`held on ${mappings}`);
