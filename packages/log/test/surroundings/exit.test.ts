import { verify } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "../support/elsewhere.js";
import { expectFilled, openLog, range, tempDir } from "../support/logs.js";

/** Runs one way to exit. Returns how many appends were acknowledged and how many are kept. */
async function exitBy(way, durability) {
  const dir = tempDir();
  const child = inProcess(
    async ({ Log, nodeFs, LogError, input: { dir, way, durability }, send, textAt }) => {
      let [sent, isFull, onRename, log] = [0, false, () => {}];
      const append = (count) => {
        for (let at = 0; at < count; at++) log.append(textAt(sent++)).catch(() => {});
      };
      const real = nodeFs();
      const fs = {
        ...real,
        open(...args) {
          const file = real.open(...args);
          const write = file.write.bind(file);
          file.write = (...what) => {
            if (isFull) throw new LogError("LOG_IO", "No space left.");
            return write(...what);
          };
          return file;
        },
        rename: (from, to) => real.rename(from, to).then(() => onRename(to)),
      };
      if (way === "an earlier listener") process.on("exit", () => append(2));
      log = await Log.open(dir, { durability, fs, segmentBytes: 1024 });
      await log.append(textAt(sent++));
      const ways = {
        "an earlier listener": () => {},
        "a later listener": () => process.on("exit", () => append(2)),
        "a listener that fills the segment": () => process.on("exit", () => append(20)),
        "a listener on a full disk": () =>
          process.on("exit", () => {
            isFull = true;
            append(2);
          }),
        "process.exit": () => {
          append(2);
          process.exit();
        },
        "an exception": () => {
          append(2);
          throw new Error("on purpose");
        },
        "process.exit with a roll to come": () => {
          append(20);
          process.exit();
        },
        "process.exit in a roll's first round": () => {
          onRename = () => process.exit();
          append(20);
        },
        "process.exit in a roll's second round": () => {
          onRename = (path) => path.endsWith("manifest") && process.exit();
          append(20);
        },
      };
      const report = () => process.on("exit", () => send(log.nextOffset));
      if (way.includes("listener")) ways[way]();
      report();
      if (!way.includes("listener")) ways[way]();
    },
    { dir, way, durability },
  );
  const [acknowledged] = await child.rest();
  expect((await verify(dir)).damage).toEqual([]);
  const log = await openLog(dir);
  await expectFilled(log, range(0, log.nextOffset));
  return { acknowledged, kept: log.nextOffset };
}

describe.each(["buffer", "flush"])("at %s", (durability) => {
  test.each([
    ["an earlier listener", 3],
    ["a later listener", 3],
    ["a listener that fills the segment", 21],
    ["a listener on a full disk", 1],
    ["process.exit", 3],
    ["an exception", 3],
    ["process.exit with a roll to come", 21],
    ["process.exit in a roll's first round", 21],
    ["process.exit in a roll's second round", 7],
  ])("an exit by %s acknowledges and keeps %d records", async (way, count) => {
    expect(await exitBy(way, durability)).toEqual({ acknowledged: count, kept: count });
  });
});

test("at fsync, an append at the exit is written and not acknowledged", async () => {
  expect(await exitBy("a later listener", "fsync")).toEqual({ acknowledged: 1, kept: 3 });
});

test("an exit event that is only emitted leaves the log working", async () => {
  const dir = tempDir();
  const child = inProcess(async ({ Log, input, send, textAt }) => {
    const log = await Log.open(input, { segmentBytes: 1024 });
    const appends = Array.from({ length: 20 }, (_, offset) => log.append(textAt(offset)));
    process.emit("exit", 0);
    await Promise.all(appends);
    await new Promise(setImmediate);
    await log.compact();
    for (let offset = 20; offset < 40; offset++) await log.append(textAt(offset));
    send((await log.stats()).segments.length);
    await log.close();
  }, dir);
  expect(await child.next()).toBeGreaterThan(2);
  await child.exited;
  await expectFilled(await openLog(dir), range(0, 40));
});
