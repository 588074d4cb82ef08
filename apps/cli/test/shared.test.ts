import { appendFileSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { Log } from "@log/log";
import { SharedLog } from "@log/shared";
import { expect, onTestFinished, test, vi } from "vitest";
import { CopyBounds } from "../src/input/copy-bounds.js";
import { soleWriter } from "../src/write/writer.js";
import {
  eventually,
  launch,
  linesOf,
  logctl,
  logOf,
  newPath,
  numbered,
  ok,
  posixTest,
  recordsIn,
  report,
  start,
  valuesIn,
} from "./support.js";

async function share(dir, options = {}) {
  const log = await SharedLog.open(dir, options);
  onTestFinished(() => log.close());
  return log;
}

/** Only the named timers are faked. `eventually` would advance them, so `until` is for waiting. */
function fakeTimers(...toFake) {
  vi.useFakeTimers({ toFake });
  onTestFinished(() => void vi.useRealTimers());
}

async function until(condition) {
  while (!condition()) await new Promise(setImmediate);
}

/** An `append` from a pipe, which has stored its first line and waits for more. */
async function startAppending(dir, ...flags) {
  const input = new PassThrough();
  const running = start(["append", dir, ...flags], { input });
  const reader = await Log.open(dir, { readOnly: true });
  onTestFinished(() => reader.close());
  const send = async (line) => {
    const { nextOffset } = reader;
    input.write(`${line}\n`);
    await until(() => reader.nextOffset > nextOffset);
  };
  await send("first");
  return { ...running, input, send };
}

const hasSocket = (dir) => existsSync(join(dir, "log.socket"));

test("append, trim and compact work beside a shared log", async () => {
  const dir = newPath();
  const app = await share(dir, { segmentBytes: 1024, keyIndex: true });
  for (const value of numbered(40)) await app.append(value.padEnd(200));
  const lines = [1, 2, 1].map((id, n) => JSON.stringify({ id, n }));
  await ok(["append", dir, "--key", "id", "--durability", "fsync"], { input: linesOf(lines) });
  expect((await app.latest("1")).offset).toBe(42);

  const bySize = await report("trim", dir, "--max-size", "4KiB");
  expect(bySize.firstOffset).toBeGreaterThan(20);
  expect(bySize.firstOffset).toBeLessThan(40);
  expect(app.firstOffset).toBe(bySize.firstOffset);
  expect(await report("compact", dir)).toMatchObject({ removedRecords: 1 });
  await ok(["trim", dir, "--older-than", "2999-01-01"]);
  expect([app.firstOffset, app.isHolder]).toEqual([43, true]);
  expect(await logctl(["repair", dir])).toMatchObject({ code: 5 });
});

test("a flag that only the holder could honour is refused, and nothing is stored", async () => {
  const dir = newPath();
  const app = await share(dir);
  for (const [verb, ...flag] of [
    ["append", "--compression", "deflate"],
    ["compact", "--segment-size", "1MiB"],
  ]) {
    const stderr = expect.stringContaining(`Leave out ${flag[0]},`);
    expect(await logctl([verb, dir, ...flag], { input: "a\n" })).toMatchObject({ code: 5, stderr });
  }
  expect(app.nextOffset).toBe(0);
});

test("a copy into a shared log keeps its offsets and bounds", async () => {
  const source = await logOf([
    { offset: 7, key: "k", headers: { by: "ada" }, value: "a" },
    { offset: 9, key: "k", value: undefined },
  ]);
  await ok(["trim", source, "--before", 5]);
  const input = await ok(["read", source, "--json", "--bounds"]);
  const dir = newPath();
  await share(dir);
  await ok(["append", dir, "--json"], { input });
  expect(await ok(["read", dir, "--json", "--bounds"])).toBe(input);
});

test("a copy does not trim what the application appended while it began", async () => {
  const dir = newPath();
  const app = await Log.open(dir);
  onTestFinished(() => app.close());
  const skipTo = app.skipTo.bind(app);
  app.skipTo = (offset) => app.append("just in time").then(() => skipTo(offset));
  await new CopyBounds(soleWriter(app), false).apply({ bound: "firstOffset", offset: 5 });
  expect([await valuesIn(dir), app.nextOffset]).toEqual([["just in time"], 5]);
});

test("logctl waits out a hand-over, and does not take the log for itself", async () => {
  const dir = await logOf([]);
  fakeTimers("Date");
  // As far as logctl can tell, a holder has just removed its socket.
  vi.setSystemTime(0);
  const input = new PassThrough();
  const { ended } = start(["append", dir], { input });
  await new Promise(setImmediate);
  const app = await share(dir);
  await app.append("application");
  input.end("logctl\n");
  expect(await ended).toMatchObject({ code: 0, stderr: "" });
  expect(await valuesIn(dir)).toEqual(["application", "logctl"]);
});

test("through a restart of the application, logctl holds the log and then gives it back", async () => {
  fakeTimers("setTimeout", "clearTimeout");
  const dir = await logOf([{ key: "k", value: "old" }], { keyIndex: true });
  const before = await share(dir, { keyIndex: true });
  const { send, input, ended } = await startAppending(dir);
  await before.close();
  await send("alone");

  const after = await share(dir, { keyIndex: true });
  await after.append("new", { key: "k", expectedKeyOffset: 0 });
  expect(after.isHolder).toBe(false);
  vi.advanceTimersByTime(1000);
  await until(() => after.isHolder);
  input.end("last\n");
  expect(await ended).toMatchObject({ code: 0, stderr: "" });
  expect(await valuesIn(dir)).toEqual(["old", "first", "alone", "new", "last"]);
});

test("a log that is deleted between two stays is not made again", async () => {
  fakeTimers("setTimeout", "clearTimeout");
  const dir = await logOf([]);
  writeFileSync(join(dir, "log.socket"), "");
  const { input, ended } = await startAppending(dir);
  vi.advanceTimersByTime(1000);
  await until(() => !hasSocket(dir));
  rmSync(dir, { recursive: true });
  input.end("second\n");
  const stderr = expect.stringContaining("not stored is line 2 of");
  expect(await ended).toMatchObject({ code: 4, stderr });
  expect(existsSync(dir)).toBe(false);
});

test("after a killed holder, logctl recovers, honours its flags and removes the socket", async () => {
  const dir = await logOf(["kept"]);
  writeFileSync(join(dir, "log.socket"), "");
  appendFileSync(
    join(
      dir,
      readdirSync(dir).find((name) => name.endsWith(".store")),
    ),
    "torn",
  );
  const input = linesOf(numbered(300));
  const stderr = expect.stringContaining("Cut off 4 B");
  const result = await logctl(["append", dir, "--segment-size", "1KiB"], { input });
  expect(result).toMatchObject({ code: 0, stderr });
  expect((await report("stat", dir)).segments.length).toBeGreaterThan(2);
  expect([(await recordsIn(dir)).length, hasSocket(dir)]).toEqual([301, false]);
  expect(existsSync(join(dir, "log.keys"))).toBe(false);
});

posixTest("the lines that a silent holder was given are reported as in doubt", async () => {
  const dir = newPath();
  const program = `const { SharedLog } = await import("@log/shared");
    await SharedLog.open(process.argv[1]);
    console.log("open");
    process.stdin.resume();`;
  const holder = launch(process.execPath, ["--input-type=module", "-e", program, dir], {
    cwd: import.meta.dirname,
  });
  await eventually(() => expect(holder.seen.stdout).toBe("open\n"));
  fakeTimers("setTimeout", "clearTimeout", "setInterval", "clearInterval");
  const { input, ended } = await startAppending(dir);
  // The holder answers in turn, so by now it has answered the first line too.
  await ok(["trim", dir, "--before", 0]);
  holder.child.kill("SIGSTOP");
  const timerCount = vi.getTimerCount();
  input.end("second\nthird\n");
  // The append's deadline.
  await until(() => vi.getTimerCount() > timerCount);
  let result;
  void ended.then((found) => (result = found));
  await until(() => vi.advanceTimersByTime(100) && result);
  expect(result.code).toBe(1);
  expect(result.stderr).toMatch(/Lines 2 to 3 of .* are in doubt.* Stored 1 record\.\n$/);
  expect(result.stderr).not.toContain("not stored");
});
