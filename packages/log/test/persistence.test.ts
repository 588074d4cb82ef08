import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { memoryIndex, nodeFs } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import {
  BINDINGS,
  expectFilled,
  fill,
  INDEXES,
  newLog,
  openLog,
  range,
  tempDir,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const NOTHING_RECOVERED = {
  cutBytes: 0,
  rebuiltIndexes: [],
  removedFiles: [],
  rewoundConsumers: [],
};

/** Appends batches of three without end, and tells of each once it is acknowledged. */
async function appendForever({ Log, nodeFs, input, send, textAt, ...api }) {
  const { dir, index, mapping, durability } = input;
  const options = { index: api[index](), fs: nodeFs({ mapping }), durability };
  const log = await Log.open(dir, { ...options, segmentBytes: 8192 });
  for (let at = 0; ; at += 3) {
    await log.appendBatch([at, at + 1, at + 2].map(textAt));
    if (durability === "buffer") await log.flush();
    send(at + 3);
  }
}

async function killAndReopen({ index = "mmapIndex", mapping, durability }) {
  const dir = tempDir();
  const writer = inProcess(appendForever, { dir, index, mapping, durability });
  while ((await writer.next()) < 150);
  expect((await writer.kill()).signal).toBe("SIGKILL");
  const acknowledged = (await writer.rest()).at(-1) ?? 150;

  const log = await openLog(dir, { index: INDEXES[index](), fs: nodeFs({ mapping }) });
  expect([acknowledged, acknowledged + 3]).toContain(log.nextOffset);
  expect(log.durableOffset).toBe(log.nextOffset);
  await fill(log, 2);
  await expectFilled(log, range(0, log.nextOffset));
}

describe.each(BINDINGS)("mapped by %s", (mapping) => {
  describe.each(Object.keys(INDEXES))("with %s", (index) => {
    test("every record is there after close", async () => {
      const options = {
        index: INDEXES[index](),
        fs: quickFs(nodeFs({ mapping })),
        segmentBytes: 8192,
      };
      const dir = tempDir();
      for (const count of [100, 200, 300]) {
        const log = await openLog(dir, options);
        if (index !== "memoryIndex") expect(log.recovery).toEqual(NOTHING_RECOVERED);
        await fill(log, 100);
        await expectFilled(log, range(0, count));
        expect(await log.stats()).toMatchObject({ mapping, index: options.index.name });
        await log.close();
      }
    });

    test("every acknowledged record is there after SIGKILL", () =>
      killAndReopen({ index, mapping }));
  });
});

test.each(["buffer", "fsync"])("at %s, what was promised is there after SIGKILL", (durability) =>
  killAndReopen({ durability }),
);

test("a directory is reopened with any index after any other", async () => {
  const dir = tempDir();
  const [mmap, sparse, memory] = Object.values(INDEXES);
  for (const index of [mmap, sparse, memory, mmap, memory, sparse, mmap]) {
    const log = await openLog(dir, { index: index(), segmentBytes: 4096, fs: quickFs() });
    await fill(log, 50);
    await expectFilled(log, range(0, log.nextOffset));
    await log.close();
  }
});

test("deleted indexes are rebuilt, and recovery says so", async () => {
  const { dir, log } = await newLog({ segmentBytes: 4096, fs: quickFs() });
  await fill(log, 100);
  await log.close();
  const indexes = () =>
    readdirSync(dir)
      .filter((name) => name.endsWith(".index"))
      .sort();
  const before = indexes();
  for (const name of before) rmSync(join(dir, name));

  const reopened = await openLog(dir);
  expect(reopened.recovery.rebuiltIndexes).toEqual([before.at(-1)]);
  await expectFilled(reopened, range(0, 100));
  await reopened.close();
  expect(indexes()).toEqual(before);
});

test("memoryIndex keeps no file", async () => {
  const { dir, log } = await newLog({ index: memoryIndex(), segmentBytes: 1024, fs: quickFs() });
  await fill(log, 20);
  await log.close();
  expect(readdirSync(dir).filter((name) => name.endsWith(".index"))).toEqual([]);
});

describe("open reads only what was not known to be synced", () => {
  const [SYNCED_RECORDS, MiB] = [24_000, 1024 * 1024];
  // With no mapping, every byte that is looked at passes through a counted call.
  const countingFs = () => spyFs(quickFs(nodeFs({ mapping: "none" })));

  test.each([false, true])("after a close (readOnly: %s)", async (readOnly) => {
    const { dir, log } = await newLog({ segmentBytes: 4 * MiB, fs: quickFs() });
    for (const _batch of range(0, 70)) await log.appendBatch(Array(100).fill(Buffer.alloc(1000)));
    await log.close();
    const spy = countingFs();
    expect((await openLog(dir, { fs: spy.fs, readOnly })).nextOffset).toBe(7000);
    expect(spy.bytes("read")).toBeLessThan(16 * 1024);
    expect(spy.count("open", /0{20}\.(store|index)$/)).toBe(0);
  });

  test("after a kill", async () => {
    const dir = tempDir();
    const writer = inProcess(
      async ({ Log, input: [dir, count], send, stayAlive }) => {
        const log = await Log.open(dir, { syncIntervalMs: 2 ** 31 - 1 });
        await log.appendBatch(Array(count).fill(Buffer.alloc(200)));
        await log.sync();
        await log.append(Buffer.alloc(50_000));
        stayAlive();
        send("written");
      },
      [dir, SYNCED_RECORDS],
    );
    await writer.next();
    await writer.kill();
    const spy = countingFs();
    expect((await openLog(dir, { fs: spy.fs })).nextOffset).toBe(SYNCED_RECORDS + 1);
    expect(spy.bytes("read")).toBeGreaterThan(50_000);
    expect(spy.bytes("read")).toBeLessThan(MiB / 2);
  });
});
