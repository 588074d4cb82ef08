// The calls that Node's permission model disables, and the errors of one that lacks a permission.
import fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { fchmod, fdatasync } from "./descriptor-calls.js";
import { nodeFs, systemError } from "./index.js";

const denial = (fields) =>
  Object.assign(new Error("It is restricted."), { code: "ERR_ACCESS_DENIED" }, fields);

describe.runIf(process.platform === "linux")("where Node's calls are disabled", () => {
  beforeEach(() => {
    for (const name of ["fsync", "fdatasync"]) {
      vi.spyOn(fs, name).mockImplementation((_fd, done) => done(denial()));
    }
    vi.spyOn(fs, "fchmodSync").mockImplementation(() => {
      throw denial();
    });
  });
  afterEach(() => vi.restoreAllMocks());

  test("any number of syncs at once go through, and a mode is set", async () => {
    const [disk, dir] = [nodeFs(), tempDir()];
    const file = disk.open(join(dir, "file"), "create");
    await Promise.all([disk.syncDirectory(dir), ...Array.from({ length: 500 }, () => file.sync())]);
    file.close();
    disk.setAccess(join(dir, "file"), { mode: 0o640 });
    expect(fs.statSync(join(dir, "file")).mode & 0o777).toBe(0o640);
  });

  test("the system's errors come through", async () => {
    await expect(promisify(fdatasync)(2 ** 30)).rejects.toMatchObject({ code: "EBADF" });
    expect(() => fchmod(2 ** 30, 0o600)).toThrow(/EBADF/);
  });
});

test.each([
  ["open", denial({ permission: "FileSystemRead" }), /--allow-fs-read/],
  ["create", denial({ permission: "FileSystemWrite" }), /--allow-fs-write/],
  ["lock", denial({ permission: "ChildProcess" }), /--allow-addons.*--allow-child-process/],
  ["sync", denial(), /--allow-addons/],
  ["lock", { name: "NotCapable", message: "Run again with --allow-env" }, /--allow-ffi/],
])("a refusal to %s names the permission, and not the disk", (action, cause, flag) => {
  const { message } = systemError(action, "events", cause);
  expect(message).toMatch(flag);
  expect(message).not.toMatch(/disk/);
});
