import { setImmediate as nextTurn } from "node:timers/promises";
import { Log, nodeFs, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { intercept } from "../../../tests/files.js";
import { inProcess, inThread } from "./support/elsewhere.js";
import {
  expectError,
  expectFilled,
  fill,
  NEVER_MS,
  openLog,
  range,
  tempDir,
  textAt,
} from "./support/logs.js";

const DIR = "/log";

/** With a clock that stands still, so that only the first write has to notify. */
async function mappedLog(options = {}) {
  vi.useFakeTimers({
    toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"],
  });
  onTestFinished(() => void vi.useRealTimers());
  const disk = new SimulatedDisk();
  const settings = { fs: disk.fs, writes: "mapped", syncIntervalMs: NEVER_MS, ...options };
  return { disk, log: await openLog(DIR, settings) };
}

async function appendEach(log, count) {
  for (const _ of range(0, count)) await log.append(textAt(log.nextOffset));
}

async function passTurns() {
  for (const _ of range(0, 10)) await nextTurn();
}

test("an append is in the kernel when the call returns, and seldom takes a system call", async () => {
  const { disk, log } = await mappedLog();
  expect((await log.stats()).writes).toBe("mapped");
  let notifications = 0;
  const unwatch = disk.fs.watch(DIR, () => notifications++);
  await appendEach(log, 200);
  const last = log.append(textAt(200));
  const killed = disk.clone();
  expect([log.nextOffset, await last]).toEqual([201, 200]);
  await passTurns();
  expect(notifications).toBeLessThan(20);
  await expectFilled(await openLog(DIR, { fs: killed.fs }), range(0, 201));
  unwatch();
  await log.close();
  expect(disk.openHandles).toEqual([]);
});

test("appends that are made together still share blocks", async () => {
  const { log } = await mappedLog();
  await fill(log, 300);
  expect((await log.stats()).sizeBytes).toBeLessThan(300 * 110);
  await expectFilled(log, range(0, 300));
});

test("a follower on another handle finds a write of which it is not notified", async () => {
  const { disk, log } = await mappedLog();
  await appendEach(log, 26);
  const reader = await openLog(DIR, { fs: disk.fs, readOnly: true });
  const seen = [];
  void (async () => {
    for await (const { offset } of reader.records({ from: 26, follow: true })) seen.push(offset);
  })();
  // By now the handle has stopped looking of its own accord.
  for (const waitMs of [0, 2, 8, 32, 128, 512, 1]) {
    vi.advanceTimersByTime(waitMs);
    await passTurns();
  }
  for (const _ of range(0, 2)) {
    await appendEach(log, 1);
    await passTurns();
  }
  expect(seen).toEqual([26]);
  vi.advanceTimersByTime(2);
  await passTurns();
  expect(seen).toEqual([26, 27]);
});

test("on a full disk the append is LOG_IO and leaves no trace, and the log goes on", async () => {
  const { disk, log } = await mappedLog({ onError() {} });
  disk.capacityBytes = disk.usedBytes + 10_000;
  await expectError(appendEach(log, 100), "LOG_IO");
  disk.capacityBytes = Number.POSITIVE_INFINITY;
  await appendEach(log, 10);
  await expectFilled(log, range(0, log.nextOffset));
});

test("appends that are made together with one that fails are not stored behind its gap", async () => {
  const { disk, log } = await mappedLog({ onError() {} });
  disk.capacityBytes = disk.usedBytes + 10_000;
  const calls = ["x".repeat(20_000), "b", "c"].map((value) => log.append(value));
  const retry = calls[0].catch(() => log.append(textAt(0)));
  const outcomes = await Promise.allSettled(calls);
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual(["LOG_IO", "LOG_IO", "LOG_IO"]);
  expect(await retry).toBe(0);
  await expectFilled(log, [0]);
});

test("stats says where writes are plain after all", async () => {
  const writesWith = async (options, dir = DIR) => {
    const log = await openLog(dir, { writes: "mapped", ...options });
    await appendEach(log, 5);
    return (await log.stats()).writes;
  };
  const { fs } = new SimulatedDisk();
  const found = [
    await writesWith({ fs, writes: undefined }, "/default"),
    await writesWith({ fs, durability: "fsync" }, "/fsync"),
    await writesWith({ fs: intercept(fs, {}) }, "/own"),
    await writesWith({ fs: new SimulatedDisk({ mapping: false }).fs }),
    await writesWith({ fs: new SimulatedDisk({ rules: "windows" }).fs }),
    await writesWith({ fs: nodeFs({ mapping: "none" }) }, tempDir()),
    await inThread(async ({ Log, input, send }) => {
      const log = await Log.open(input, { writes: "mapped" });
      const { writes } = await log.stats();
      await log.close();
      send(writes);
    }, tempDir()).next(),
  ];
  expect(found).toEqual(Array(7).fill("plain"));
  await expectError(
    Log.open(DIR, { fs, writes: "mmap" } as object),
    "LOG_INVALID_ARGUMENT",
    /writes/,
  );
});

test("what was acknowledged survives SIGKILL, after a roll too", async ({ skip }) => {
  const dir = tempDir();
  const child = inProcess(async ({ Log, input, send }) => {
    const log = await Log.open(input, { writes: "mapped", segmentBytes: 200_000 });
    send((await log.stats()).writes);
    for (let offset = 0; ; offset++) {
      await log.append(`record ${offset} `.padEnd(100, "."));
      if (offset === 2500) process.kill(process.pid, "SIGKILL");
    }
  }, dir);
  const writes = await child.next();
  await child.exited;
  skip(writes === "plain", "this file system gets no mapped writes");
  expect(await verify(dir)).toMatchObject({ ok: true, tornBytes: 0, segmentCount: 2 });
  await expectFilled(await openLog(dir), range(0, 2501));
});
