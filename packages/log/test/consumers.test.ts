import { readdirSync } from "node:fs";
import { join } from "node:path";
import { json } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import {
  collect,
  expectError,
  fill,
  isPending,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  tempDir,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

describe.each([
  ["the writer's handle", false],
  ["a read-only handle", true],
])("on %s", (_name, readOnly) => {
  async function handles() {
    const spy = spyFs();
    const options = { fs: spy.fs, syncIntervalMs: NEVER_MS };
    const { dir, log } = await newLog(options);
    const handle = readOnly ? await openLog(dir, { ...options, readOnly }) : log;
    await fill(log, 10);
    return { dir, log, handle, spy };
  }

  test("a consumer starts at the first offset, and gets again what it has not committed", async () => {
    const { dir, log, handle } = await handles();
    await log.truncateBefore(2);
    const consumer = await handle.consumer("mailer");
    expect(await offsetsOf(consumer.records())).toEqual(range(2, 10));
    expect([consumer.name, consumer.position]).toEqual(["mailer", 2]);
    await consumer.commit(6);
    expect(await offsetsOf(consumer.records({ to: 8 }))).toEqual([6, 7]);
    expect(await offsetsOf(consumer.records({ from: 3, to: 5 }))).toEqual([3, 4]);
    await Promise.all([handle.close(), log.close()]);

    const resumed = await (await openLog(dir, { readOnly })).consumer("mailer");
    expect(await offsetsOf((await collect(resumed.batches())).flat())).toEqual(range(6, 10));
  });

  test("commits apply in the order of the calls, may go back, and never pass the end", async () => {
    const { handle } = await handles();
    const consumer = await handle.consumer("c");
    const commits = [10, 3, 8, 4].map((next) => consumer.commit(next));
    await expectError(consumer.commit(11), "LOG_OUT_OF_RANGE");
    await consumer.close();
    await Promise.all(commits);
    expect((await handle.consumer("c")).position).toBe(4);
  });

  test("a position is not written until the records below it are on disk", async () => {
    const { handle, spy } = await handles();
    const consumer = await handle.consumer("c");
    const sync = spy.hold("sync");
    spy.reset();
    const commit = consumer.commit(10);
    await sync.reached;
    expect(await isPending(commit)).toBe(true);
    expect([consumer.position, spy.count("write", /\.consumer$/)]).toEqual([0, 0]);
    sync.release();
    await commit;
    expect([handle.durableOffset, spy.count("sync", /\.consumer$/)]).toEqual([10, 1]);
  });

  test("a failed commit leaves the position, and can be tried again", async () => {
    const { handle, spy } = await handles();
    const consumer = await handle.consumer("c");
    const mend = spy.fail("write", "EIO", /\.consumer$/);
    await expectError(consumer.commit(5), "LOG_IO");
    expect(consumer.position).toBe(0);
    mend();
    await consumer.commit(5);
    expect(await handle.consumers()).toMatchObject([{ position: 5 }]);
  });

  test("a name has one live holder, and a second close does not free the next one's", async () => {
    const { log, handle } = await handles();
    const first = await handle.consumer("c");
    await expectError(log.consumer("c"), "LOG_LOCKED", /"c"/);
    await expectError(log.deleteConsumer("c"), "LOG_LOCKED");
    await first.close();
    await log.consumer("c");
    await first.close();
    await expectError(handle.consumer("c"), "LOG_LOCKED");
  });

  test("closing a consumer ends its follower and its calls, and leaves the log open", async () => {
    const { handle } = await handles();
    const consumer = await handle.consumer("c");
    const following = collect(consumer.records({ from: 10, follow: true }));
    const scan = consumer.records();
    await scan.next();
    await consumer.close();
    expect(await following).toEqual([]);
    for (const call of [
      () => scan.next(),
      () => consumer.commit(1),
      () => collect(consumer.batches()),
    ]) {
      await expectError(call, "LOG_CLOSED", /consumer "c"/);
    }
    expect((await handle.read(0)).offset).toBe(0);
  });

  test("consumers are listed with their lag, and deleted", async () => {
    const { log, handle } = await handles();
    for (const [name, position] of [
      ["b", 4],
      ["a", 10],
    ]) {
      await using consumer = await handle.consumer(name);
      await consumer.commit(position);
    }
    await fill(log, 1);
    const listed = [
      { name: "a", position: 10, lag: 1 },
      { name: "b", position: 4, lag: 7 },
    ];
    expect([await handle.consumers(), (await log.stats()).consumers]).toEqual([listed, listed]);
    expect([await handle.deleteConsumer("a"), await handle.deleteConsumer("a")]).toEqual([
      true,
      false,
    ]);
    expect(await log.consumers()).toEqual([listed[1]]);
    expect((await handle.consumer("a")).position).toBe(0);
  });
});

test("any string is a name of its own, and none leaves the log's directory", async () => {
  const parent = tempDir();
  const log = await openLog(join(parent, "log"), { fs: quickFs() });
  const names = ["", ".", "..", "../../out", "/a/b", "a", "A", "a\0", "CON", "__proto__", '\n"\\'];
  names.push("é", "e\u0301", "\ud800", "\ud801", "n".repeat(5000));
  await fill(log, names.length);
  await Promise.all(names.map(async (name, at) => (await log.consumer(name)).commit(at)));
  const positions = (await log.consumers()).map(({ name, position }) => [name, position]);
  expect(new Map(positions)).toEqual(new Map(names.map((name, at) => [name, at])));
  expect(readdirSync(parent)).toEqual(["log"]);
});

test("a consumer decodes with its handle's codec, and steps over what was compacted", async () => {
  const { log } = await newLog({ codec: json() });
  const consumer = await log.consumer("c");
  for (const count of [1, 2, 3]) await log.append({ count }, { key: "key" });
  await consumer.commit(1);
  await log.compact();
  expect(await collect(consumer.records())).toMatchObject([{ offset: 2, value: { count: 3 } }]);
});

test("a killed holder frees the name, and leaves its last commit", async () => {
  const { dir, log } = await newLog();
  await fill(log, 10);
  const holder = inProcess(async ({ Log, input, send }) => {
    const consumer = await (await Log.open(input, { readOnly: true })).consumer("c");
    for await (const { offset } of consumer.records({ follow: true })) {
      if (offset < 7) await consumer.commit(offset + 1);
      if (offset === 9) send("handled all");
    }
  }, dir);
  await holder.next();
  await expectError(log.consumer("c"), "LOG_LOCKED");
  await holder.kill();
  expect(await offsetsOf((await log.consumer("c")).records())).toEqual([7, 8, 9]);
});
