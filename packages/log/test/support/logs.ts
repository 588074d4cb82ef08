// Opening, filling and looking at logs.
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log, LogError, memoryIndex, mmapIndex, nodeFs, sparseIndex } from "@log/log";
import { expect, onTestFinished, vi } from "vitest";
import { collect, tempDir, withSlashes } from "../../../../tests/support.js";

export { collect, IS_WINDOWS, linkDirectory, SEED, tempDir } from "../../../../tests/support.js";

export const DURABILITIES = ["buffer", "flush", "fsync"];
export const INDEXES = { mmapIndex, sparseIndex, memoryIndex };
/** Those that load here: mmap-io needs a compiler. */
export const BINDINGS = ["mmap-io", "koffi", "none"].filter((mapping) => {
  try {
    return nodeFs({ mapping }).mapping === mapping;
  } catch {
    return false;
  }
});
/** As a `syncIntervalMs`, it keeps background syncs out of a test. */
export const NEVER_MS = 2 ** 31 - 1;
export const HAS_PROC = existsSync("/proc/self/maps");

/** Opens a log that is closed when the test ends, and fails the test on a background error. */
export async function openLog(dir, options = {}) {
  const errors = [];
  const log = await Log.open(dir, { onError: (error) => errors.push(error), ...options });
  onTestFinished(async () => {
    await log.close().catch(() => {});
    expect(errors).toEqual([]);
  });
  return log;
}

export async function newLog(options = {}) {
  const dir = tempDir();
  return { dir, log: await openLog(dir, options) };
}

export function range(from, to) {
  return Array.from({ length: to - from }, (_, at) => from + at);
}

/** 100 bytes that say where they belong. Seven or so fill a segment of 1024. */
export function textAt(offset) {
  return `record ${offset} `.padEnd(100, ".");
}

/** Appends `count` records made by `textAt`, each a batch of its own. */
export async function fill(log, count, keyAt = (_offset) => undefined) {
  const offsets = range(log.nextOffset, log.nextOffset + count);
  await Promise.all(offsets.map((offset) => log.append(textAt(offset), { key: keyAt(offset) })));
}

export async function offsetsOf(records) {
  return (await collect(records)).map(({ offset }) => offset);
}

export async function textsOf(records) {
  return (await collect(records)).map(({ value }) => value?.toString());
}

/** Checks that the log holds what `fill` put at these offsets, by scan and by look-up, and no more. */
export async function expectFilled(log, offsets) {
  const expected = offsets.map(textAt);
  expect(await textsOf(log.records())).toEqual(expected);
  expect(offsets.map((offset) => log.readSync(offset).value.toString())).toEqual(expected);
}

/** Checks that a promise, or a function that may also throw at once, fails with this `LogError`. */
export async function expectError(work, code, message = /./) {
  const error = await (typeof work === "function" ? (async () => work())() : work).then(
    () => expect.unreachable(`expected ${code}`),
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(LogError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  return error;
}

/** Whether `promise` is still waiting after some turns of the event loop. */
export async function isPending(promise) {
  let isSettled = false;
  void Promise.allSettled([promise]).then(() => {
    isSettled = true;
  });
  for (let turn = 0; turn < 10; turn++) await nextTurn();
  return !isSettled;
}

/** Waits until `check` stops throwing. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 40_000, interval: 10 });
}

/** Returns a function that moves `Date` on. Timers stay real, and the clock keeps running. */
export function movableClock() {
  const realNow = Date.now;
  let shiftMs = 0;
  Date.now = () => realNow() + shiftMs;
  onTestFinished(() => {
    Date.now = realNow;
  });
  return (ms) => {
    shiftMs += ms;
  };
}

export function storesIn(dir) {
  return readdirSync(dir)
    .filter((name) => name.endsWith(".store"))
    .sort();
}

/** Every file under `dir`, with its contents. */
export function snapshot(dir) {
  const names = readdirSync(dir, { recursive: true }).map(withSlashes).sort();
  const files = names.filter((name) => statSync(join(dir, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(dir, name), "base64")]));
}

/** The files under `dir` that this process has open or mapped, as Linux lists them. */
export function heldIn(dir) {
  const descriptors = readdirSync("/proc/self/fd").flatMap((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      // The descriptor that listed the directory.
      return [];
    }
  });
  const mappings = readFileSync("/proc/self/maps", "utf8").split("\n");
  const isOurs = (line) => line.includes(dir);
  return { descriptors: descriptors.filter(isOurs), mappings: mappings.filter(isOurs) };
}
