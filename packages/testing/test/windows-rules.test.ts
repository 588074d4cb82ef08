// The refusals of the simulated disk's Windows mode, before `windowsFs` has worked around them.
import { beforeEach, expect, test } from "vitest";
import { Directory } from "../src/disk/directory.js";
import { Process } from "../src/disk/process.js";
import { windowsCalls } from "../src/disk/windows-calls.js";
import { Random } from "../src/random.js";
import { failureOf, get, put } from "./support.js";

let calls;

beforeEach(() => {
  const process = new Process({
    root: new Directory(),
    random: new Random(1),
    canMap: true,
    syncTurns: { min: 0, max: 0 },
    capacityBytes: () => Number.POSITIVE_INFINITY,
    numbered: (node) => node,
    faultFor: () => undefined,
  });
  calls = windowsCalls(process);
  put(calls, "/a", "old");
  put(calls, "/b", "new");
});

test("a file that is open or mapped cannot be replaced, and can be renamed", async () => {
  const file = calls.open("/a", "read");
  expect(await failureOf(() => calls.renameSync("/b", "/a"))).toBe("LOG_IO EPERM");
  const mapping = file.map(3, "index");
  file.close();
  calls.renameSync("/a", "/c");
  expect(await failureOf(() => calls.renameSync("/b", "/c"))).toBe("LOG_IO EPERM");
  mapping.unmap();
  calls.renameSync("/b", "/c");
  expect(get(calls, "/c")).toBe("new");
});

test("a mapped file cannot be removed, shrunk or emptied, nor mapped past its end", async () => {
  const file = calls.open("/a", "write");
  expect(file.map(4, "index")).toBeUndefined();
  const mapping = file.map(3, "index");
  const refused = [
    () => calls.removeSync("/a"),
    () => file.truncate(2),
    () => calls.open("/a", "create"),
  ];
  for (const call of refused) expect(await failureOf(call), String(call)).toBe("LOG_IO EPERM");
  mapping.unmap();
  file.truncate(2);
  expect(get(calls, "/a")).toBe("ol");
});

test("a removed file keeps its name until it is closed", async () => {
  const file = calls.open("/a", "read");
  calls.removeSync("/a");
  expect(calls.list("/").sort()).toEqual(["a", "b"]);
  expect(await failureOf(() => calls.open("/a", "create"))).toBe("LOG_IO EPERM");
  expect(await failureOf(() => calls.stat("/a"))).toBe("LOG_IO EPERM");
  file.close();
  expect([calls.list("/"), calls.stat("/a")]).toEqual([["b"], undefined]);
});

test("a file that was opened to read cannot be synced", async () => {
  expect(await failureOf(() => calls.open("/a", "read").sync())).toBe("LOG_FAILED EPERM");
});

test("a lock is a file that nobody else can open, and that goes with it", async () => {
  const lock = calls.lock("/held");
  expect(calls.lock("/held")).toBeUndefined();
  expect(await failureOf(() => calls.open("/held", "read"))).toBe("LOG_IO EBUSY");
  lock.release();
  expect(calls.list("/").sort()).toEqual(["a", "b"]);
});
