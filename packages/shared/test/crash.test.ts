// Handles on one simulated disk make random calls, while holders close, and fail at random
// operations. A power loss is tried at each sync. The socket alone is real.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log, utf8 } from "@log/log";
import { SharedLog } from "@log/shared";
import { SimulatedDisk } from "@log/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { collect, SEED, tempDir } from "../../../tests/support.js";

const DURABILITIES = ["flush", "fsync", "buffer"];
const handle = fc.nat(DURABILITIES.length - 1);
const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      handle,
      kind: fc.constantFrom("plain", "batch", "claim", "produced"),
      key: fc.nat(9),
    }),
  },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant("wait"), turns: fc.nat(12) }) },
  fc.record({ kind: fc.constant("restart"), handle }),
  fc.record({ kind: fc.constant("fail"), after: fc.nat(3) }),
);

async function play(steps, seen) {
  const dir = tempDir();
  const disk = new SimulatedDisk({ seed: SEED });
  const { fs } = disk;
  const common = { codec: utf8(), keyIndex: true, segmentBytes: 1024, onError() {} };
  const open = (at) => SharedLog.open(dir, { ...common, fs, durability: DURABILITIES[at] });
  const logs = [await open(0), await open(1), await open(2)];
  const calls = [];
  const crashes = [];
  let syncsToFailure = -1;
  disk.onOperation = ({ kind, path }) => {
    if (kind !== "sync" || !path.endsWith(".store")) return undefined;
    const promised = calls.filter((call) => call.handle === 1 && call.offset !== undefined);
    crashes.push({ copy: disk.clone(crashes.length), promised });
    return syncsToFailure-- === 0 ? "EIO" : undefined;
  };

  for (const { kind, handle, key, turns, after } of steps) {
    if (kind === "wait") for (let turn = 0; turn < turns; turn++) await nextTurn();
    else if (kind === "fail") syncsToFailure = after;
    else if (kind === "restart") {
      syncsToFailure = -1;
      await logs[handle].close().catch((error) => expect(error.code).toBe("LOG_FAILED"));
      logs[handle] = await open(handle);
    } else {
      const id = `${calls.length}`;
      const values = (kind === "batch" ? [id, `${id}+`] : [id]).map((one) => one.padEnd(80));
      const options = {
        claim: { key: `${key}`, expectedKeyOffset: null },
        produced: { producer: { id, sequence: 0 } },
      }[kind];
      const call = { handle, kind, key, values };
      call.done = logs[handle].appendBatch(values, options).then(
        (offset) => Object.assign(call, { offset }),
        ({ code }) => Object.assign(call, { code }),
      );
      calls.push(call);
    }
  }
  await Promise.all(calls.map(({ done }) => done));
  disk.onOperation = undefined;
  await Promise.allSettled(logs.map((log) => log.close()));
  expect(disk.openHandles).toEqual([]);

  const read = async (from) => {
    const log = await Log.open(dir, { ...common, fs: from.fs });
    const records = await collect(log.records());
    await log.close();
    return records.map(({ value }) => value);
  };
  const expectStored = (stored, { offset, values }) =>
    expect(stored.slice(offset, offset + values.length)).toEqual(values);
  const stored = await read(disk);
  expect(new Set(stored).size).toBe(stored.length);
  const lastOffsets = [-1, -1, -1];
  const claimed = [];
  for (const call of calls) {
    const offset = stored.indexOf(call.values[0]);
    // Only the holder's own calls fail with its writer, and those may be stored or not.
    if (call.code === undefined) expectStored(stored, call);
    else if (call.code !== "LOG_FAILED") {
      expect([call.kind, call.code, offset]).toEqual(["claim", "LOG_CONFLICT", -1]);
    }
    if (offset < 0) continue;
    expectStored(stored, { ...call, offset });
    expect(offset).toBeGreaterThan(lastOffsets[call.handle]);
    lastOffsets[call.handle] = offset;
    if (call.kind === "claim") claimed.push(call.key);
  }
  expect(new Set(claimed).size).toBe(claimed.length);

  for (const { copy, promised } of crashes.filter((crash) => crash.promised.length > 0)) {
    copy.powerLoss();
    const survivors = await read(copy);
    for (const call of promised) expectStored(survivors, call);
    seen.crashes++;
  }
  seen.failures += calls.filter(({ code }) => code === "LOG_FAILED").length;
}

test("each call is stored once, in its handle's order, and as durably as it asked", async () => {
  const seen = { crashes: 0, failures: 0 };
  const steps = fc.array(step, { minLength: 40, maxLength: 80 });
  const property = fc.asyncProperty(steps, (some) => play(some, seen));
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 20) });
  expect(seen.crashes).toBeGreaterThan(50);
  expect(seen.failures).toBeGreaterThan(0);
});
