import { mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Log, verify } from "@log/log";
import { SharedLog } from "@log/shared";
import { describe, expect, test, vi } from "vitest";
import { collect, IS_WINDOWS, tempDir } from "../../../tests/support.js";
import {
  code,
  elsewhere,
  holderElsewhere,
  open,
  outcomesOf,
  pair,
  range,
  testFs,
  valuesOf,
} from "./support.js";

const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 5 });

test("of many that open a new log together, one holds it", async () => {
  const dir = join(tempDir(), "new");
  const logs = await Promise.all(range(0, 20).map(() => open(dir)));
  expect(logs.filter(({ isHolder }) => isHolder)).toHaveLength(1);
  const offsets = await Promise.all(logs.map((log) => log.append("")));
  expect(offsets.sort((a, b) => a - b)).toEqual(range(0, 20));
  await Promise.all(logs.map((log) => log.close()));
  expect(readdirSync(dir).filter((name) => /socket|proof/.test(name))).toEqual([]);
});

test("an idle handle takes over, and its followers and consumers go on", async () => {
  const { holder, client } = await pair();
  const follower = collect(client.records({ follow: true, to: 2 }));
  const consumer = await client.consumer("c");
  await holder.append("a");
  await holder.close();
  await until(() => client.isHolder);
  await client.append("b");
  await consumer.commit(2);
  expect((await follower).map(({ value }) => value)).toEqual(["a", "b"]);
});

test.each(["process", "thread"])(
  "appends in flight finish, once and in order, when the holder's %s is killed",
  async (place) => {
    const dir = tempDir();
    const other = await holderElsewhere(place, dir, { segmentBytes: 16_384 });
    const logs = [await open(dir), await open(dir, { durability: "fsync" })];
    const write = async (log, name) => {
      const calls = [];
      for (const at of range(0, 2000)) {
        calls.push(log.append(`${name} ${at}`));
        if (at === 500 && name === 0) void other.kill();
        if (at % 10 === 0) await (calls.at(-30) ?? calls[0]);
      }
      return Promise.all(calls);
    };
    const offsets = await Promise.all(logs.map(write));
    await until(() => logs.some(({ isHolder }) => isHolder));
    const stored = await valuesOf(logs[0]);
    expect(stored).toHaveLength(4000);
    offsets.forEach((own, name) => {
      expect(own.map((offset) => stored[offset])).toEqual(own.map((_, at) => `${name} ${at}`));
      expect(own).toEqual([...own].sort((a, b) => a - b));
    });
    expect((await verify(dir)).ok).toBe(true);
  },
);

describe("a group that is stored, and whose holder fails before it answers", () => {
  async function inDoubt(options) {
    const onError = vi.fn();
    const { dir, holder, client, disk } = await pair(
      { durability: "fsync", keyIndex: true, onError },
      { keyIndex: true },
    );
    await client.append("first");
    const sync = disk.holdSyncs();
    const calls = outcomesOf(options.map((one, at) => client.append(`${at}`, one)));
    await sync.reached;
    return { dir, holder, client, sync, calls, onError };
  }

  test.each([
    ["plain", [{}, {}]],
    ["conditional", ["a", "b"].map((key) => ({ key, expectedKeyOffset: null }))],
    ["alone", [{ expectedOffset: 1 }, { expectedOffset: 2 }]],
    ["separate", [0, 1].map((sequence) => ({ producer: { id: "p", sequence } }))],
  ])("is answered by the next: %s", async (_, options) => {
    const { holder, client, sync, calls, onError } = await inDoubt(options);
    const later = client.append("later");
    const own = outcomesOf([holder.append("own")]);
    sync.fail();
    expect([...(await calls), await later, ...(await own)]).toEqual([1, 2, 3, "LOG_FAILED"]);
    expect(onError).toHaveBeenCalledWith(expect.objectContaining({ code: "LOG_FAILED" }));
    await holder.append("again");
    expect(await valuesOf(client)).toEqual(["first", "0", "1", "later", "again"]);
  });
});

