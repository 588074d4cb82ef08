import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { eventually, fill, newLog, openLog, range, tempDir } from "../support/logs.js";
import { spyFs } from "../support/spy-fs.js";
import { countTurns, heldTimers, steppedClock } from "./support.js";

const COUNT = 200;
const CONSUMER = /\.consumer$/;
const HELD_BACK = { segmentBytes: 1024, retention: { maxBytes: 1, keepUnconsumed: true } };

async function logWithConsumers(options = {}) {
  const spy = spyFs();
  const listed = [];
  const fs = { ...spy.fs, list: (path) => listed.push(path) && spy.fs.list(path) };
  const { dir, log } = await newLog({ ...options, fs });
  listed.length = 0;
  const consumers = await Promise.all(range(0, COUNT).map((at) => log.consumer(`c${at}`)));
  return { dir, log, spy, fs, listed, consumers };
}

test("opening a consumer does not list the others", async () => {
  expect((await logWithConsumers()).listed).toEqual([]);
});

test("commits made together reach the disk a few at a time", async () => {
  const { log, spy, consumers } = await logWithConsumers();
  await fill(log, 1);
  await log.sync();
  spy.reset();
  const held = spy.hold("sync", CONSUMER);
  const commits = Promise.all(consumers.map((consumer) => consumer.commit(1)));
  await eventually(() => expect(spy.count("sync", CONSUMER)).toBe(16));
  for (let turn = 0; turn < 20; turn++) await nextTurn();
  expect(spy.count("sync", CONSUMER)).toBe(16);
  held.release();
  await commits;
});

test.each([
  ["consumers", ({ log }) => log.consumers()],
  ["backup", ({ log }) => log.backup(join(tempDir(), "copy"))],
  ["close", ({ log }) => log.close()],
  ["open", ({ dir, log, fs }) => log.close().then(() => openLog(dir, { fs }))],
])("%s goes through them in slices", async (_name, work) => {
  const opened = await logWithConsumers();
  steppedClock(0.25);
  const turns = countTurns();
  await work(opened);
  expect(turns()).toBeGreaterThan(COUNT / 5);
});

describe("keepUnconsumed", () => {
  test("reads one file a second while one consumer holds everything back", async () => {
    const pass = heldTimers();
    const { log, spy, listed, consumers } = await logWithConsumers(HELD_BACK);
    await fill(log, 30);
    await Promise.all(consumers.slice(1).map((consumer) => consumer.commit(30)));
    await eventually(async () => {
      spy.reset();
      listed.length = 0;
      await pass(1000);
      expect([spy.count("open", /./), listed]).toEqual([1, []]);
    });
    expect(log.firstOffset).toBe(0);
    await consumers[0].commit(30);
    await eventually(async () => {
      await pass(1000);
      expect(log.firstOffset).toBeGreaterThan(20);
    });
  });

  test("does not pass a consumer that is made while it goes through the others", async () => {
    const pass = heldTimers();
    const { log, spy, listed, consumers } = await logWithConsumers(HELD_BACK);
    await fill(log, 30);
    await Promise.all(consumers.slice(1).map((consumer) => consumer.commit(30)));
    await pass(0);
    await consumers[0].commit(30);
    // Each file takes a slice to itself, so the search outlasts the making of a consumer.
    steppedClock(2);
    const rename = spy.hold("rename", CONSUMER);
    const opening = log.consumer("late");
    await rename.reached;
    listed.length = 0;
    await pass(1000);
    expect(listed).toHaveLength(1);
    rename.release();
    expect((await opening).position).toBe(0);
    await log.close();
    expect(log.firstOffset).toBe(0);
  });
});
