import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { intercept, logError, noise } from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { nodeFs, readFully, systemError, writeFully } from "./index.js";

const fs = nodeFs();

test("writes, syncs, renames and reads back a file", async () => {
  const dir = tempDir();
  const file = fs.open(join(dir, "a"), "create");
  writeFully(file, Buffer.from("hello"), 2);
  await file.sync();
  file.close();
  await fs.rename(join(dir, "a"), join(dir, "b"));
  await fs.syncDirectory(dir);
  expect(fs.list(dir)).toEqual(["b"]);
  expect(fs.stat(join(dir, "b"))).toEqual({ kind: "file", sizeBytes: 7 });
  expect(readFileSync(join(dir, "b"), "latin1")).toBe("\0\0hello");
});

test("readFully and writeFully carry on through short transfers", () => {
  const short = intercept(fs, {
    read: ({ file }, bytes, start, length, at) => file.read(bytes, start, Math.min(3, length), at),
    write: ({ file }, bytes, start, length, at) =>
      file.write(bytes, start, Math.min(7, length), at),
  });
  const file = short.open(join(tempDir(), "a"), "create");
  writeFully(file, noise(100), 0);
  const target = Buffer.alloc(200);
  expect(readFully(file, target, 10)).toBe(90);
  expect(target.subarray(0, 90)).toEqual(noise(100).subarray(10));
  file.close();
});

test("a call after close fails, and never reaches the file that took the descriptor", async () => {
  const dir = tempDir();
  const stale = fs.open(join(dir, "stale"), "create");
  stale.close();
  const fresh = fs.open(join(dir, "fresh"), "create");
  writeFully(fresh, Buffer.from("mine"), 0);

  expect(() => stale.write(Buffer.from("x"), 0, 1, 0)).toThrow(logError("LOG_IO", /stale/));
  expect(() => stale.read(Buffer.alloc(1), 0, 1, 0)).toThrow(logError("LOG_IO"));
  expect(() => stale.truncate(0)).toThrow(logError("LOG_IO"));
  await expect(stale.sync()).rejects.toEqual(logError("LOG_FAILED"));
  expect(stale.map(4, "store")).toBeUndefined();
  stale.close();

  expect(fresh.size()).toBe(4);
  fresh.close();
  expect(readFileSync(join(dir, "fresh"), "utf8")).toBe("mine");
});

test("a failure names the path and carries the system's error", () => {
  const dir = tempDir();
  writeFileSync(join(dir, "file"), "");
  expect(() => fs.open(join(dir, "gone"), "read")).toThrow(logError("LOG_NOT_FOUND", /gone/));
  expect(() => fs.makeDirectory(join(dir, "file"))).toThrow(
    expect.objectContaining({ code: "LOG_IO", cause: expect.objectContaining({ code: "EEXIST" }) }),
  );
  expect(fs.stat(join(dir, "file", "below"))).toBeUndefined();
});

test("freeBytes knows of a disk, and never throws", () => {
  const dir = tempDir();
  expect(fs.freeBytes(dir)).toBeGreaterThan(1024 * 1024);
  expect(fs.freeBytes(join(dir, "missing", "below"))).toBeUndefined();
});

test("systemError says what to do, and treats any failed sync as final", () => {
  const full = Object.assign(new Error("no space"), { code: "ENOSPC" });
  expect(systemError("write to", "a", full)).toEqual(logError("LOG_IO", /Free some disk space/));
  expect(systemError("sync", "a", full)).toEqual(logError("LOG_FAILED", /reopen/));
});

test.each([[null], [{ mapping: "mmap" }], [{ maping: "none" }]])("nodeFs refuses %j", (options) => {
  expect(() => nodeFs(options)).toThrow(logError("LOG_INVALID_ARGUMENT"));
});

test("open refuses a mode that it does not know", () => {
  const path = join(tempDir(), "a");
  writeFileSync(path, "kept");
  expect(() => fs.open(path, "w")).toThrow(logError("LOG_INVALID_ARGUMENT"));
  expect(readFileSync(path, "utf8")).toBe("kept");
});