describe("a group that is resent after much else was stored", () => {
  /** The holder fails with the calls stored. A plain log does `work` before anybody takes over. */
  async function resendAfter(makeCalls, work, clientOptions = {}) {
    let isBarred = false;
    const disks = [testFs(), testFs()];
    const [holderFs, clientFs] = disks.map(({ fs }) => ({
      ...fs,
      lock: (path) => (isBarred ? undefined : fs.lock(path)),
    }));
    const dir = tempDir();
    const common = { lockTimeoutMs: Number.POSITIVE_INFINITY, onError() {} };
    const holder = await open(dir, {
      ...common,
      fs: holderFs,
      durability: "fsync",
      keyIndex: true,
    });
    const client = await open(dir, { ...common, fs: clientFs, ...clientOptions });
    const sync = disks[0].holdSyncs();
    const calls = outcomesOf(makeCalls(client));
    await sync.reached;
    isBarred = true;
    sync.fail();
    const plain = await Log.open(dir, { lockTimeoutMs: 20_000 });
    await holder.close().catch(() => {});
    await work(plain, client);
    // A trim renews the log's snapshot of its producers, which leaves out what it may forget.
    await plain.truncateBefore(plain.nextOffset);
    await plain.close();
    isBarred = false;
    return { outcomes: await calls, client };
  }
  const flood = (log, count, producerOf) =>
    Promise.all(range(0, count).map((at) => log.append("", { producer: producerOf(at) })));

  test("is still answered, however many calls its producer had waiting", async () => {
    const { outcomes } = await resendAfter(
      (log) => range(0, 12).map((sequence) => log.append("", { producer: { id: "p", sequence } })),
      (log) => flood(log, 17_000, (sequence) => ({ id: "other", sequence })),
    );
    expect(outcomes).toEqual([...range(0, 8), ...range(17_008, 17_012)]);
  });

  test("is still answered by a holder that could not have judged it", async () => {
    const { outcomes, client } = await resendAfter(
      (log) => [log.append("a", { key: "k", expectedKeyOffset: null })],
      () => {},
    );
    expect([...outcomes, await client.append("b")]).toEqual([0, 1]);
  });

  test("does not store a call that was refused, after a later one that was not", async () => {
    const options = (id, more) => ({ producer: { id, sequence: 0 }, ...more });
    const { outcomes } = await resendAfter(
      (log) => [
        log.append("a", options("a", { expectedOffset: 1 })),
        log.append("b", options("b")),
      ],
      () => {},
    );
    expect(outcomes).toEqual(["LOG_CONFLICT", 0]);
  });

  test("takes along all that waited behind it, though the writer counts them as larger", async () => {
    let waiting = [];
    const { outcomes } = await resendAfter(
      (log) => [log.append("a")],
      (_, client) => {
        waiting = range(0, 17).map(() => client.append("b", { key: "k" }));
      },
      { maxPendingBytes: 10_000 },
    );
    expect([...outcomes, ...(await outcomesOf(waiting))]).toEqual(range(0, 18));
  });

  test("is LOG_IO, and not stored twice, if its producer may be forgotten", async () => {
    const { outcomes, client } = await resendAfter(
      (log) => [log.append("once")],
      (log) => flood(log, 10_000, (at) => ({ id: `${at}`, sequence: 0 })),
    );
    expect(outcomes).toEqual(["LOG_IO"]);
    expect(await client.append("next")).toBe(10_001);
  });
});

