import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bindingsOf, canSeeHeldFiles, heldFiles } from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { nodeFs, writeFully } from "./index.js";

const mapping = bindingsOf(nodeFs).filter(({ mapping }) => mapping !== "none");

function fileWith(fs, text) {
  const path = join(tempDir(), "mapped");
  const file = fs.open(path, "create");
  writeFully(file, Buffer.from(text), 0);
  return { path, file };
}

const textOf = ({ bytes }, length) => Buffer.from(bytes.subarray(0, length)).toString();

describe.each(mapping)("on $mapping", ({ fs }) => {
  test("a mapping sees later writes, and outlives its file's handle", () => {
    const { file } = fileWith(fs, "one");
    const mapped = file.map(65536, "index");
    writeFully(file, Buffer.from(" two"), 3);
    file.close();
    expect(mapped.bytes).toHaveLength(65536);
    expect(textOf(mapped, 7)).toBe("one two");
    mapped.unmap();
  });

  test.runIf(canSeeHeldFiles).each(["index", "store"])(
    "unmapping a deleted %s lets go of it at once",
    (use) => {
      const { path, file } = fileWith(fs, "one");
      const mapped = file.map(4096, use);
      file.close();
      rmSync(path);
      expect(heldFiles(path).mapped).toEqual([`${path} (deleted)`]);
      mapped.unmap();
      expect(heldFiles(path)).toEqual({ mapped: [], open: [] });
      // Still reachable, so the garbage collector did not do it.
      expect(mapped.bytes.length).toBe(4096);
    },
  );

  test("a second unmap spares the mapping that took the address", () => {
    const { file } = fileWith(fs, "one");
    const first = file.map(4096, "index");
    first.unmap();
    const second = file.map(4096, "index");
    first.unmap();
    expect(textOf(second, 3)).toBe("one");
    second.unmap();
    file.close();
  });

  test.each([0, -1, Number.NaN, 2 ** 31])("a length of %d maps nothing", (lengthBytes) => {
    const { file } = fileWith(fs, "one");
    expect(file.map(lengthBytes, "index")).toBeUndefined();
    file.close();
  });
});

test('"none" maps nothing', () => {
  const { file } = fileWith(nodeFs({ mapping: "none" }), "one");
  expect([file.map(3, "index"), file.map(3, "store")]).toEqual([undefined, undefined]);
  file.close();
});

test("the default is the first binding that loads", () => {
  expect(nodeFs().mapping).toBe(bindingsOf(nodeFs)[0].mapping);
});
