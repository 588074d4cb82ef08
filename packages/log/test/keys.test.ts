import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { json } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import {
  collect,
  eventually,
  expectError,
  fill,
  isPending,
  newLog,
  offsetsOf,
  openLog,
  range,
  snapshot,
  tempDir,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const keyAt = (offset) => (offset % 5 === 4 ? undefined : `key ${offset % 7}`);
const offsetsWith = (key, from, to) => range(from, to).filter((offset) => keyAt(offset) === key);
const keyFilesIn = (dir) => readdirSync(dir).filter((name) => name.endsWith(".keys"));

describe.each([
  ["a writer with an index", { keyIndex: true }],
  ["a writer without", {}],
  ["a read-only handle with an index", { keyIndex: true, readOnly: true }],
  [
    "a read-only handle with an index, whose writer has none",
    { keyIndex: true, readOnly: true },
    false,
  ],
  ["a read-only handle without", { readOnly: true }],
])("%s", (_name, options, writerHasIndex = options.keyIndex) => {
  async function scene(count, more = {}) {
    const common = { segmentBytes: 32_768, fs: quickFs(), ...more };
    const { dir, log: writer } = await newLog({ ...common, keyIndex: writerHasIndex });
    const log = options.readOnly ? await openLog(dir, { ...common, ...options }) : writer;
    await fill(writer, count, keyAt);
    return { writer, log };
  }

  test("finds a key's records in a range, both ways, up to a limit", async () => {
    const { log } = await scene(1500);
    const key = "key 3";
    const all = offsetsWith(key, 0, 1500);
    expect(await offsetsOf(log.records({ key }))).toEqual(all);
    expect(await offsetsOf(log.records({ key: Buffer.from(key), reverse: true }))).toEqual(
      all.toReversed(),
    );
    const part = { key, from: 10, to: 1403 };
    expect(await offsetsOf(log.records(part))).toEqual(offsetsWith(key, 10, 1403));
    expect(await offsetsOf(log.records({ ...part, limit: 2 }))).toEqual([10, 17]);
    expect(await offsetsOf(log.records({ ...part, reverse: true, limit: 1 }))).toEqual([1396]);
    expect(await offsetsOf(log.records({ key, limit: 0 }))).toEqual([]);
    expect(await collect(log.batches({ key: "key" }))).toEqual([]);
    expect((await log.latest(key)).offset).toBe(all.at(-1));
  });

  test("latest gives a tombstone, decodes, and tells the empty key from none", async () => {
    const { writer, log } = await scene(0, { codec: json() });
    await writer.append({ n: 1 });
    expect(await log.latest("")).toBeUndefined();
    await writer.append({ n: 2 }, { key: "" });
    await writer.append({ n: 3 }, { key: "é" });
    await writer.append(undefined, { key: Buffer.from("é") });
    expect(await log.latest("")).toMatchObject({ offset: 1, value: { n: 2 } });
    expect(await log.latest("é")).toMatchObject({ offset: 3, value: undefined });
    expect(await offsetsOf(log.records({ key: "" }))).toEqual([1]);
  });

  test("sees trims and compactions", async () => {
    const { writer, log } = await scene(700);
    await writer.append("only", { key: "once" });
    await writer.append(undefined, { key: "key 1" });
    await log.latest("key 1");
    await writer.truncateBefore(300);
    expect(await offsetsOf(log.records({ key: "key 3" }))).toEqual(offsetsWith("key 3", 300, 700));
    await expectError(collect(log.records({ key: "key 3", from: 299 })), "LOG_OUT_OF_RANGE");
    await writer.compact({ tombstoneGraceMs: 0 });
    expect(await offsetsOf(log.records({ key: "key 3" }))).toEqual([696]);
    expect(await log.latest("key 1")).toBeUndefined();
    await writer.truncateBefore(701);
    expect(await log.latest("once")).toBeUndefined();
  });

  test.each([false, true])(
    "a trim that overtakes a search is an error, reverse %s",
    async (reverse) => {
      const { writer, log } = await scene(1500);
      const batches = log.batches({ key: "key 3", reverse });
      await batches.next();
      await writer.truncateBefore(1000);
      await eventually(() => expect(log.firstOffset).toBe(1000));
      await expectError(collect(batches), "LOG_OUT_OF_RANGE");
    },
  );

  test("follows a key from the past into the future, through bursts", async () => {
    const { writer, log } = await scene(100);
    const expected = offsetsWith("key 3", 0, 4200);
    const followed = offsetsOf(log.records({ key: "key 3", follow: true, limit: expected.length }));
    for (const count of [1, 10, 3000, 1, 88]) await fill(writer, count, keyAt);
    await writer.appendRecords(range(3200, 4300).map((at) => ({ key: keyAt(at), value: "v" })));
    expect(await followed).toEqual(expected);
  });

  test("a follower ends at its to, though its key never comes", async () => {
    const { writer, log } = await scene(10);
    const followed = collect(log.records({ key: "rare", follow: true, from: 15, to: 20 }));
    await fill(writer, 9, (offset) => (offset < 15 ? "rare" : undefined));
    expect(await isPending(followed)).toBe(true);
    await fill(writer, 2, (offset) => (offset === 20 ? "rare" : undefined));
    expect(await followed).toEqual([]);
  });

  test("a sleeping follower is not overtaken by the trim of others' records", async () => {
    const { writer, log } = await scene(0);
    const quiet = log.records({ key: "quiet", follow: true }).next();
    const busy = collect(log.records({ key: "busy", follow: true, limit: 200 }));
    await fill(writer, 200, () => "busy");
    await busy;
    await writer.truncateBefore(200);
    await writer.append("at last", { key: "quiet" });
    expect((await quiet).value.offset).toBe(200);
  });

  test("a follower ends with a signal, a return or a close", async () => {
    const { log } = await scene(10);
    const abort = new AbortController();
    const follow = (more) => log.records({ key: "rare", follow: true, ...more });
    const [aborted, returned] = [follow({ signal: abort.signal }).next(), follow()];
    const waiting = [returned.next(), follow().next()];
    const limited = follow({ limit: 1 }).next();
    expect(await isPending(Promise.race([aborted, limited, ...waiting]))).toBe(true);
    abort.abort(new Error("enough"));
    await expect(aborted).rejects.toThrow("enough");
    await returned.return();
    await Promise.all([expectError(limited, "LOG_CLOSED"), log.close()]);
    expect((await Promise.all(waiting)).map(({ done }) => done)).toEqual([true, true]);
  });
});

test("limit works without a key, over gaps, in reverse, following and for a consumer", async () => {
  const { log } = await newLog();
  await log.appendRecords([0, 1, 5e8, 9e8, 9e8 + 1].map((offset) => ({ value: "v", offset })));
  expect(await offsetsOf(log.records({ limit: 3 }))).toEqual([0, 1, 5e8]);
  expect(await offsetsOf(log.records({ limit: 3, reverse: true }))).toEqual([9e8 + 1, 9e8, 5e8]);
  expect(await offsetsOf(log.records({ limit: 9 }))).toHaveLength(5);
  const followed = offsetsOf(log.records({ from: 9e8 + 1, follow: true, limit: 2 }));
  await log.appendBatch(["a", "b"], { key: "k" });
  expect(await followed).toEqual([9e8 + 1, 9e8 + 2]);
  const consumer = await log.consumer("c");
  expect(await offsetsOf(consumer.records({ key: "k", limit: 1 }))).toEqual([9e8 + 2]);
});

test("bad arguments are refused", async () => {
  const { log } = await newLog();
  for (const key of [7, null, undefined])
    await expectError(log.latest(key), "LOG_INVALID_ARGUMENT", /key/);
  for (const options of [{ key: 7 }, { limit: -1 }, { limit: 1.5 }, { limit: "1" }]) {
    await expectError(collect(log.records(options)), "LOG_INVALID_ARGUMENT");
  }
  await expectError(openLog(tempDir(), { keyIndex: "yes" }), "LOG_INVALID_ARGUMENT", /keyIndex/);
});

test("a follower of a key keeps the process alive, and only until it ends", async () => {
  const child = inProcess(async ({ Log, input, send }) => {
    const log = await Log.open(input);
    setTimeout(() => log.append("late", { key: "k" }), 50).unref();
    for await (const { offset } of log.records({ key: "k", follow: true })) {
      send(offset);
      break;
    }
    const signal = AbortSignal.timeout(20);
    await log
      .records({ key: "other", follow: true, signal })
      .next()
      .catch(({ name }) => send(name));
  }, tempDir());
  expect([await child.next(), await child.next()]).toEqual([0, "TimeoutError"]);
  expect(await child.exited).toMatchObject({ code: 0, stderr: "" });
});

describe("the index's files", () => {
  async function closedLog() {
    const { dir, log } = await newLog({ keyIndex: true, segmentBytes: 8192, fs: quickFs() });
    await fill(log, 500, keyAt);
    await log.close();
    return dir;
  }

  test("are not made unasked, nor by a read-only handle, nor in a backup", async () => {
    const { dir, log } = await newLog();
    await fill(log, 20, keyAt);
    await log.close();
    const before = snapshot(dir);
    const reader = await openLog(dir, { readOnly: true, keyIndex: true });
    expect((await reader.latest("key 1")).offset).toBe(15);
    await reader.close();
    expect([keyFilesIn(dir), snapshot(dir)]).toEqual([[], before]);
    const indexed = await openLog(await closedLog(), { keyIndex: true });
    const copy = join(tempDir(), "copy");
    await indexed.backup(copy);
    expect(keyFilesIn(copy)).toEqual([]);
  });

  test("are reported when rebuilt, and counted in stats", async () => {
    const dir = await closedLog();
    const plainBytes = (await (await openLog(dir, { readOnly: true })).stats()).indexBytes;
    const log = await openLog(dir, { keyIndex: true });
    expect((await log.stats()).indexBytes - plainBytes).toBe(400 * 12.8);
    await log.compact();
    await log.close();
    const reopened = await openLog(dir, { keyIndex: true });
    expect([log.recovery.rebuiltIndexes, reopened.recovery.rebuiltIndexes]).toEqual([[], []]);
    await reopened.close();
    rmSync(join(dir, "log.keys"));
    expect((await openLog(dir, { keyIndex: true })).recovery.rebuiltIndexes).toEqual(["log.keys"]);
  });

  test("are not believed beside an older copy that went another way", async () => {
    const [dir, other] = [await closedLog(), tempDir()];
    cpSync(dir, other, { recursive: true });
    for (const [path, key] of [
      [dir, "here"],
      [other, "there"],
    ]) {
      const log = await openLog(path, { keyIndex: true });
      await log.appendRecords([{ key, value: "v", timestamp: 1 }]);
      await log.close();
    }
    for (const name of keyFilesIn(other)) cpSync(join(other, name), join(dir, name));
    for (const readOnly of [true, false]) {
      const log = await openLog(dir, { keyIndex: true, readOnly });
      expect([(await log.latest("here")).offset, await log.latest("there")]).toEqual([
        500,
        undefined,
      ]);
    }
  });

  test("that are damaged cost a report and a rebuild", async () => {
    const dir = await closedLog();
    const path = join(dir, keyFilesIn(dir).sort()[0]);
    writeFileSync(path, readFileSync(path).fill(0));
    const errors = [];
    const log = await openLog(dir, { keyIndex: true, onError: (error) => errors.push(error) });
    expect(await offsetsOf(log.records({ key: "key 3" }))).toEqual(offsetsWith("key 3", 0, 500));
    await log.close();
    expect(errors).toMatchObject([
      { code: "LOG_IO", message: expect.stringMatching(/is rebuilt/) },
    ]);
    expect((await (await openLog(dir, { keyIndex: true })).latest("key 3")).offset).toBe(493);
  });
});
