// Readers and other programs that hold a log's files, on a disk with the rules of Windows.
import { join } from "node:path";
import { systemError } from "@log/fs";
import { Log, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";
import {
  DURABILITIES,
  eventually,
  expectError,
  expectFilled,
  fill,
  NEVER_MS,
  openLog,
  range,
  textAt,
} from "../support/logs.js";

const DIR = "/log";
const MANIFEST = join(DIR, "log.manifest");

async function onWindows(options = {}, wrap = (fs) => fs) {
  const disk = new SimulatedDisk({ rules: "windows" });
  const errors = [];
  const settings = {
    fs: wrap(disk.fs),
    segmentBytes: 1024,
    syncIntervalMs: NEVER_MS,
    onError: (error) => errors.push(error),
    ...options,
  };
  return { disk, fs: disk.fs, errors, settings, log: await openLog(DIR, settings) };
}

const storesOf = (fs) => fs.list(DIR).filter((name) => name.endsWith(".store"));

describe("while another program has the manifest open", () => {
  test.each(DURABILITIES)("appends at %s go on, and the roll comes later", async (durability) => {
    const { disk, fs, log, errors } = await onWindows({ durability });
    const held = fs.open(MANIFEST, "read");
    let spareCount = 0;
    disk.onOperation = ({ kind, path }) => {
      if (kind === "rename" && path.endsWith("log.segment.next")) spareCount++;
    };
    for (const offset of range(0, 200)) await log.append(textAt(offset));
    expect(storesOf(fs)).toHaveLength(1);
    // The segment is about thirty times its limit, which doubled at each try.
    expect(spareCount).toBeLessThanOrEqual(6);
    expect(errors).toEqual([
      expect.objectContaining({ message: expect.stringContaining("another program") }),
    ]);

    held.close();
    await fill(log, 200);
    expect(storesOf(fs).length).toBeGreaterThan(2);
    await expectFilled(log, range(0, 400));
    await log.close();
    expect(await verify(DIR, { fs })).toMatchObject({ ok: true, recordCount: 400 });
  });

  test("a close keeps the appends that waited for a roll", async () => {
    const { disk, fs, log } = await onWindows();
    fs.open(MANIFEST, "read");
    await Promise.all([fill(log, 100), log.close()]);
    disk.powerLoss();
    await expectFilled(await openLog(DIR, { fs: disk.fs }), range(0, 100));
  });

  test("a trim says so and changes nothing, and works afterwards", async () => {
    const { fs, log } = await onWindows();
    await fill(log, 30);
    const held = fs.open(MANIFEST, "read");
    await expectError(
      log.truncateBefore(20),
      "LOG_IO",
      /log\.manifest: another program has it open/,
    );
    await log.append(textAt(30));
    await expectFilled(log, range(0, 31));
    held.close();
    await log.truncateBefore(20);
    await expectFilled(log, range(20, 31));
  });
});

describe("a segment that a reader has mapped", () => {
  async function trimmedUnderReader() {
    const world = await onWindows({ segmentBytes: 65_536 });
    const { disk, fs, log } = world;
    await fill(log, 2000);
    const file = fs.open(join(DIR, storesOf(fs).sort()[0]), "read");
    const mapping = file.map(file.size(), "store", true);
    file.close();
    await log.truncateBefore(2000);
    expect([storesOf(fs).length, world.errors]).toEqual([1, []]);
    expect(disk.usedBytes).toBeGreaterThan(60_000);
    return { ...world, mapping };
  }

  test("is trimmed, and gives its space back once it is unmapped", async () => {
    const { disk, mapping } = await trimmedUnderReader();
    mapping.unmap();
    expect(disk.usedBytes).toBeLessThan(20_000);
  });

  test("is deleted by the next writer after a kill, and not by a reader", async () => {
    const { disk } = await trimmedUnderReader();
    const after = disk.clone();
    await openLog(DIR, { fs: after.fs, readOnly: true });
    expect(after.usedBytes).toBeGreaterThan(60_000);
    await openLog(DIR, { fs: after.fs });
    expect(after.usedBytes).toBeLessThan(20_000);
  });
});

test("a reader's look-ups in the active segment do not keep a torn tail from being cut", async () => {
  const { fs, log, settings } = await onWindows({ segmentBytes: 1 << 20 });
  await fill(log, 1000);
  await log.close();
  // So long that a mapping with room to grow would fit.
  const file = fs.open(join(DIR, storesOf(fs)[0]), "write");
  file.truncate(1 << 20);
  file.close();
  await expectFilled(await openLog(DIR, { fs, readOnly: true }), range(0, 1000));
  expect((await openLog(DIR, settings)).recovery.cutBytes).toBeGreaterThan(0);
});

describe("a segment that another program will not let go of", () => {
  function withScanner() {
    const scanner = { isHolding: true };
    const busy = Object.assign(new Error("busy"), { code: "EBUSY" });
    const wrap = (fs) => ({
      ...fs,
      remove: (path) =>
        scanner.isHolding && path.endsWith("00000.store")
          ? Promise.reject(systemError("remove", path, busy))
          : fs.remove(path),
    });
    return onWindows({}, wrap).then((world) => ({ ...world, scanner }));
  }

  test("is deleted with the next trim", async () => {
    const { fs, log, errors, scanner } = await withScanner();
    await fill(log, 30);
    await log.truncateBefore(15);
    await eventually(() => expect(errors).toHaveLength(1));
    scanner.isHolding = false;
    await log.truncateBefore(30);
    expect(storesOf(fs)).toHaveLength(1);
  });

  test("does not keep the log from opening", async () => {
    const { log, errors, settings } = await withScanner();
    await fill(log, 30);
    await log.truncateBefore(15);
    await log.close();
    await using reopened = await Log.open(DIR, settings);
    await expectFilled(reopened, range(15, 30));
    expect(errors).toHaveLength(2);
  });
});

test("a writer and a consumer keep others out, until a kill", async () => {
  const { disk, fs, log } = await onWindows();
  await log.consumer("mail");
  await expectError(Log.open(DIR, { fs }), "LOG_LOCKED");
  await expectError(log.consumer("mail"), "LOG_LOCKED");
  const next = await openLog(DIR, { fs: disk.clone().fs });
  expect((await next.consumer("mail")).position).toBe(0);
});
