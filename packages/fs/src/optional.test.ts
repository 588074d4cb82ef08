// The package as it runs where none of its native modules is installed.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import zlib from "node:zlib";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { canSeeHeldFiles, heldFiles, logError, noise } from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { crc32, nodeFs } from "./index.js";

vi.mock("./resolution.js", async (original) => ({
  ...(await original()),
  loadModule: () => undefined,
}));

afterEach(() => vi.unstubAllEnvs());

const fs = nodeFs();
const withNative = createRequire(import.meta.url)("@log/fs");
const hasFlock = spawnSync("flock", ["--version"]).status === 0;

test("it says that nothing maps, and refuses to be told otherwise", () => {
  expect(fs.mapping).toBe("none");
  expect(() => nodeFs({ mapping: "koffi" })).toThrow(logError("LOG_INVALID_ARGUMENT", /koffi/));
});

test.each([0, 1, 255, 70_000])("the CRC of %d bytes is zlib's either way", (length) => {
  const bytes = noise(length);
  const expected = length === 0 ? 0xdeadbeef : zlib.crc32(bytes, 0xdeadbeef);
  expect(crc32(bytes, 0xdeadbeef)).toBe(expected);
  expect(withNative.crc32(bytes, 0xdeadbeef)).toBe(expected);
});

test.each([1, 255, 70_000])("the CRC of %d bytes is the same where zlib has none", (length) => {
  const { crc32: original } = zlib;
  const expected = original(noise(length), 0xdeadbeef);
  onTestFinished(() => void Object.assign(zlib, { crc32: original }));
  Object.assign(zlib, { crc32: undefined });
  expect(crc32(noise(length), 0xdeadbeef)).toBe(expected);
});

describe.runIf(hasFlock)("locking through the flock command", () => {
  test("keeps out this thread and other processes until it is released", () => {
    const dir = tempDir();
    const isFreeForOthers = () => spawnSync("flock", ["-n", dir, "true"]).status === 0;
    const lock = fs.lock(dir);
    expect(fs.lock(dir)).toBeUndefined();
    expect(isFreeForOthers()).toBe(false);
    lock.release();
    lock.release();
    expect(isFreeForOthers()).toBe(true);
  });

  test("is the same lock that koffi takes", () => {
    const dir = tempDir();
    for (const [holder, other] of [
      [fs, withNative.nodeFs()],
      [withNative.nodeFs(), fs],
    ]) {
      const lock = holder.lock(dir);
      expect(other.lock(dir)).toBeUndefined();
      lock.release();
    }
  });
});

test("with no flock command either, locking fails rather than pretends", () => {
  const dir = tempDir();
  vi.stubEnv("PATH", dir);
  expect(() => fs.lock(dir)).toThrow(logError("LOG_IO", /koffi package or the flock command/));
  if (canSeeHeldFiles) expect(heldFiles(dir).open).toEqual([]);
});

test.each([
  ["says why", "echo 'flock: No locks available' >&2; exit 1", /No locks available/],
  ["says nothing", "exit 1", /exited with 1/],
])(
  "a flock command that fails with 1 and %s is an error, not a held lock",
  (_how, script, cause) => {
    const dir = tempDir();
    writeFileSync(join(dir, "flock"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    vi.stubEnv("PATH", dir);
    expect(() => fs.lock(dir)).toThrow(logError("LOG_IO", cause));
  },
);

test("a file is locked through a descriptor that may write", () => {
  const dir = tempDir();
  writeFileSync(join(dir, "flock"), "#!/bin/sh\nprintf locked >&3\n", { mode: 0o755 });
  writeFileSync(join(dir, "file"), "");
  vi.stubEnv("PATH", dir);
  const lock = fs.lock(join(dir, "file"));
  expect(readFileSync(join(dir, "file"), "utf8")).toBe("locked");
  lock.release();
});
