import { setImmediate as nextTurn } from "node:timers/promises";
import { SimulatedDisk, slowFs } from "@log/testing";
import { expect, test } from "vitest";
import { SEED } from "../../../tests/support.js";
import { get, write } from "./support.js";

async function turnsOf(work) {
  let [turns, isDone] = [0, false];
  void work.then(() => {
    isDone = true;
  });
  for (; !isDone; turns++) await nextTurn();
  return turns;
}

test(`syncTurns delays each sync within its bounds, as the seed says (seed ${SEED})`, async () => {
  async function delays(disk) {
    const file = disk.fs.open("/a", "create");
    const turns = [];
    for (let round = 0; round < 20; round++) {
      turns.push(await turnsOf(file.sync()), await turnsOf(disk.fs.syncDirectory("/")));
    }
    return turns;
  }
  const slow = () => new SimulatedDisk({ seed: SEED, syncTurns: { min: 20, max: 40 } });
  const turns = await delays(slow());
  expect(Math.min(...turns)).toBeGreaterThan(20);
  // Every call takes up to three turns by itself.
  expect(Math.max(...turns)).toBeLessThanOrEqual(43);
  expect(new Set(turns).size).toBeGreaterThan(5);
  expect(await delays(slow().clone(SEED))).toEqual(turns);
});

test.each([
  ["a file", (fs) => fs.open("/a", "create").sync()],
  ["a directory", (fs) => fs.syncDirectory("/")],
])("slowFs ends the sync of %s after a shorter timer", async (_what, sync) => {
  const order = [];
  const synced = sync(slowFs({ syncMs: 30, fs: new SimulatedDisk().fs }));
  setTimeout(() => order.push("timer"), 29);
  await synced;
  expect(order).toEqual(["timer"]);
});

test("slowFs still syncs, and passes a failure on", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const fs = slowFs({ syncMs: 1, fs: disk.fs });
  const file = fs.open("/a", "create");
  write(file, "kept");
  await Promise.all([file.sync(), fs.syncDirectory("/")]);
  disk.onOperation = () => "EIO";
  await expect(file.sync()).rejects.toMatchObject({ code: "LOG_FAILED" });
  disk.onOperation = undefined;
  disk.powerLoss();
  expect(get(disk.fs, "/a")).toBe("kept");
});

test.each([
  () => slowFs({}),
  () => slowFs({ syncMs: -1 }),
  () => slowFs({ syncMs: 1, readMs: 1 }),
  () => new SimulatedDisk({ syncTurns: 5 }),
  () => new SimulatedDisk({ syncTurns: { min: 5, max: 4 } }),
])("%s is refused", (make) => {
  expect(make).toThrow(expect.objectContaining({ code: "LOG_INVALID_ARGUMENT" }));
});
