// What a handle that is not the holder can do, while the holder stays.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { json, Log, verify } from "@log/log";
import { SharedLog } from "@log/shared";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { collect, tempDir } from "../../../tests/support.js";
import { code, failure, open, outcomesOf, pair, range, testFs, valuesOf } from "./support.js";

describe("appends", () => {
  test("of every kind are stored as a plain log stores them", async () => {
    const { client, holder } = await pair({ keyIndex: true });
    const plain = await Log.open(tempDir(), { keyIndex: true, codec: json() });
    expect([holder.isHolder, client.isHolder]).toEqual([true, false]);
    const script = (log) => [
      log.append("é\ud800", { key: "k", timestamp: -5, headers: { a: "\0\n" } }),
      log.append(undefined, { key: Buffer.from([255, 0]), timestamp: 1 }),
      log.appendBatch([]),
      log.appendRecords([
        { value: "", key: "", timestamp: 2, expectedKeyOffset: null },
        { value: "far", timestamp: 3, offset: 10 },
      ]),
      log.append("late", { expectedOffset: 3 }),
      log.append("next", { expectedOffset: 11, timestamp: 4 }),
      log.appendRecords([{ value: "back", offset: 4 }]),
      log.appendBatch([], { key: "k", expectedKeyOffset: 7 }),
      log.appendBatch([], { producer: { id: "p", sequence: 0 } }),
    ];
    const expected = await outcomesOf(script(plain));
    expect(await outcomesOf(script(client))).toEqual(expected);
    const facts = async (log) =>
      (await collect(log.rawBatches())).flat().map(({ value, ...rest }) => rest);
    expect(await facts(client)).toEqual(await facts(plain));
    expect(await valuesOf(client)).toEqual(["é\ufffd", undefined, "", "far", "next"]);
    const scanned = [];
    await client.scan((cursor) => scanned.push(cursor.record()), { from: 1 });
    expect(scanned).toEqual(await collect(client.records({ from: 1 })));
    await plain.close();
  });

  test("can be read as soon as they are acknowledged, at any durability", async () => {
    const { client, holder } = await pair({
      durability: "buffer",
      keyIndex: true,
      segmentBytes: 1024,
    });
    for (const [at, log] of range(0, 60).map((at) => [at, at % 2 ? holder : client])) {
      const value = `${at}`.padEnd(100);
      expect(await log.append(value, { key: "k" })).toBe(at);
      expect(log.nextOffset).toBe(at + 1);
      expect(log.readSync(at).value).toBe(value);
      expect((await log.latest("k")).offset).toBe(at);
    }
  });

  test("are in each handle's own codec, and within its own limit", async () => {
    const { client, holder } = await pair(
      { maxRecordBytes: 4 },
      { codec: json(), maxRecordBytes: 20 },
    );
    await client.append({ long: true });
    expect((await holder.read(0)).value).toBe('{"long":true}');
    await expect(client.append("x".repeat(20))).rejects.toMatchObject(code("LOG_TOO_LARGE"));
    for (const log of [holder, client]) {
      const tooMany = log.appendBatch(new Array(1_000_001));
      await expect(tooMany).rejects.toMatchObject(code("LOG_TOO_LARGE", /1000000/));
    }
  });

  test("larger than a group, or a socket's buffer, arrive whole and in order", async () => {
    const { client } = await pair({ codec: undefined });
    const large = Buffer.alloc(5 << 20, "abcdefg");
    expect(await Promise.all(["a", large, "b"].map((one) => client.append(one)))).toEqual([
      0, 1, 2,
    ]);
    expect((await client.read(1)).value.equals(large)).toBe(true);
  });

  test("of a thousand callers share their syncs, with conditions and producers too", async () => {
    const { client, disk } = await pair({ keyIndex: true }, { durability: "fsync" });
    await client.append("first");
    const optionsOf = [
      () => ({}),
      (at) => ({ key: `k${at}`, expectedKeyOffset: null }),
      (at) => ({ producer: { id: `p${at}`, sequence: 0 } }),
    ];
    for (const options of optionsOf) {
      const [start, syncs] = [client.nextOffset, disk.syncs];
      const offsets = await Promise.all(range(0, 1000).map((at) => client.append("", options(at))));
      expect(offsets).toEqual(range(start, start + 1000));
      expect(disk.syncs - syncs).toBeLessThanOrEqual(2);
    }
  });

  test("of several clients share each slow sync", async () => {
    const { dir, client, disk } = await pair({ durability: "fsync" });
    const clients = [client, await open(dir), await open(dir)];
    const appendAll = (count) =>
      Promise.all(
        clients.map(async (log) => {
          for (const _ of range(0, count)) await log.append("");
        }),
      );
    disk.onSync = () => sleep(40);
    await appendAll(4);
    const syncs = disk.syncs;
    await appendAll(12);
    // In two parties they would take 24.
    expect(disk.syncs - syncs).toBeLessThan(21);
  });

  test("leave little for the next holder to recover", async () => {
    const { dir, client } = await pair({ syncIntervalMs: 60_000 });
    for (const _ of range(0, 20))
      await client.appendBatch(range(0, 8).map(() => "x".repeat(65_536)));
    const snapshot = () =>
      /"producers":\{"offset":(\d+)/.exec(readFileSync(join(dir, "log.manifest"), "utf8"));
    await vi.waitUntil(() => Math.min(client.durableOffset, snapshot()[1]) >= 64, {
      timeout: 20_000,
    });
  });

  test("are synced first if their caller asks for that, whatever the holder's level", async () => {
    const { dir, client, disk } = await pair({ syncIntervalMs: 60_000 }, { durability: "fsync" });
    const hasty = await open(dir);
    await hasty.append("first");
    const sync = disk.holdSyncs();
    const onStored = vi.fn();
    const careful = client.append("careful").then(onStored);
    await sync.reached;
    await hasty.append("hasty");
    expect(onStored).not.toHaveBeenCalled();
    sync.release();
    await careful;
    expect(client.durableOffset).toBeGreaterThanOrEqual(2);
  });

  test("that a full disk refuses are LOG_IO with its cause, and later ones go on", async () => {
    const { client, disk } = await pair({ onError() {} });
    await client.append("before");
    disk.onWrite = () => {
      throw failure("write", "ENOSPC");
    };
    const refused = client.append("refused");
    await expect(refused).rejects.toMatchObject({ code: "LOG_IO", cause: { code: "ENOSPC" } });
    disk.onWrite = () => {};
    expect(await client.append("after")).toBe(1);
  });

  test("past the handle's maxPendingBytes are LOG_BUSY, and a stream waits instead", async () => {
    const { client } = await pair({}, { maxPendingBytes: 4096 });
    const value = "x".repeat(1000);
    const calls = range(0, 4).map(() => client.append(value));
    expect(client.pendingBytes).toBeGreaterThan(2000);
    expect(await outcomesOf(calls)).toEqual([0, 1, "LOG_BUSY", "LOG_BUSY"]);
    await pipeline(Readable.from(range(0, 50).map(() => value)), client.createWriteStream());
    expect([client.nextOffset, client.pendingBytes]).toEqual([52, 0]);
  });

  test("wait for room under the holder's maxPendingBytes", async () => {
    const { client, holder, disk } = await pair({ durability: "fsync", maxPendingBytes: 1000 }, {});
    await client.append("first");
    const sync = disk.holdSyncs();
    const own = holder.append("x".repeat(900));
    const waiting = client.append("y".repeat(900));
    await sync.reached;
    await client.stats();
    setTimeout(sync.release, 20);
    expect(await Promise.all([own, waiting])).toEqual([1, 2]);
  });
});

describe("conditions", () => {
  test("that fail take none of their neighbours along, and keep their order", async () => {
    const { client, holder, disk } = await pair({ keyIndex: true, durability: "fsync" });
    await holder.appendRecords(range(0, 50).map((at) => ({ key: `k${2 * at}`, value: "old" })));
    const syncs = disk.syncs;
    const outcomes = await outcomesOf(
      range(0, 100).map((at) => client.append("new", { key: `k${at}`, expectedKeyOffset: null })),
    );
    expect(outcomes).toEqual(range(0, 100).map((at) => (at % 2 ? 50 + (at >> 1) : "LOG_CONFLICT")));
    expect(disk.syncs - syncs).toBeLessThanOrEqual(3);
  });

  test("see the handle's earlier calls, under either spelling of a key", async () => {
    const { client } = await pair({ keyIndex: true });
    const calls = [
      client.append("a", { key: "é", expectedKeyOffset: null }),
      client.append("b", { key: Buffer.from("é"), expectedKeyOffset: null }),
      client.append("c", { key: "é" }),
      client.append("d", { key: "é", expectedKeyOffset: 1 }),
    ];
    expect(await outcomesOf(calls)).toEqual([0, "LOG_CONFLICT", 1, 2]);
  });

  test("need the holder to have the key index", async () => {
    const { client } = await pair({}, { keyIndex: true });
    const conditional = client.append("a", { key: "k", expectedKeyOffset: null });
    const plain = client.append("b");
    await expect(conditional).rejects.toMatchObject(
      code("LOG_INVALID_ARGUMENT", /keyIndex.*every process/),
    );
    expect(await plain).toBe(0);
  });
});

describe("producers", () => {
  test("of the user's are answered from any handle", async () => {
    const { client, holder } = await pair();
    const send = (log, sequence) => log.append(`${sequence}`, { producer: { id: "p", sequence } });
    expect(await Promise.all(range(0, 20).map((at) => send(client, at)))).toEqual(range(0, 20));
    const calls = [send(holder, 19), send(client, 18), send(client, 21), send(client, 20)];
    expect(await outcomesOf(calls)).toEqual([19, 18, "LOG_CONFLICT", 20]);
  });

  test("of a handle that the log has forgotten begin anew", async () => {
    const { client, holder } = await pair();
    await client.append("before");
    const strangers = range(0, 10_001).map((at) => ({ id: `${at}`, sequence: 0 }));
    await Promise.all(strangers.map((producer) => holder.append("", { producer })));
    // A trim renews the log's snapshot of its producers, which leaves out the oldest.
    await holder.truncateBefore(holder.nextOffset);
    await client.append("after");
    expect(await valuesOf(client)).toEqual(["after"]);
  });
});

describe("chores", () => {
  test("come after the handle's appends, and show at once", async () => {
    const { dir, client } = await pair({ segmentBytes: 1024, syncIntervalMs: 60_000 });
    for (const at of range(0, 40)) void client.append(`${at}`.padEnd(100), { key: `k${at % 4}` });
    await client.sync();
    expect(client.durableOffset).toBe(40);
    await client.truncateBefore(10);
    await expect(client.read(9)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
    const fractions = [];
    const report = await client.compact({ onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(report.removedRecords).toBeGreaterThanOrEqual(26);
    expect(fractions.at(-1)).toBe(1);
    await expect(client.read(20)).rejects.toMatchObject(code("LOG_COMPACTED"));
    await client.skipTo(100);
    expect(await client.stats()).toMatchObject({ firstOffset: 10, nextOffset: 100 });
    await expect(client.truncateBefore(101)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
    await expect(client.compact({ memory: 1 })).rejects.toMatchObject(code("LOG_INVALID_ARGUMENT"));

    const copy = join(tempDir(), "copy");
    void client.append("last");
    expect(await client.backup(copy)).toMatchObject({ nextOffset: 101 });
    for (const path of [dir, copy]) expect((await verify(path)).ok).toBe(true);
  });

  test("a compaction stops at a signal or a close, and holds up no append", async () => {
    const { dir, client, disk } = await pair();
    const other = await open(dir);
    await client.appendBatch(["a", "b"], { key: "k" });
    const sync = disk.holdSyncs();
    const controller = new AbortController();
    const signalled = client.compact({ signal: controller.signal });
    const closed = expect(other.compact()).rejects.toMatchObject(code("LOG_CLOSED"));
    await sync.reached;
    controller.abort(new Error("enough"));
    await expect(signalled).rejects.toThrow("enough");
    await other.close();
    await closed;
    const appended = client.append("c");
    await client.stats();
    setTimeout(sync.release, 20);
    expect(await appended).toBe(2);
    expect(await client.compact()).toMatchObject({ removedRecords: 1 });
  });

  test("a thousand syncs at once are two requests to the holder", async () => {
    const { client } = await pair({ syncIntervalMs: 60_000 });
    const sync = vi.spyOn(Log.prototype, "sync");
    onTestFinished(() => sync.mockRestore());
    await Promise.all(range(0, 1000).map(() => client.append("a").then(() => client.sync())));
    expect([client.durableOffset, sync.mock.calls.length]).toEqual([1000, 2]);
  });
});

describe("a handle", () => {
  test("that is not the holder writes none of the log's files", async () => {
    const own = testFs();
    const { client } = await pair({ keyIndex: true }, { keyIndex: true, fs: own.fs });
    await client.appendRecords(range(0, 1000).map((at) => ({ key: `${at}`, value: "" })));
    expect((await client.latest("7")).offset).toBe(7);
    await client.close();
    expect([...own.written]).toEqual([]);
  });

  test("syncs its appends when it closes, and still knows where the log ended", async () => {
    const { client, holder } = await pair({ syncIntervalMs: 60_000 });
    void client.append("a");
    await client.close();
    expect([holder.durableOffset, client.nextOffset, client.durableOffset]).toEqual([1, 1, 1]);
    void holder.append("b");
    await holder.close();
    expect([holder.nextOffset, holder.durableOffset]).toEqual([2, 2]);
    for (const call of ["sync", "flush", "compact", "stats"]) {
      await expect(client[call]()).rejects.toMatchObject(code("LOG_CLOSED"));
    }
  });

  test("may be read-only, and then never holds the log", async () => {
    const { dir, holder, client } = await pair({}, { readOnly: true });
    await holder.append("a");
    await holder.close();
    expect(await valuesOf(client)).toEqual(["a"]);
    await expect(client.append("b")).rejects.toMatchObject(code("LOG_READ_ONLY"));
    await expect(client.truncateBefore(1)).rejects.toMatchObject(code("LOG_READ_ONLY"));
    await (await Log.open(dir)).close();
  });

  test("is refused bad options, and another log's id", async () => {
    const { dir } = await pair({ id: "one" });
    for (const options of [null, { holderTimeoutMs: 0 }, { holderTimeout: 1 }, { durability: 1 }]) {
      await expect(SharedLog.open(dir, options)).rejects.toMatchObject(
        code("LOG_INVALID_ARGUMENT"),
      );
    }
    await expect(SharedLog.open(dir, { id: "two" })).rejects.toMatchObject(code("LOG_CONFLICT"));
  });
});

test("a holder that makes mapped writes says so, and a client reads them", async () => {
  const alone = await Log.open(tempDir(), { writes: "mapped" });
  const { writes } = await alone.stats();
  await alone.close();
  const { client, holder } = await pair({ writes: "mapped", fs: undefined });
  const values = range(0, 100).map(String);
  for (const value of values) await holder.append(value);
  expect([(await holder.stats()).writes, (await client.stats()).writes]).toEqual([writes, "plain"]);
  expect(await valuesOf(client)).toEqual(values);
});
