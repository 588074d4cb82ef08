// Faults that have cost the users of other logs their records, each staged by itself.
import { readFully, writeFully } from "@log/fs";
import { Log, repair, utf8, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";
import { collect, SEED } from "../../../../tests/support.js";

const DIR = "/log";
const STORE = `${DIR}/${"0".repeat(20)}.store`;
const DURABILITIES = ["buffer", "flush", "fsync"];

function open(disk, options) {
  return Log.open(DIR, { fs: disk.fs, codec: utf8(), syncIntervalMs: 2 ** 30, ...options });
}

async function valuesOf(log) {
  return (await collect(log.records())).map(({ value }) => value);
}

/** Reopens the log, and checks that it is sound. */
async function valuesOn(disk) {
  const log = await open(disk);
  const values = await valuesOf(log);
  await log.close();
  expect((await verify(DIR, { fs: disk.fs })).damage).toEqual([]);
  return values;
}

function* powerLosses(disk, count = 20) {
  for (let at = 0; at < count; at++) {
    const copy = disk.clone(SEED + at);
    copy.powerLoss();
    yield copy;
  }
}

/** The next operations of `kind` get `faults`, one each. */
function failNext(disk, kind, ...faults) {
  disk.onOperation = (operation) => (operation.kind === kind ? faults.shift() : undefined);
}

async function editStore(disk, edit) {
  const file = disk.fs.open(STORE, "write");
  edit(file);
  await file.sync();
  file.close();
}

test("pages after a lost one never come back, even once new records fill the hole", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  let log = await open(disk);
  await log.append("synced");
  await log.sync();
  const syncedBytes = disk.fs.stat(STORE).sizeBytes;
  for (let at = 0; at < 12; at++) await log.append("old ".repeat(256));
  disk.kill();
  await editStore(disk, (file) => writeFully(file, Buffer.alloc(4096 - syncedBytes), syncedBytes));
  disk.powerLoss();

  log = await open(disk);
  expect(await valuesOf(log)).toEqual(["synced"]);
  // Of the same size, so that each ends just where an old one began.
  for (let at = 0; at < 6; at++) {
    await log.append("new ".repeat(256));
    for (const copy of [disk.clone(), ...powerLosses(disk, 5)]) {
      const [first, ...rest] = await valuesOn(copy);
      expect(first).toBe("synced");
      expect(rest.length).toBeLessThanOrEqual(at + 1);
      expect(rest.filter((value) => !value.startsWith("new"))).toEqual([]);
    }
  }
});

test("at fsync, an append that rolls resolves after its file and directory are synced", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const log = await open(disk, { durability: "fsync", segmentBytes: 1024 });
  const values = ["a".repeat(700), "b".repeat(700)];
  await log.append(values[0]);
  const calls = [];
  disk.onOperation = ({ kind, path }) => void calls.push(`${kind} ${path}`);
  await log.append(values[1]);

  const rolled = `${DIR}/${"1".padStart(20, "0")}.store`;
  const lastRename = calls.findLastIndex((call) => call.startsWith("rename"));
  expect(calls).toEqual(expect.arrayContaining([`open ${rolled}`, `write ${rolled}`]));
  expect(calls.lastIndexOf(`syncDirectory ${DIR}`)).toBeGreaterThan(lastRename);
  expect(calls.lastIndexOf(`sync ${rolled}`)).toBeGreaterThan(calls.lastIndexOf(`write ${rolled}`));
  for (const copy of powerLosses(disk)) expect(await valuesOn(copy)).toEqual(values);
});

