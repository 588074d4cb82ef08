import { chmodSync, cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Log, nodeFs } from "@log/log";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { inProcess, PLACES } from "./support/elsewhere.js";
import {
  collect,
  expectError,
  expectFilled,
  fill,
  IS_WINDOWS,
  isPending,
  NEVER_MS,
  newLog,
  openLog,
  range,
  snapshot,
  tempDir,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });

test("where there is no log it is LOG_NOT_FOUND, and makes none", async () => {
  const empty = tempDir();
  await expectError(Log.open(empty, { readOnly: true }), "LOG_NOT_FOUND");
  await expectError(Log.open(join(empty, "log"), { readOnly: true }), "LOG_NOT_FOUND");
  expect(readdirSync(empty)).toEqual([]);
});

test("it refuses writes, and changes no file even to rebuild an index or apply retention", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 30);
  await log.close();
  rmSync(join(dir, `${"0".repeat(20)}.index`));
  const before = snapshot(dir);

  const reader = await openLog(dir, { readOnly: true, retention: { maxBytes: 1 } });
  const writes = [
    () => reader.append("v"),
    () => reader.appendBatch(["v"]),
    () => reader.appendRecords([{ value: "v" }]),
    () => reader.createWriteStream(),
    () => reader.flush(),
    () => reader.sync(),
    () => reader.truncateBefore(1),
    () => reader.compact(),
  ];
  for (const write of writes) await expectError(write, "LOG_READ_ONLY");
  await expectFilled(reader, range(0, 30));
  await reader.stats();
  await reader.close();
  expect(snapshot(dir)).toEqual(before);
});

test("each kind of call sees at once what the writer has done", async () => {
  const { dir, log } = await newLog(options());
  const reader = await openLog(dir, { readOnly: true });
  const looks = [
    () => reader.nextOffset,
    () => reader.readSync(log.nextOffset - 1).offset + 1,
    async () => (await reader.read(log.nextOffset - 1)).offset + 1,
    async () => (await reader.records({ reverse: true }).next()).value.offset + 1,
    async () => (await reader.stats()).nextOffset,
    () => reader.offsetAt(Number.POSITIVE_INFINITY),
  ];
  for (const look of looks) {
    await fill(log, 10);
    expect(await look()).toBe(log.nextOffset);
  }
});

test("an offset that the writer has trimmed or compacted away no longer reads", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 30, () => "key");
  const reader = await openLog(dir, { readOnly: true });
  await expectFilled(reader, range(0, 30));
  await log.truncateBefore(1);
  await expectError(reader.read(0), "LOG_OUT_OF_RANGE");
  await log.compact();
  await expectError(() => reader.readSync(1), "LOG_COMPACTED");
});

test("it never sees part of a batch, however the write is cut up", async () => {
  const seen = new Set();
  let reader;
  const inner = quickFs();
  const open = (path, mode) => {
    const file = inner.open(path, mode);
    const write = file.write.bind(file);
    file.write = (source, start, length, position) => {
      const count = write(source, start, Math.min(length, 97), position);
      const isReadable = (offset) => {
        try {
          return reader.readSync(offset).offset === offset;
        } catch (error) {
          if (error.code !== "LOG_OUT_OF_RANGE") throw error;
          return false;
        }
      };
      if (reader) seen.add([0, 39, 40, 79].filter(isReadable).join());
      return count;
    };
    return file;
  };
  const { dir, log } = await newLog({ fs: { ...inner, open } });
  reader = await openLog(dir, { readOnly: true });
  await Promise.all([0, 40].map((from) => log.appendBatch(range(from, from + 40).map(textAt))));
  reader = undefined;
  expect([...seen]).toEqual(["", "0,39", "0,39,40,79"]);
});

test("a reader overtaken by a trim is LOG_OUT_OF_RANGE, and has skipped nothing", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 60);
  const records = (await openLog(dir, { readOnly: true })).records({ follow: true });
  const seen = [(await records.next()).value.offset];
  await log.truncateBefore(50);
  await expectError(async () => {
    for await (const { offset } of records) seen.push(offset);
  }, "LOG_OUT_OF_RANGE");
  expect(seen).toEqual(range(0, seen.length));
});

test("it notices when another log takes the place of its own", async () => {
  const { dir, log } = await newLog();
  await fill(log, 2);
  await log.close();
  const reader = await openLog(dir, { readOnly: true });
  rmSync(dir, { recursive: true });
  await fill(await openLog(dir), 5);
  await expectError(collect(reader.records({ from: 2 })), "LOG_NOT_FOUND", /Another log/);
});

