import { join } from "node:path";
import { Log } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  expectFilled,
  fill,
  isPending,
  newLog,
  openLog,
  range,
  snapshot,
  tempDir,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const CALLS = {
  append: (log) => log.append("v"),
  appendBatch: (log) => log.appendBatch([]),
  appendRecords: (log) => log.appendRecords([{ value: "v" }]),
  createWriteStream: (log) => log.createWriteStream(),
  read: (log) => log.read(0),
  latest: (log) => log.latest("key"),
  readSync: (log) => log.readSync(0),
  records: (log) => collect(log.records()),
  batches: (log) => collect(log.batches({ follow: true })),
  rawBatches: (log) => collect(log.rawBatches()),
  scan: (log) => log.scan(() => {}),
  offsetAt: (log) => log.offsetAt(0),
  flush: (log) => log.flush(),
  sync: (log) => log.sync(),
  skipTo: (log) => log.skipTo(9),
  truncateBefore: (log) => log.truncateBefore(1),
  compact: (log) => log.compact(),
  backup: (log) => log.backup(join(tempDir(), "copy")),
  stats: (log) => log.stats(),
  consumer: (log) => log.consumer("new"),
  consumers: (log) => log.consumers(),
  deleteConsumer: (log) => log.deleteConsumer("old"),
};

test("the calls tried here are all the methods there are", () => {
  const members = Object.entries(Object.getOwnPropertyDescriptors(Log.prototype));
  const methods = members.filter(([, { value }]) => value).map(([name]) => name);
  expect(methods.sort()).toEqual([...Object.keys(CALLS), "close", "constructor"].sort());
});

test.each([false, true])(
  "every call while closing or closed is LOG_CLOSED (readOnly: %s)",
  async (readOnly) => {
    const { dir, log } = await newLog();
    await fill(log, 3);
    const handle = readOnly ? await openLog(dir, { readOnly }) : log;
    const consumer = await handle.consumer("old");
    const calls = [
      ...Object.values(CALLS),
      () => consumer.commit(1),
      () => collect(consumer.records()),
    ];
    const tryAll = () =>
      Promise.all(calls.map((call) => expectError(() => call(handle), "LOG_CLOSED")));

    await Promise.all([handle.close(), tryAll()]);
    await log.close();
    const before = snapshot(dir);
    await tryAll();
    expect(snapshot(dir)).toEqual(before);
    expect([handle.firstOffset, handle.nextOffset]).toEqual([0, 3]);
    await expectFilled(await openLog(dir), range(0, 3));
  },
);

test.each(Object.keys(CALLS))(
  "%s, called just before close, succeeds or is LOG_CLOSED",
  async (name) => {
    const { dir, log } = await newLog({ fs: quickFs() });
    await fill(log, 3);
    await (await log.consumer("old")).close();
    const call = (async () => CALLS[name](log))().then(
      () => "done",
      (error) => error.code,
    );
    await log.close();
    const closed = snapshot(dir);
    expect(["done", "LOG_CLOSED"]).toContain(await call);
    expect(snapshot(dir)).toEqual(closed);
    const reopened = await openLog(dir, { fs: quickFs() });
    expect(reopened.recovery).toMatchObject({ cutBytes: 0, removedFiles: [] });
    expect((await reopened.consumer("new")).position).toBe(reopened.firstOffset);
  },
);

describe.each(DURABILITIES)("at %s", (durability) => {
  test("close finishes and syncs the appends under way", async () => {
    const { dir, log } = await newLog({ durability, segmentBytes: 1024, fs: quickFs() });
    const appends = range(0, 40).map((offset) => log.append(textAt(offset)));
    await log.close();
    expect(log.durableOffset).toBe(40);
    expect(await Promise.all(appends)).toEqual(range(0, 40));
    await expectFilled(await openLog(dir), range(0, 40));
  });
});

test("a second close waits for the first, and the lock is held until then", async () => {
  const spy = spyFs();
  const { dir, log } = await newLog({ fs: spy.fs });
  const sync = spy.hold("sync");
  await fill(log, 1);
  const closes = [log.close(), log.close()];
  await sync.reached;
  expect(await isPending(Promise.race(closes))).toBe(true);
  await expectError(Log.open(dir), "LOG_LOCKED");
  sync.release();
  await closes[1];
  expect((await openLog(dir)).nextOffset).toBe(1);
});

test.each(["records", "batches"])(
  "%s cut short by close never passes for complete",
  async (method) => {
    const { log } = await newLog({ segmentBytes: 1024, fs: quickFs() });
    await fill(log, 30);
    const iterator = log[method]();
    await iterator.next();
    await log.close();
    await expectError(iterator.next(), "LOG_CLOSED");
  },
);

test("await using closes a log and a consumer", async () => {
  const dir = tempDir();
  {
    await using log = await Log.open(dir, { durability: "buffer" });
    await fill(log, 2);
    {
      await using consumer = await log.consumer("c");
      await consumer.commit(1);
    }
    expect((await log.consumer("c")).position).toBe(1);
  }
  await expectFilled(await openLog(dir), [0, 1]);
});