describe.each(DURABILITIES)("at %s", (durability) => {
  test("every record comes back when each read and write moves 1 to 7 bytes", async () => {
    const disk = new SimulatedDisk({ seed: SEED, mapping: false });
    let calls = 0;
    const stingy = (move) => (bytes, start, length, position) =>
      move(bytes, start, Math.min(length, 1 + (calls++ % 7)), position);
    const fs = {
      ...disk.fs,
      open(...args) {
        const file = disk.fs.open(...args);
        const [read, write] = [file.read.bind(file), file.write.bind(file)];
        return Object.assign(file, { read: stingy(read), write: stingy(write) });
      },
    };
    const values = Array.from({ length: 30 }, (_, at) => `${at} `.repeat(at));
    let log = await open(disk, { fs, durability, segmentBytes: 1024 });
    for (const value of values.slice(0, 20)) await log.append(value);
    await log.appendBatch(values.slice(20));
    await log.close();
    log = await open(disk, { fs });
    expect(await valuesOf(log)).toEqual(values);
    expect(values.map((_, offset) => log.readSync(offset).value)).toEqual(values);
    await log.close();
    expect(calls).toBeGreaterThan(1000);
  });

  test("a write that fills the disk halfway leaves no trace, and the log goes on", async () => {
    const disk = new SimulatedDisk({ seed: SEED });
    const log = await open(disk, { durability, bufferBytes: 1024 });
    await log.append("before");
    await log.sync();
    disk.capacityBytes = disk.usedBytes + 3000;
    await expect(log.appendBatch(Array(6).fill("failed".repeat(170)))).rejects.toMatchObject({
      code: "LOG_IO",
      cause: { code: "ENOSPC" },
    });
    for (const copy of [disk.clone(), ...powerLosses(disk)]) {
      copy.capacityBytes = Infinity;
      expect(await valuesOn(copy)).toEqual(["before"]);
    }
    disk.capacityBytes = Infinity;
    expect(await log.append("after")).toBe(1);
    await log.close();
    for (const copy of powerLosses(disk)) expect(await valuesOn(copy)).toEqual(["before", "after"]);
  });

  test("trimming every record never lowers nextOffset, wherever the crash", async () => {
    const disk = new SimulatedDisk({ seed: SEED });
    const log = await open(disk, { durability, segmentBytes: 1024 });
    for (let at = 0; at < 5; at++) await log.append("x".repeat(300));
    await log.sync();
    const crashes = [];
    disk.onOperation = () => void crashes.push(disk.clone(), ...powerLosses(disk, 3));
    await log.truncateBefore(5);
    disk.onOperation = undefined;

    const firstOffsets = new Set();
    for (const copy of [...crashes, ...powerLosses(disk)]) {
      const reopened = await open(copy);
      firstOffsets.add(reopened.firstOffset);
      expect(await reopened.append("next")).toBe(5);
      await reopened.close();
    }
    expect([...firstOffsets]).toEqual([0, 5]);
  });

  test("a failed fsync stops writes, and the reopen does not trust the cache", async () => {
    for (let seed = SEED; seed < SEED + 10; seed++) {
      const disk = new SimulatedDisk({ seed });
      let log = await open(disk, { durability });
      const follower = collect(log.records({ follow: true })).catch((error) => error.code);
      failNext(disk, "sync", "EIO");
      const outcomes = await Promise.allSettled([log.append("x".repeat(3000)), log.sync()]);
      expect(outcomes[1].reason.code).toBe("LOG_FAILED");
      expect(await follower).toBe("LOG_FAILED");
      await expect(log.append("refused")).rejects.toMatchObject({ code: "LOG_FAILED" });
      await log.close().catch((error) => expect(error.code).toBe("LOG_FAILED"));

      log = await open(disk);
      expect(log.durableOffset).toBe(1);
      disk.powerLoss();
      expect(await valuesOn(disk), `seed ${seed}`).toEqual(["x".repeat(3000)]);
    }
  });
});

test("a mark that is written halfway costs neither the header nor a record", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const errors = [];
  const log = await open(disk, { onError: (error) => errors.push(error.code) });
  await log.append("one");
  failNext(disk, "write", "short", "EIO");
  await log.sync();
  await log.append("two");
  await log.sync();
  expect(errors).toEqual(["LOG_IO"]);
  for (const copy of powerLosses(disk, 100)) expect(await valuesOn(copy)).toEqual(["one", "two"]);
});

