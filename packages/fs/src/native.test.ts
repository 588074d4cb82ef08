import { createRequire } from "node:module";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { canSeeHeldFiles, heldFiles } from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";

const koffi = createRequire(import.meta.url)("koffi");

afterEach(() => vi.restoreAllMocks());

async function freshFs() {
  vi.resetModules();
  return (await import("./node-fs.js")).nodeFs({ mapping: "koffi" });
}

function forbidViews() {
  return vi.spyOn(koffi, "view").mockImplementation(() => {
    throw new Error("External buffers are not allowed");
  });
}

test("where koffi cannot make a view, it is not reported as the binding, and still locks", async () => {
  forbidViews();
  const fs = await freshFs();
  expect(fs.mapping).toBe("none");
  const dir = tempDir();
  const lock = fs.lock(dir);
  expect(fs.lock(dir)).toBeUndefined();
  lock.release();
});

test("a view that fails leaves no mapping behind, and none is tried again", async () => {
  const fs = await freshFs();
  expect(fs.mapping).toBe("koffi");
  const view = forbidViews();
  const path = join(tempDir(), "mapped");
  const file = fs.open(path, "create");
  file.truncate(4096);
  expect([file.map(4096, "index"), file.map(4096, "store", true)]).toEqual([undefined, undefined]);
  file.close();
  expect([fs.mapping, view.mock.calls.length]).toEqual(["none", 1]);
  if (canSeeHeldFiles) expect(heldFiles(path)).toEqual({ mapped: [], open: [] });
});
