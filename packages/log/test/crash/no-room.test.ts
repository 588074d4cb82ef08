// A full disk must never leave a log that cannot be opened, or cannot be trimmed to make room.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, test } from "vitest";

const DIR = "/log";
const CAPACITY_BYTES = 100_000;

function open(disk, options = {}) {
  return Log.open(DIR, { fs: disk.fs, syncIntervalMs: 2 ** 30, onError() {}, ...options });
}

function smallDisk() {
  return Object.assign(new SimulatedDisk(), { capacityBytes: CAPACITY_BYTES });
}

/** Appends until not even the smallest record fits. */
async function fillUp(log) {
  for (const length of [1000, 0]) {
    await expect(async () => {
      for (;;) await log.append("x".repeat(length));
    }).rejects.toMatchObject({ code: "LOG_IO" });
  }
}

async function expectToEmpty(disk, log) {
  await log.truncateBefore(log.nextOffset);
  expect(disk.usedBytes).toBeLessThan(CAPACITY_BYTES / 2);
}

test("a log can be trimmed each time that it fills the disk", async () => {
  const disk = smallDisk();
  const log = await open(disk);
  for (let round = 0; round < 80; round++) {
    await fillUp(log);
    await expectToEmpty(disk, log);
  }
  await log.close();
});

test("a log can be trimmed though its last writer died in the middle of a commit", async () => {
  const first = smallDisk();
  const dying = await open(first);
  await dying.appendBatch(["a", "b"]);
  let disk = first;
  first.onOperation = ({ kind }) => {
    if (kind === "syncDirectory") disk = first.clone(1);
  };
  await dying.truncateBefore(1);
  await dying.close();

  const log = await open(disk);
  await fillUp(log);
  await expectToEmpty(disk, log);
  await log.close();
});

test.each(["flush", "fsync"])(
  "at %s, appends that go on during a trim do not take the room that the next one needs",
  async (durability) => {
    const disk = smallDisk();
    const log = await open(disk, { durability });
    await fillUp(log);
    let isTrimming = true;
    const appending = (async () => {
      while (isTrimming) {
        for (const length of [1000, 0]) await log.append("x".repeat(length)).catch(() => {});
        await nextTurn();
      }
    })();
    for (let offset = 1; offset < 20; offset++) await log.truncateBefore(offset);
    await log.truncateBefore(log.nextOffset);
    isTrimming = false;
    await appending;
    await fillUp(log);
    await expectToEmpty(disk, log);
    await log.close();
  },
);

test('at "buffer", a trim past records that have no room yet makes room for them', async () => {
  const disk = smallDisk();
  const log = await open(disk, { durability: "buffer", segmentBytes: 30_000, bufferBytes: 4096 });
  await fillUp(log);
  expect(log.durableOffset).toBeLessThan(log.nextOffset);
  await expectToEmpty(disk, log);
  expect(log.firstOffset).toBe(log.nextOffset);
  await log.close();
});

test("a consumer's torn commit is mended on a full disk, by the writer or by the consumer", async () => {
  const disk = smallDisk();
  const first = await open(disk);
  await first.append("a");
  await (await first.consumer("c")).commit(1);
  await first.close();
  disk.capacityBytes = disk.usedBytes;
  const name = disk.fs.list(`${DIR}/consumers`).find((file) => file.endsWith(".consumer"));

  for (const readOnly of [false, true]) {
    const file = disk.fs.open(`${DIR}/consumers/${name}`, "write");
    file.write(Buffer.from("torn"), 0, 4, file.size() - 30);
    file.close();
    const log = await open(disk, { readOnly });
    expect((await log.consumer("c")).position).toBe(1);
    await log.close();
    expect((await verify(DIR, { fs: disk.fs })).damage).toEqual([]);
  }
});
