// The path of an open log comes to mean something else.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  truncateSync,
  unlinkSync,
} from "node:fs";
import { join } from "node:path";
import { Log, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  eventually,
  expectError,
  expectFilled,
  fill,
  linkDirectory,
  NEVER_MS,
  newLog,
  openLog,
  range,
  SEED,
  snapshot,
  storesIn,
  tempDir,
  textAt,
} from "../support/logs.js";
import { quickFs, spyFs } from "../support/spy-fs.js";

const SMALL = { segmentBytes: 1024, syncIntervalMs: NEVER_MS, onError() {} };

/** Each puts the log in `other` at `path`. */
const SWAPS = {
  "moved aside": (path, other) => {
    renameSync(path, `${path}.aside`);
    renameSync(other, path);
  },
  deleted: (path, other) => {
    rmSync(path, { recursive: true });
    renameSync(other, path);
  },
  emptied: (path, other) => {
    for (const name of readdirSync(path)) rmSync(join(path, name), { recursive: true });
    cpSync(other, path, { recursive: true });
  },
  "a link that changes": (path, other) => {
    unlinkSync(path);
    linkDirectory(other, path);
  },
};

const CALLS = {
  roll: ({ log }) => fill(log, 20),
  trim: ({ log }) => log.truncateBefore(20),
  compact: ({ log }) => log.compact(),
  commit: ({ consumer }) => consumer.commit(5),
  "a new consumer": ({ log }) => log.consumer("new"),
  deleteConsumer: ({ log }) => log.deleteConsumer("idle"),
};

describe.each(Object.keys(SWAPS))("when the path is %s", (swap) => {
  /** The other log is a backup, so that it has the same id and the same names. */
  async function swapped(readOnly) {
    const root = tempDir();
    const [path, other] = [join(root, "log"), join(root, "other")];
    if (swap.includes("link")) {
      mkdirSync(join(root, "real"));
      linkDirectory(join(root, "real"), path);
    }
    const writer = await openLog(path, { ...SMALL, fs: quickFs() });
    await fill(writer, 25, () => "key");
    await (await writer.consumer("idle")).close();
    const log = readOnly ? await openLog(path, { readOnly, fs: quickFs() }) : writer;
    const consumer = await log.consumer("open");
    await writer.backup(other);
    SWAPS[swap](path, other);
    return { path, writer, log, consumer, before: snapshot(path) };
  }

  test.each(Object.keys(CALLS))(
    "%s fails, and leaves the log that is there now alone",
    async (call) => {
      const opened = await swapped(false);
      await expect(CALLS[call](opened)).rejects.toThrow(/deleted|moved|replaced/);
      await expectError(opened.log.close(), "LOG_FAILED", /deleted or moved|replaced/);
      expect(snapshot(opened.path)).toEqual(opened.before);
    },
  );

  test.each(["commit", "a new consumer", "deleteConsumer"])(
    "so does %s on a read-only handle",
    async (call) => {
      const opened = await swapped(true);
      await expectError(CALLS[call](opened), "LOG_NOT_FOUND");
      await opened.log.close();
      expect(snapshot(opened.path)).toEqual(opened.before);
    },
  );
});

describe.each(DURABILITIES)("at %s", (durability) => {
  test.each([
    ["its directory", (dir) => rmSync(dir, { recursive: true }), /directory .* deleted or moved/],
    ["its active store", (dir) => rmSync(join(dir, storesIn(dir)[0])), /\.store was deleted/],
    [
      "its records",
      (dir) => truncateSync(join(dir, storesIn(dir)[0]), 140),
      /cut short or overwritten/,
    ],
    ["its manifest", (dir) => rmSync(join(dir, "log.manifest")), /manifest was deleted/],
  ])("a writer that loses %s says so at its next background sync", async (_what, remove, cause) => {
    const errors = [];
    const { dir, log } = await newLog({
      durability,
      syncIntervalMs: 5,
      onError: (error) => errors.push(error),
    });
    await log.append("before");
    await log.sync();
    remove(dir);
    await log.append("after").catch((error) => errors.push(error));
    await eventually(() => expect(errors[0]).toMatchObject({ code: "LOG_FAILED", message: cause }));
    await expectError(log.append("refused"), "LOG_FAILED", cause);
    await expectError(log.close(), "LOG_FAILED", cause);
  });

  test("what it acknowledged is in the directory that was moved", async () => {
    const dir = join(tempDir(), "log");
    const log = await openLog(dir, { ...SMALL, durability });
    await fill(log, 3);
    renameSync(dir, `${dir}.aside`);
    await expectError(log.consumer("c"), "LOG_FAILED");
    await expectError(log.close(), "LOG_FAILED");
    await expectFilled(await openLog(`${dir}.aside`), range(0, 3));
  });

  test("an append looks at no path", async () => {
    const disk = new SimulatedDisk();
    const log = await openLog("/log", { fs: disk.fs, durability, syncIntervalMs: NEVER_MS });
    const kinds = new Set(["write"]);
    disk.onOperation = ({ kind }) => void kinds.add(kind);
    for (const offset of range(0, 50)) await log.append(textAt(offset));
    expect([...kinds]).toEqual(durability === "fsync" ? ["write", "sync"] : ["write"]);
  });
});