describe("a waiting follower", () => {
  async function waitingFollower(inner) {
    const { dir, log } = await newLog(options());
    // Polls now come only when the test says.
    vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
    onTestFinished(() => vi.useRealTimers());
    const spy = spyFs(inner);
    const reader = await openLog(dir, { readOnly: true, fs: spy.fs });
    const next = reader.records({ follow: true }).next();
    expect(await isPending(next)).toBe(true);
    return { log, spy, next };
  }

  test("makes no call while nothing happens, and is woken by notification", async () => {
    const { log, spy, next } = await waitingFollower(nodeFs());
    spy.reset();
    expect(await isPending(next)).toBe(true);
    expect(spy.calls).toEqual([]);
    await fill(log, 1);
    expect((await next).value.offset).toBe(0);
  });

  test("falls back on a slow poll where there are no notifications", async () => {
    const { log, next } = await waitingFollower({ ...nodeFs(), watch: () => () => {} });
    await fill(log, 1);
    vi.advanceTimersByTime(200);
    expect(await isPending(next)).toBe(true);
    vi.advanceTimersByTime(2000);
    expect((await next).value.offset).toBe(0);
  });
});

describe.each(Object.entries(PLACES))("in another %s", (_place, run) => {
  /** Tells of each batch that it reads: its offsets, or -1 for a record with the wrong contents. */
  async function follow({ Log, input, send, textAt }) {
    const log = await Log.open(input, { readOnly: true });
    send("open");
    for await (const batch of log.batches({ from: 0, follow: true })) {
      send(batch.map(({ offset, value }) => (`${value}` === textAt(offset) ? offset : -1)));
    }
  }

  async function startFollower(dir) {
    const follower = run(follow, dir);
    await follower.next();
    const seen = [];
    return async (end) => {
      while (!seen.includes(end - 1) && !seen.includes(-1)) seen.push(...(await follower.next()));
      return seen;
    };
  }

  test("followers keep up through rolls, trims and compactions", async () => {
    const { dir, log } = await newLog(options());
    const followers = await Promise.all([startFollower(dir), startFollower(dir)]);
    const keyAt = (offset) => (offset % 2 === 0 ? "even" : undefined);
    for (const round of range(0, 5)) {
      await fill(log, 40, keyAt);
      await Promise.all([log.compact(), log.truncateBefore(round * 40)]);
      for (const readUpTo of followers) await readUpTo(log.nextOffset);
    }
    for (const readUpTo of followers) {
      const seen = await readUpTo(200);
      expect(seen).toEqual([...new Set(seen)].sort((a, b) => a - b));
      expect(seen.filter((offset) => offset % 2 !== 0)).toEqual(
        range(0, 100).map((n) => 2 * n + 1),
      );
    }
  });

  test("a follower sees each record once through the writer's crashes and restarts", async () => {
    const { dir, log } = await newLog();
    await log.close();
    const readUpTo = await startFollower(dir);
    for (const _crash of range(0, 2)) {
      const writer = inProcess(async ({ Log, input, send, textAt }) => {
        const log = await Log.open(input, { segmentBytes: 16_384 });
        for (let count = 1; ; count++) {
          await log.appendBatch(Array.from({ length: 20 }, (_, at) => textAt(log.nextOffset + at)));
          if (count === 20) send("busy");
          await new Promise((resolve) => setTimeout(resolve));
        }
      }, dir);
      await writer.next();
      await writer.kill();
    }
    const last = await openLog(dir);
    expect(last.nextOffset % 20).toBe(0);
    await fill(last, 1);
    expect(await readUpTo(last.nextOffset)).toEqual(range(0, last.nextOffset));
  });
});

// Windows has no modes with which to protect a directory.
test.skipIf(IS_WINDOWS)(
  "it reads a write-protected copy of a log that was never closed",
  async () => {
    const { dir, log } = await newLog(options());
    await fill(log, 30);
    await (await log.consumer("c")).commit(3);
    await fill(log, 2);
    const copy = tempDir();
    cpSync(dir, copy, {
      recursive: true,
      filter: (path) => !path.endsWith(`${"0".repeat(20)}.index`),
    });
    const paths = [copy, ...readdirSync(copy, { recursive: true }).map((name) => join(copy, name))];
    for (const path of paths) chmodSync(path, 0o555);
    try {
      const child = inProcess(
        async ({ Log, input: { dir, copy }, send }) => {
          // Root ignores permissions, and another user may be unable to reach the native modules, so load
          // them first.
          (await Log.open(dir, { readOnly: true })).readSync(1);
          if (process.getuid() === 0) process.setuid(65534);
          const log = await Log.open(copy, {
            readOnly: true,
            onError: (error) => send(error.message),
          });
          const texts = [];
          for await (const { offset } of log.records()) texts.push(`${log.readSync(offset).value}`);
          send(texts);
          send((await log.stats()).consumers);
          await log.close();
          await Log.open(copy).catch((error) => send([error.code, error.cause.code]));
        },
        { dir, copy },
      );
      expect(await child.rest()).toEqual([
        range(0, 32).map(textAt),
        [{ name: "c", position: 3, lag: 29 }],
        ["LOG_IO", "EACCES"],
      ]);
    } finally {
      for (const path of paths) chmodSync(path, 0o755);
    }
  },
);