describe("a holder that is stuck", () => {
  test("fails the others' calls, which say whether they may be stored, and keeps their order", async () => {
    const { client, disk } = await pair({ durability: "fsync" }, { holderTimeoutMs: 500 });
    await client.append("first");
    const sync = disk.holdSyncs();
    const sent = client.append("sent");
    await sync.reached;
    await Promise.all([
      expect(sent).rejects.toMatchObject(code("LOG_IO", /500 ms.*may have been stored/)),
      expect(client.append("queued")).rejects.toMatchObject(code("LOG_BUSY", /was not stored/)),
      expect(
        pipeline(Readable.from(range(0, 64).map(String)), client.createWriteStream()),
      ).rejects.toMatchObject({
        code: "LOG_BUSY",
        cause: { code: "ETIMEDOUT" },
      }),
      ...[client.sync(), client.skipTo(2), client.compact()].map((chore) =>
        expect(chore).rejects.toMatchObject(code("LOG_IO", /may have been done/)),
      ),
    ]);
    expect([client.isHolder, client.pendingBytes]).toEqual([false, 0]);
    const later = client.append("later");
    sync.release();
    expect(await later).toBe(2);
    expect(await valuesOf(client)).toEqual(["first", "sent", "later"]);
  });

  test.skipIf(IS_WINDOWS)("by SIGSTOP is replaced only once it is dead", async () => {
    const dir = tempDir();
    const other = await holderElsewhere("process", dir);
    const client = await open(dir, { holderTimeoutMs: 500 });
    const leaver = await open(dir, { holderTimeoutMs: 500 });
    await leaver.append("first");
    other.signal("SIGSTOP");
    await Promise.all([
      expect(client.append("lost")).rejects.toMatchObject(code("LOG_IO", /stopped/)),
      expect(open(dir, { holderTimeoutMs: 50 })).rejects.toMatchObject(code("LOG_BUSY", /stopped/)),
      leaver.close(),
    ]);
    expect(client.isHolder).toBe(false);
    await other.kill();
    await client.append("later");
    expect(await valuesOf(client)).toEqual(["first", "later"]);
  });

  test("is not blamed for a pause of the caller's own process", async () => {
    const dir = tempDir();
    await holderElsewhere("process", dir);
    const client = await open(dir, { holderTimeoutMs: 500 });
    await client.append("first");
    const appended = client.append("second");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
    expect(await appended).toBe(1);
  });
});

test("a handle whose own open outlasts holderTimeoutMs can still find the next holder", async () => {
  const disk = testFs();
  const sync = disk.holdSyncs();
  const dir = tempDir();
  await (await open(dir)).close();
  setTimeout(sync.release, 1300);
  const log = await open(dir, { fs: disk.fs, holderTimeoutMs: 1000, onError() {} });
  await log.append("a");
  const failing = disk.holdSyncs();
  void failing.reached.then(failing.fail);
  await expect(log.sync()).rejects.toMatchObject(code("LOG_FAILED"));
  await until(() => log.isHolder);
});

describe("a plain Log", () => {
  test("that holds the lock is LOG_LOCKED, unless lockTimeoutMs outlasts it", async () => {
    const dir = tempDir();
    const plain = await Log.open(dir);
    const patient = open(dir, { lockTimeoutMs: Number.POSITIVE_INFINITY });
    await expect(SharedLog.open(dir, { holderTimeoutMs: 200 })).rejects.toMatchObject(
      code("LOG_LOCKED", /plain Log/),
    );
    await plain.close();
    expect((await patient).isHolder).toBe(true);
    await expect(Log.open(dir)).rejects.toMatchObject(code("LOG_LOCKED"));
  });

  test("that wins a takeover fails the others' appends only while it lasts", async () => {
    let isTaken = false;
    const { fs } = testFs();
    const lock = (path) => (isTaken ? undefined : fs.lock(path));
    const { dir, holder, client } = await pair({}, { fs: { ...fs, lock } });
    isTaken = true;
    await holder.close();
    const plain = await Log.open(dir);
    isTaken = false;
    await expect(client.append("a")).rejects.toMatchObject(code("LOG_LOCKED", /plain.*not stored/));
    await plain.close();
    expect(await client.append("b")).toBe(0);
  });
});

test.skipIf(IS_WINDOWS).each([
  ["deleted", (dir) => rmSync(dir, { recursive: true })],
  ["moved", (dir) => renameSync(dir, `${dir}.old`)],
])("no handle makes a new log in the place of one that was %s", async (_, remove) => {
  const dir = join(tempDir(), "log");
  const holder = await open(dir, { onError() {} });
  const client = await open(dir);
  remove(dir);
  mkdirSync(dir);
  await holder.close().catch(() => {});
  await expect(client.append("a")).rejects.toThrow(/replaced|no log/);
  expect(readdirSync(dir)).toEqual([]);
});

test("an open handle keeps no process alive, and an append under way does", async () => {
  const { dir, holder } = await pair();
  const program = async ({ SharedLog, input }) => {
    process.disconnect();
    void (await SharedLog.open(input)).append("unawaited");
  };
  const alone = tempDir();
  const others = [elsewhere("process", program, dir), elsewhere("process", program, alone)];
  expect(await Promise.all(others.map(({ exited }) => exited))).toEqual([0, 0]);
  expect(await valuesOf(holder)).toEqual(["unawaited"]);
  expect(await valuesOf(await open(alone))).toEqual(["unawaited"]);
});
