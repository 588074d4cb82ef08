import { existsSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { nodeFs, systemError } from "@log/fs";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  bindingsOf,
  canSeeHeldFiles,
  flip,
  heldFiles,
  intercept,
  logError,
  range,
} from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { memoryIndex, mmapIndex, sparseIndex } from "./index.js";

const BASE = 2 ** 40;
const positionOf = (offset) => 140 + (offset - BASE) * 100;

function contextOn(fs) {
  return { fs, path: join(tempDir(), "0.index"), baseOffset: BASE, storeId: 7, readOnly: false };
}

function open(context, factory = mmapIndex()) {
  const index = factory.open(context);
  onTestFinished(() => index.close());
  return index;
}

function fill(index, count) {
  for (const offset of range(index.nextOffset, BASE + count)) index.add(offset, positionOf(offset));
  index.flush();
  return index;
}

function expectExact(index, count) {
  const wrong = range(BASE, BASE + count).filter((at) => index.find(at) !== positionOf(at));
  expect([index.nextOffset, wrong]).toEqual([BASE + count, []]);
}

describe.each(bindingsOf(nodeFs))("mmapIndex, mapped by $mapping", ({ mapping, fs }) => {
  test("finds every record as it grows and after a reopen, in eight bytes each", () => {
    const context = contextOn(fs);
    const index = open(context);
    for (const count of [1, 100, 9000, 30_000]) expectExact(fill(index, count), count);
    index.close();
    expect(statSync(context.path).size).toBe(32 + 8 * 30_000);
    expectExact(open(context), 30_000);
  });

  test("a look-up asks nothing of the file system", () => {
    const hooks = {};
    const context = contextOn(intercept(fs, hooks));
    fill(open(context), 20_000).close();
    const index = open(context);
    const calls = [];
    for (const call of ["read", "size", "map"]) hooks[call] = () => calls.push(call);
    expectExact(index, 20_000);
    expect(calls).toEqual([]);
  });

  test.runIf(canSeeHeldFiles)("holds one mapping, and lets go of a deleted file at close", () => {
    const context = contextOn(fs);
    const index = fill(open(context), 40_000);
    rmSync(context.path);
    expect(heldFiles(context.path).mapped).toHaveLength(mapping === "none" ? 0 : 1);
    index.close();
    expect(heldFiles(context.path)).toEqual({ mapped: [], open: [] });
  });

  test("a truncate never shrinks the file under a reader", () => {
    const context = contextOn(fs);
    const writer = fill(open(context), 5000);
    const reader = open({ ...context, readOnly: true });
    writer.truncate(BASE + 10);
    expectExact(fill(writer, 11), 11);
    expectExact(reader, 5000);
    expectExact(open(context), 11);
  });

  test("on a full disk it serves from memory, and saves once there is room", () => {
    const hooks = {};
    const context = contextOn(intercept(fs, hooks));
    const index = fill(open(context), 10);
    hooks.write = ({ file, path }, source, start, length, position) => {
      file.write(source, start, Math.min(length, 13), position);
      throw systemError("write to", path, { code: "ENOSPC" });
    };
    expectExact(fill(index, 20), 20);
    expectExact(fill(index, 30), 30);
    delete hooks.write;
    index.close();
    expectExact(open(context), 30);
  });

  test("a late look-up does not touch the memory that close unmapped", () => {
    const index = fill(open(contextOn(fs)), 10);
    index.close();
    expect(index.find(BASE + 5)).toBeUndefined();
  });
});

describe("an index file", () => {
  const saved = () => {
    const context = contextOn(nodeFs());
    fill(open(context), 10).close();
    return context;
  };

  test("with any byte of its header changed starts empty", () => {
    const context = saved();
    for (const position of range(0, 32)) {
      flip(context.path, position);
      const index = open(context);
      expectExact(index, 0);
      fill(index, 10).close();
    }
    expectExact(open(context), 10);
  });

  test("of another store, or of another kind, starts empty", () => {
    const context = saved();
    expectExact(open({ ...context, storeId: 8 }), 0);
    expectExact(open(context, sparseIndex()), 0);
  });

  test("cut within a slot keeps the whole ones, and grows from there", () => {
    const context = saved();
    truncateSync(context.path, 32 + 8 * 4 + 3);
    const index = open(context);
    expectExact(index, 4);
    fill(index, 12).close();
    expectExact(open(context), 12);
  });

  test("is not changed by a read-only index", () => {
    const context = saved();
    const before = readFileSync(context.path);
    const index = open({ ...context, readOnly: true });
    index.truncate(BASE + 3);
    expectExact(fill(index, 20_000), 20_000);
    index.close();
    expect(readFileSync(context.path)).toEqual(before);
  });
});

test("sparseIndex keeps one slot an interval, and answers with the one before", () => {
  const context = contextOn(nodeFs());
  const index = fill(open(context, sparseIndex({ intervalBytes: 1000 })), 100);
  expect(statSync(context.path).size).toBe(32 + 8 * 10);
  for (const count of range(0, 100)) {
    expect(index.find(BASE + count)).toBe(positionOf(BASE + count - (count % 10)));
  }
});

test("memoryIndex needs neither a file system nor a file", () => {
  const context = contextOn(undefined);
  expectExact(fill(open(context, memoryIndex()), 10_000), 10_000);
  expect(existsSync(context.path)).toBe(false);
});

test.each([mmapIndex(), memoryIndex()])("$name leads to an offset after any gap", (factory) => {
  const index = open(contextOn(nodeFs()), factory);
  index.add(BASE + 5, 200);
  index.add(BASE + 9, 300);
  index.add(BASE + 2 ** 33, 400);
  const answers = [4, 5, 8, 9, 2 ** 33].map((distance) => index.find(BASE + distance));
  expect(answers).toEqual([undefined, 200, 200, 300, 300]);
});

test.each([
  [null],
  [4096],
  [{ interval: 1 }],
  ...[0, -1, 1.5, Number.NaN, "1", 2 ** 31].map((intervalBytes) => [{ intervalBytes }]),
])("sparseIndex refuses %o", (options) => {
  expect(() => sparseIndex(options)).toThrow(logError("LOG_INVALID_ARGUMENT"));
});