describe("a consumer that has committed past an unsynced tail", () => {
  async function commitAll(disk, readOnly) {
    const log = await open(disk);
    await log.append("synced");
    await log.sync();
    const synced = Buffer.alloc(disk.fs.stat(STORE).sizeBytes);
    await editStore(disk, (file) => readFully(file, synced, 0));
    await log.appendBatch(["tail", "tail"]);
    const consumer = await (readOnly ? await open(disk, { readOnly }) : log).consumer("reader");
    await consumer.commit(3);
    return synced;
  }

  async function expectNewRecordAt(log, offset) {
    const consumer = await log.consumer("reader");
    const next = consumer.records({ follow: true }).next();
    await log.append("new");
    expect((await next).value).toMatchObject({ offset, value: "new" });
    await log.close();
  }

  test.each([false, true])("has made that tail durable (readOnly: %s)", async (readOnly) => {
    const disk = new SimulatedDisk({ seed: SEED });
    await commitAll(disk, readOnly);
    for (const copy of powerLosses(disk)) await expectNewRecordAt(await open(copy), 3);
  });

  test("neither hangs nor skips if the disk loses the tail all the same", async () => {
    const disk = new SimulatedDisk({ seed: SEED });
    const synced = await commitAll(disk, false);
    disk.powerLoss();
    await editStore(disk, (file) => {
      file.truncate(0);
      writeFully(file, synced, 0);
    });
    const log = await open(disk);
    expect(log.recovery.rewoundConsumers).toEqual(["reader"]);
    await expectNewRecordAt(log, 1);
  });
});

test("keepUnconsumed trims nothing on the word of a commit that is not on disk", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const options = { segmentBytes: 1024, retention: { maxBytes: 1500, keepUnconsumed: true } };
  // Once it is killed, its retention can only complain.
  const log = await open(disk, { ...options, onError() {} });
  const consumer = await log.consumer("reader");
  for (let at = 0; at < 4; at++) await log.append("x".repeat(700));
  disk.onOperation = ({ kind, path }) => {
    if (kind === "sync" && path.endsWith(".consumer")) disk.kill();
  };
  await expect(consumer.commit(3)).rejects.toThrow();
  disk.onOperation = undefined;

  await open(disk, options);
  for (const copy of powerLosses(disk)) {
    const reopened = await open(copy);
    expect((await reopened.consumers())[0].position).toBeGreaterThanOrEqual(reopened.firstOffset);
  }
});

test("a read-only handle does not call durable what the writer's failed fsync dropped", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const log = await open(disk);
  await log.append("x".repeat(30_000));
  const reader = await open(disk, { readOnly: true });
  failNext(disk, "sync", "EIO");
  await expect(log.sync()).rejects.toMatchObject({ code: "LOG_FAILED" });
  for (const _ of ["first try", "second try"]) {
    await expect(collect(reader.records({ durable: true }))).rejects.toMatchObject({
      code: "LOG_FAILED",
    });
  }
  expect(reader.durableOffset).toBe(0);
  await reader.close();
});

test("a repair that rebuilds the manifest syncs the stores that a killed repair left", async () => {
  const disk = new SimulatedDisk({ seed: SEED, sectorBytes: 64 });
  const log = await open(disk, { segmentBytes: 1024 });
  for (let at = 0; at < 6; at++) await log.append(`${at}`.repeat(200));
  await log.close();
  await editStore(disk, (file) => writeFully(file, Buffer.from("scar"), 500));
  disk.fs.removeSync(`${DIR}/log.manifest`);
  const kills = [];
  disk.onOperation = ({ kind, path }) => {
    if (kind === "sync" && path.endsWith(".g1.store")) kills.push(disk.clone());
  };
  await repair(DIR, { fs: disk.fs });
  disk.onOperation = undefined;
  const values = await valuesOn(disk);

  expect(kills.length).toBeGreaterThan(0);
  for (const killed of kills) {
    await repair(DIR, { fs: killed.fs });
    for (const copy of powerLosses(killed)) expect(await valuesOn(copy)).toEqual(values);
  }
});
