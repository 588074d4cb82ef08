import { spawnSync } from "node:child_process";
import { nodeFs, readFully, writeFully } from "@log/fs";
import { memoryIndex, mmapIndex, sparseIndex } from "@log/index";
import { indexConformance, SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";

const hasMmapIo = nodeFs().mapping === "mmap-io";
const hasCompiler = spawnSync(process.env.CXX ?? "c++", ["--version"]).status === 0;

test("mmap-io is preferred where it loads, and in CI it loads wherever there is a compiler", () => {
  const mustLoad = process.env.CI === "true" && hasCompiler;
  expect(nodeFs().mapping).toBe(mustLoad || hasMmapIo ? "mmap-io" : "koffi");
});

describe.each([
  ["mmapIndex", mmapIndex()],
  ["sparseIndex", sparseIndex()],
  ["memoryIndex", memoryIndex()],
])("%s", (_, factory) => {
  describe("on the simulated disk", () => {
    for (const { name, run } of indexConformance(factory)) test(name, run);
  });
  for (const mapping of ["mmap-io", "koffi", "none"]) {
    describe.skipIf(mapping === "mmap-io" && !hasMmapIo)(`on real files, with ${mapping}`, () => {
      const fs = mapping === "mmap-io" && !hasMmapIo ? undefined : nodeFs({ mapping });
      for (const { name, run } of indexConformance(factory, { fs })) test(name, run);
    });
  }
});

/** A Map of every `step`th offset. `change` gives methods that replace its own. */
function mapIndex(change = () => ({}), step = 1) {
  return {
    name: "map",
    open(context) {
      const positions = new Map();
      const right = {
        nextOffset: context.baseOffset,
        add(offset, position) {
          if (offset % step === 0) positions.set(offset, position);
          this.nextOffset = offset + 1;
        },
        find: (offset) => positions.get(offset - (offset % step)),
        truncate(offset) {
          for (const held of positions.keys()) if (held >= offset) positions.delete(held);
          this.nextOffset = Math.min(this.nextOffset, offset);
        },
        flush() {},
        close() {},
      };
      return { ...right, ...change({ ...context, positions, right }) };
    },
  };
}

/** Keeps the Map as JSON. Each flaw leaves out one thing that a file needs. */
function savedIndex(flaw) {
  return mapIndex(({ fs, path, storeId, readOnly, positions }) => {
    const close = () => {
      if (readOnly && flaw !== "writes when read-only") return;
      const target = flaw === "keeps another file" ? `${path}.json` : path;
      if (flaw !== "shrinks its file") fs.removeSync(target);
      const file = fs.open(target, "create");
      writeFully(file, Buffer.from(JSON.stringify({ storeId, entries: [...positions] })), 0);
      if (flaw !== "leaks its file") file.close();
    };
    if (fs.stat(path) === undefined) return { close };
    const file = fs.open(path, "read");
    const bytes = Buffer.alloc(file.size());
    readFully(file, bytes, 0);
    file.close();
    try {
      const saved = JSON.parse(bytes.toString());
      if (saved.storeId !== storeId && flaw !== "ignores storeId") return { close };
      for (const [offset, position] of saved.entries) positions.set(offset, position);
      return { close, ...(positions.size > 0 && { nextOffset: saved.entries.at(-1)[0] + 1 }) };
    } catch (error) {
      if (flaw === "throws over damage") throw error;
      return { close };
    }
  });
}

async function complaints(factory, options) {
  const messages = [];
  for (const { run } of indexConformance(factory, options)) {
    await run().catch((error) => messages.push(error.message));
  }
  return messages.join("\n");
}

test.each([
  ["a Map", mapIndex()],
  ["a Map of every 16th offset", mapIndex(undefined, 16)],
  ["an index that always says to start from the start", mapIndex(() => ({ find() {} }))],
  ["a Map saved as JSON", savedIndex()],
])("accepts %s", async (_, factory) => {
  expect(await complaints(factory)).toBe("");
});

test("runs on a given simulated disk", async () => {
  const { fs } = new SimulatedDisk({ mapping: false });
  expect(await complaints(mmapIndex(), { fs })).toBe("");
});

test.each([
  ["looks one too far", ({ right }) => ({ find: (at) => right.find(at + 1) }), /later offset/],
  ["answers 0 for nothing", ({ right }) => ({ find: (at) => right.find(at) ?? 0 }), /no record's/],
  [
    "keeps positions signed",
    ({ right }) => ({ find: (at) => right.find(at) && right.find(at) | 0 }),
    /position -\d+/,
  ],
  ["starts at 0", () => ({ nextOffset: 0 }), /After open, nextOffset is 0/],
  ["never truncates", () => ({ truncate() {} }), /After truncate/],
  [
    "truncates only its count",
    () => ({
      truncate(offset) {
        this.nextOffset = Math.min(this.nextOffset, offset);
      },
    }),
    /no record's/,
  ],
  [
    "knows no gaps",
    ({ positions }) => ({
      add(_, position) {
        positions.set(this.nextOffset++, position);
      },
    }),
    /After add/,
  ],
])("rejects an index that %s", async (_, change, complaint) => {
  expect(await complaints(mapIndex(change))).toMatch(complaint);
});

test.each([
  ["writes when read-only", /readOnly was set/],
  ["keeps another file", /not its file/],
  ["shrinks its file", /shrank/],
  ["leaks its file", /still holds/],
  ["ignores storeId", /After open/],
  ["throws over damage", /JSON/],
])("rejects an index that %s", async (flaw, complaint) => {
  expect(await complaints(savedIndex(flaw))).toMatch(complaint);
});

test("refuses wrong arguments", () => {
  expect(() => indexConformance(mmapIndex)).toThrow(/takes an index factory/);
  expect(() => indexConformance(mmapIndex(), { fss: 1 })).toThrow(/Unknown option "fss"/);
  expect(() => indexConformance(mmapIndex(), { fs: nodeFs })).toThrow(/must be a file system/);
});
