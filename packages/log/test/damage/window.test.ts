// The limit of telling damage from a torn tail: it takes a mark, or a later entry, on the disk.
import { verify } from "@log/log";
import { describe, expect, test, vi } from "vitest";
import { flip, intercept, logError, range, restore, snapshot } from "../../../../tests/files.js";
import { collect, tempDir } from "../../../../tests/support.js";
import {
  appendUpTo,
  ENTRY_BYTES,
  entryOf,
  expectRepairToKeep,
  expectToGoOn,
  fs,
  open,
  valueAt,
  without,
} from "./support.js";

/** A log, with its files as a killed process leaves them and as the worst power loss does. */
async function watched(options) {
  const dir = tempDir();
  let synced;
  const sync = async () => {
    synced = snapshot(dir);
  };
  const log = await open(dir, { ...options, fs: intercept(fs, { sync }) });
  return { log, afterKill: () => snapshot(dir), afterPowerLoss: () => synced };
}

function damaged(files, offset) {
  const dir = restore(tempDir(), files);
  flip(entryOf(dir, offset).path, entryOf(dir, offset).position + 50);
  return dir;
}

async function expectTornTail(files, offset, count) {
  const dir = damaged(files, offset);
  const cutBytes = (count - offset) * ENTRY_BYTES;
  expect(await verify(dir)).toMatchObject({ ok: true, tornBytes: cutBytes });
  expect(await expectToGoOn(dir, range(0, offset))).toMatchObject({ cutBytes });
}

async function expectDamage(files, offset, count) {
  const dir = damaged(files, offset);
  for (const readOnly of [true, false]) {
    const readAll = async () => {
      const log = await open(dir, { readOnly });
      await collect(log.records()).finally(() => log.close());
    };
    await expect(readAll()).rejects.toEqual(logError("LOG_CORRUPT"));
  }
  await expectRepairToKeep(dir, without(range(0, count), offset), { nextOffset: count });
}

describe.each(["buffer", "flush"])('at "%s"', (durability) => {
  test("after a kill, the window is what was appended since the last sync", async () => {
    const { log, afterKill } = await watched({ durability });
    await appendUpTo(log, 3);
    await log.sync();
    await expectDamage(afterKill(), 2, 3);
    await appendUpTo(log, 6);
    await expectDamage(afterKill(), 2, 6);
    await expectTornTail(afterKill(), 3, 6);
  });

  test("after a power loss, the window is what the last sync added", async () => {
    const { log, afterPowerLoss } = await watched({ durability });
    for (const count of [3, 6]) {
      await appendUpTo(log, count);
      await log.sync();
    }
    await expectDamage(afterPowerLoss(), 2, 6);
    await expectTornTail(afterPowerLoss(), 3, 6);
  });
});

describe('at "fsync"', () => {
  test("the window is the appends that shared the last sync", async () => {
    const { log, afterKill, afterPowerLoss } = await watched({ durability: "fsync" });
    for (const offset of range(0, 4)) await log.append(valueAt(offset));
    for (const files of [afterKill(), afterPowerLoss()]) {
      await expectDamage(files, 2, 4);
      await expectTornTail(files, 3, 4);
    }
  });

  test("a pause in the appends closes it to a kill", async () => {
    const { log, afterKill } = await watched({ durability: "fsync" });
    for (const offset of range(0, 4)) await log.append(valueAt(offset));
    await new Promise(setImmediate);
    await expectDamage(afterKill(), 3, 4);
  });
});

describe.each(["buffer", "flush", "fsync"])('at "%s" there is no window', (durability) => {
  test("once the log has been idle for two sync intervals", async () => {
    const { log, afterPowerLoss } = await watched({ durability, syncIntervalMs: 1 });
    await appendUpTo(log, 3);
    await vi.waitFor(() => expectDamage(afterPowerLoss(), 2, 3), { timeout: 30_000 });
  });

  test("after close", async () => {
    const { log, afterPowerLoss } = await watched({ durability });
    await appendUpTo(log, 3);
    await log.close();
    await expectDamage(afterPowerLoss(), 2, 3);
  });

  test("in a sealed segment", async () => {
    const { log, afterKill } = await watched({ durability });
    await appendUpTo(log, 11);
    await expectDamage(afterKill(), 9, 11);
  });
});
