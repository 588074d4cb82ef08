import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import zlib from "node:zlib";
import { verify } from "@log/log";
import { SegmentReader } from "@log/segment";
import { SimulatedDisk } from "@log/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { countTurns } from "./load/support.js";
import { inProcess } from "./support/elsewhere.js";
import {
  collect,
  eventually,
  expectFilled,
  NEVER_MS,
  openLog,
  range,
  SEED,
  storesIn,
  tempDir,
  textAt,
  textsOf,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const COMPRESSIONS = "zstdCompressSync" in zlib ? ["deflate", "zstd"] : ["deflate"];
const KiB = 1024;
const COPY = /\.g\d+\.store$/;
const PACKING = { compression: "deflate", syncIntervalMs: NEVER_MS };

/** Like a line of a package manager's log. */
function lineAt(offset) {
  const name = Math.imul(offset >> 2, 0x9e3779b1) >>> 20;
  const state = ["unpacked", "half-configured", "half-installed", "installed"][offset % 4];
  return `2026-03-01 10:15:${10 + ((offset >> 6) % 50)} status ${state} lib${name.toString(36)}:amd64 1.${name}-2`;
}

function noise(sizeBytes) {
  let state = SEED + sizeBytes;
  return Buffer.alloc(sizeBytes).map(() => {
    state = Math.imul(state, 1664525) + 1013904223;
    return state >>> 24;
  });
}

async function trickle(log, count, valueAt = textAt, keyAt = (_offset) => undefined) {
  for (const offset of range(log.nextOffset, log.nextOffset + count)) {
    await log.append(valueAt(offset), { key: keyAt(offset) });
  }
}

/** Seals the active segment, and leaves a gap of one offset. */
function seal(log) {
  return log.skipTo(log.nextOffset + 1);
}

/** A closed log that was written without compression. */
async function earlierLog(write, options = {}) {
  const dir = tempDir();
  const log = await openLog(dir, { fs: quickFs(), ...options });
  await write(log);
  await log.close();
  return dir;
}

/** The messages of `log:repack` from now on. `reach` waits until there are so many. */
function watchRepacks() {
  const messages = [];
  const listener = (message) => messages.push(message);
  subscribe("log:repack", listener);
  onTestFinished(() => void unsubscribe("log:repack", listener));
  return { messages, reach: (count) => eventually(() => expect(messages).toHaveLength(count)) };
}

function storedIn(dir, { file, baseOffset, nextOffset, ...sealed }) {
  const path = join(dir, file.replace(/\.store$/, ""));
  const reader = SegmentReader.openReader(path, { baseOffset, sealed: { ...sealed, nextOffset } });
  const records = [];
  for (let from = baseOffset; from < nextOffset; ) {
    const run = reader.scan(from, nextOffset, { isCopy: true });
    records.push(...run.records);
    from = run.nextOffset;
  }
  reader.release();
  return JSON.stringify(records);
}

/** Waits until `log.packed` has so many segments. */
function untilPacked(dir, count) {
  return eventually(() => {
    const [, json] = readFileSync(join(dir, "log.packed"), "utf8").split("\n");
    expect(JSON.parse(json).segments).toHaveLength(count);
  });
}

test.each(COMPRESSIONS)("single appends end as small as batches, with %s", async (compression) => {
  const lines = range(0, 3000).map(lineAt);
  const batched = await openLog(tempDir(), { compression, fs: quickFs() });
  await batched.appendBatch(lines);
  const goalBytes = (await batched.stats()).sizeBytes;
  const [dir, repacks] = [tempDir(), watchRepacks()];
  const log = await openLog(dir, { compression, fs: quickFs() });
  await trickle(log, lines.length, lineAt);
  const { sizeBytes } = await log.stats();
  expect(sizeBytes).toBeGreaterThan(5 * goalBytes);

  const onLoop = vi.spyOn(zlib, compression === "zstd" ? "zstdCompressSync" : "deflateRawSync");
  const onPool = vi.spyOn(zlib, compression === "zstd" ? "zstdCompress" : "deflateRaw");
  onTestFinished(() => void vi.restoreAllMocks());
  await seal(log);
  await repacks.reach(1);
  const [packed] = (await log.stats()).segments;
  expect(packed.sizeBytes).toBeLessThan(1.2 * goalBytes);
  expect(repacks.messages[0]).toMatchObject({
    baseOffset: 0,
    sizeBytes: packed.sizeBytes,
    freedBytes: sizeBytes - packed.sizeBytes,
  });
  expect([onLoop.mock.calls.length, onPool.mock.calls.length]).toEqual([0, 0]);
  expect(await textsOf(log.records())).toEqual(lines);
  expect(readFileSync(join(dir, "log.manifest"), "utf8")).toMatch(/^@log manifest 1 /);
});

test("an append leaves a small block to be compressed later", async () => {
  const log = await openLog(tempDir(), { ...PACKING, fs: quickFs() });
  await log.append(Buffer.alloc(1000));
  await log.append(Buffer.alloc(2000));
  const { sizeBytes } = await log.stats();
  expect([sizeBytes > 1000, sizeBytes < 2000]).toEqual([true, true]);
});

test("keeps all that is stored, under a follower, and the key index stays good", async () => {
  const options = { keyIndex: true, fs: quickFs() };
  const write = async (log) => {
    for (const at of range(0, 60)) {
      const offset = log.nextOffset + [0, 0, 3, 70_000][at % 4];
      const value = at % 5 === 0 ? undefined : textAt(at).repeat(at % 3);
      const headers = at % 2 ? { at: `${at}` } : undefined;
      const record = { offset, value, key: `${at % 7}`, timestamp: (at * 7919) % 50, headers };
      await log.appendRecords([record], { producer: { id: "p", sequence: at } });
      // Full blocks, which are kept as they are.
      if (at === 30) await log.appendBatch(range(0, 400).map(textAt));
    }
    await log.append(noise(20 * KiB));
  };
  const dir = await earlierLog(write, { ...options, compression: "deflate" });
  await openLog(dir, options).then((log) => seal(log).then(() => log.close()));
  const reader = await openLog(dir, { readOnly: true });
  const [before] = (await reader.stats()).segments;
  const [stored, records] = [storedIn(dir, before), await collect(reader.records())];
  const follower = reader.batches({ follow: true, limit: 10 });

  const repacks = watchRepacks();
  const log = await openLog(dir, { ...options, ...PACKING });
  await repacks.reach(1);
  const [after] = (await log.stats()).segments;
  expect(after).toEqual({ ...before, file: after.file, sizeBytes: after.sizeBytes });
  expect(storedIn(dir, after)).toBe(stored);
  expect(storesIn(dir)).not.toContain(before.file);
  expect((await collect(follower)).flat()).toEqual(records.slice(0, 10));
  expect(records.map(({ offset }) => log.readSync(offset).timestamp)).toEqual(
    records.map(({ timestamp }) => timestamp),
  );
  await log.close();
  expect((await openLog(dir, options)).recovery.rebuiltIndexes).toEqual([]);
});

test("writes nothing for what is packed or will not shrink, and reads it only once", async () => {
  const write = async (log) => {
    await log.appendBatch(range(0, 1000).map(lineAt));
    await seal(log);
    await log.append(noise(30 * KiB));
    await seal(log);
  };
  const dir = await earlierLog(write, PACKING);
  rmSync(join(dir, "log.packed"), { force: true });
  const spy = spyFs();
  const first = await openLog(dir, { ...PACKING, fs: spy.fs });
  await untilPacked(dir, 2);
  expect(spy.count("write", COPY)).toBe(0);
  await first.close();

  // The newest goes first, so the older two have had their turn when the new one is through.
  await openLog(dir, { fs: quickFs() }).then(async (log) => {
    await trickle(log, 20);
    await log.close();
  });
  spy.reset();
  const second = await openLog(dir, { ...PACKING, fs: spy.fs });
  await seal(second);
  await untilPacked(dir, 3);
  await new Promise((resolve) => setTimeout(resolve, 5));
  expect(spy.count("open", /0{20}\.store$|1001\.store$/)).toBe(0);
});

test("full blocks that are kept stay whole while later ones are read", async () => {
  const lines = range(0, 20_000).map(lineAt);
  const dir = await earlierLog(async (log) => {
    await log.appendBatch(lines.slice(0, 18_000));
    await trickle(log, 2000, lineAt);
  }, PACKING);
  const repacks = watchRepacks();
  const log = await openLog(dir, { ...PACKING, fs: quickFs() });
  await seal(log);
  await repacks.reach(1);
  expect(await textsOf(log.records())).toEqual(lines);
});

test("a trial that finds its gain late still gives a whole copy", async () => {
  const values = [...Array(5).fill(noise(1024 * KiB)), Buffer.alloc(1024 * KiB)];
  const dir = await earlierLog((log) => log.appendBatch(values).then(() => seal(log)));
  const repacks = watchRepacks();
  const log = await openLog(dir, { ...PACKING, fs: quickFs() });
  await repacks.reach(1);
  expect(values.every((value, offset) => log.readSync(offset).value.equals(value))).toBe(true);
});

test("compaction need not read a repacked segment to learn what it knew", async () => {
  const write = (log) => trickle(log, 50, textAt, String).then(() => log.compact());
  const [dir, repacks, spy] = [await earlierLog(write), watchRepacks(), spyFs()];
  const log = await openLog(dir, { ...PACKING, fs: spy.fs });
  await repacks.reach(1);
  spy.reset();
  await log.compact();
  expect(spy.count("open", COPY)).toBe(0);
});

test.each([
  ["close", (log) => log.close(), 2],
  ["a trim", (log) => log.truncateBefore(log.nextOffset), 1],
])("%s overtakes a copy, which is then deleted", async (_name, overtake, storeCount) => {
  const dir = await earlierLog((log) => trickle(log, 50).then(() => seal(log)));
  const [spy, repacks] = [spyFs(), watchRepacks()];
  const held = spy.hold("sync", COPY);
  const log = await openLog(dir, { ...PACKING, fs: spy.fs });
  await held.reached;
  const overtaking = overtake(log);
  if (storeCount === 1) await overtaking;
  held.release();
  await overtaking;
  await eventually(() => expect(storesIn(dir)).toHaveLength(storeCount));
  expect([storesIn(dir).filter((name) => COPY.test(name)), repacks.messages]).toEqual([[], []]);
});

test("on a nearly full disk it tells once, takes no room from appends, and later catches up", async () => {
  const [disk, errors, repacks] = [new SimulatedDisk({ seed: SEED }), [], watchRepacks()];
  const options = { fs: disk.fs, segmentBytes: 4 * KiB };
  const earlier = await openLog("/log", options);
  await trickle(earlier, 100);
  await earlier.close();
  const log = await openLog("/log", { ...options, ...PACKING, onError: (one) => errors.push(one) });
  let [probeCount, copyCount] = [0, 0];
  disk.capacityBytes = disk.usedBytes + 3 * KiB;
  disk.onOperation = ({ kind, path }) => {
    if (kind === "create" && path.endsWith("manifest.tmp")) probeCount++;
    if (path.includes(".g")) copyCount++;
  };
  await eventually(() => expect(errors).toHaveLength(1));
  await seal(log);
  const probesBefore = probeCount;
  await eventually(() => expect(probeCount).toBeGreaterThan(probesBefore));
  await trickle(log, 5);
  expect([copyCount, errors.length, errors[0].code]).toEqual([0, 1, "LOG_IO"]);

  disk.capacityBytes = Number.POSITIVE_INFINITY;
  await seal(log);
  await repacks.reach((await log.stats()).segments.length - 1);
});

test("it writes nothing to a disk that says that it is nearly full", async () => {
  const dir = await earlierLog((log) => trickle(log, 50).then(() => seal(log)));
  const [spy, errors, repacks] = [spyFs(), [], watchRepacks()];
  let freeBytes = 1536 * KiB;
  const fs = { ...spy.fs, freeBytes: () => freeBytes };
  const log = await openLog(dir, { ...PACKING, fs, onError: (one) => errors.push(one) });
  spy.reset();
  await eventually(() => expect(errors).toMatchObject([{ cause: { code: "ENOSPC" } }]));
  expect([errors[0].code, spy.count("write", /manifest\.tmp$|\.g\d/)]).toEqual(["LOG_IO", 0]);
  freeBytes *= 2;
  await seal(log);
  await repacks.reach(1);
});

test("a copy that cannot be synced fails no append", async () => {
  const dir = await earlierLog((log) => trickle(log, 50).then(() => seal(log)));
  const [spy, errors] = [spyFs(), []];
  spy.fail("sync", "EIO", COPY);
  const log = await openLog(dir, { ...PACKING, fs: spy.fs, onError: (one) => errors.push(one) });
  await eventually(() => expect(errors).toMatchObject([{ code: "LOG_IO" }]));
  await trickle(log, 1);
  await log.sync();
  await expectFilled(log, [...range(0, 50), 51]);
});

test("a damaged segment is reported, stays as it is, and holds up no other", async () => {
  const dir = await earlierLog(async (log) => {
    for (const _ of range(0, 2)) await trickle(log, 20).then(() => seal(log));
  });
  const path = join(dir, storesIn(dir)[1]);
  const bytes = readFileSync(path).fill(0, 1000, 1010);
  writeFileSync(path, bytes);
  const [errors, repacks] = [[], watchRepacks()];
  await openLog(dir, { ...PACKING, fs: quickFs(), onError: (one) => errors.push(one) });
  await repacks.reach(1);
  expect(errors).toMatchObject([{ code: "LOG_CORRUPT" }]);
  expect(readFileSync(path).equals(bytes)).toBe(true);
});

test("in a busy process a segment takes few turns of the event loop", async () => {
  const values = range(0, 40_000).map(lineAt);
  const dir = await earlierLog((log) => log.appendBatch(values).then(() => seal(log)));
  const repacks = watchRepacks();
  await openLog(dir, { ...PACKING, fs: quickFs() });
  const turns = countTurns();
  // The worker goes on while this thread is blocked. The pool would take two turns for each of 170 blocks.
  while (repacks.messages.length === 0) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    await nextTurn();
  }
  expect(turns()).toBeLessThan(300);
});

test("it keeps no process alive, except for a compaction that waits behind it", async () => {
  const values = range(0, 40_000).map(lineAt);
  const dir = await earlierLog((log) => log.appendBatch(values).then(() => seal(log)));
  const run = (isCompacting) =>
    inProcess(
      async ({ Log, nodeFs, input: { dir, isCompacting }, send, stayAlive }) => {
        const [real, timer] = [nodeFs(), stayAlive()];
        let onRead = () => {};
        const open = (path, ...rest) => {
          if (path.endsWith("00000.store")) queueMicrotask(onRead);
          return real.open(path, ...rest);
        };
        const log = await Log.open(dir, { compression: "deflate", fs: { ...real, open } });
        await new Promise((resolve) => {
          onRead = resolve;
        });
        clearInterval(timer);
        if (isCompacting) await log.compact();
        send("done");
      },
      { dir, isCompacting },
    ).rest();
  expect(await run(false)).toEqual(["done"]);
  expect(storesIn(dir)[0]).not.toMatch(COPY);
  expect(await run(true)).toEqual(["done"]);
  expect(storesIn(dir)[0]).toMatch(COPY);
  expect((await verify(dir)).ok).toBe(true);
});