test("a store that is emptied and then written to is noticed at close", async () => {
  const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS });
  await fill(log, 2);
  truncateSync(join(dir, storesIn(dir)[0]), 0);
  await fill(log, 2);
  await expectError(log.close(), "LOG_FAILED", /cut short/);
});

test("a process that is out of descriptors still syncs and closes", async () => {
  const spy = spyFs();
  const { dir, log } = await newLog({ fs: spy.fs, syncIntervalMs: NEVER_MS });
  await fill(log, 2);
  spy.fail("open", "EMFILE", /./);
  await log.sync();
  await log.close();
  await expectFilled(await openLog(dir), [0, 1]);
});

test("a sealed segment that is deleted is reported, in the background and at close", async () => {
  const errors = [];
  const onError = ({ code }) => errors.push(code);
  const { dir, log } = await newLog({ ...SMALL, syncIntervalMs: 5, fs: quickFs(), onError });
  await fill(log, 30);
  rmSync(join(dir, storesIn(dir)[1]));
  await fill(log, 1);
  await eventually(() => expect(errors).toEqual(["LOG_CORRUPT"]));
  await log.close();
  expect(errors).toEqual(["LOG_CORRUPT", "LOG_CORRUPT"]);
});

test("a backup whose target is replaced neither writes there nor cleans up", async () => {
  const spy = spyFs();
  const { log } = await newLog({ ...SMALL, fs: spy.fs });
  await fill(log, 30);
  const other = await newLog();
  await other.log.close();
  const target = join(tempDir(), "copy");
  const held = spy.hold("sync", /copy.*\.store$/);
  const backup = expectError(log.backup(target), "LOG_FAILED", /replaced/);
  await held.reached;
  SWAPS["moved aside"](target, other.dir);
  const before = snapshot(target);
  held.release();
  await backup;
  expect(snapshot(target)).toEqual(before);
  await fill(log, 1);
});

test(`wherever in its work the swap comes, the other log is unharmed (seed ${SEED})`, async () => {
  const prepared = new SimulatedDisk({ seed: SEED });
  for (const dir of ["/log", "/other"]) {
    await using log = await Log.open(dir, { ...SMALL, fs: prepared.fs });
    await fill(log, 12, (offset) => `${offset % 3}`);
    await (await log.consumer("c")).commit(2);
  }
  /** Swaps once the operation `at` has been done, and returns whether it got that far. */
  async function run(at) {
    const disk = prepared.clone(SEED);
    const log = await Log.open("/log", { ...SMALL, fs: disk.fs });
    let [count, changed] = [0, []];
    disk.onOperation = ({ kind }) => {
      // A check and the call that it guards are made in one step, which no test can come between.
      if (kind !== "sync" && kind !== "syncDirectory") return;
      if (count++ !== at) return;
      queueMicrotask(() => {
        disk.move("/log", "/aside");
        disk.move("/other", "/log");
        changed = disk.fs.list("/log").sort();
      });
    };
    const work = async () => {
      await (await log.consumer("c")).commit(9);
      await fill(log, 10);
      await log.compact();
      await log.truncateBefore(log.nextOffset);
    };
    await work().catch(({ code }) => expect(["LOG_FAILED", "LOG_NOT_FOUND"]).toContain(code));
    await log.close().catch(() => {});
    disk.onOperation = undefined;
    if (count <= at) return false;
    expect([disk.fs.list("/log").sort(), disk.openHandles], `swap at ${at}`).toEqual([changed, []]);
    await using other = await Log.open("/log", { fs: disk.fs, readOnly: true });
    expect([
      (await collect(other.records())).length,
      (await other.consumers())[0].position,
    ]).toEqual([12, 2]);
    expect((await verify("/aside", { fs: disk.fs })).damage).toEqual([]);
    return true;
  }
  let swaps = 0;
  while (await run(swaps)) swaps++;
  expect(swaps).toBeGreaterThan(20);
});
