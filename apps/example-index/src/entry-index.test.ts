import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Log, utf8 } from "@log/log";
import { indexConformance } from "@log/testing";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { entryIndex } from "./entry-index.js";

describe("conformance", () => {
  for (const { name, run } of indexConformance(entryIndex())) test(name, run);
});

test("serves a log of several segments, before and after a reopen", async () => {
  const dir = tempDir();
  const options = { codec: utf8(), index: entryIndex(), segmentBytes: 4096 };
  const values = Array.from({ length: 600 }, (_, n) => `value ${n}`);
  const readAll = (log) => values.map((_, offset) => log.readSync(offset).value);

  const log = await Log.open(dir, options);
  for (let at = 0; at < values.length; at += 20) await log.appendBatch(values.slice(at, at + 20));
  expect(readAll(log)).toEqual(values);
  expect((await log.stats()).segments.length).toBeGreaterThan(1);
  await log.close();

  await using reopened = await Log.open(dir, options);
  expect(readAll(reopened)).toEqual(values);
});

test("the program reads through the index", () => {
  const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
  expect(execFileSync(process.execPath, [main], { encoding: "utf8" })).toContain(
    "entry index.\n  offset 0: record 0\n  offset 4321: record 4321\n  offset 10000: one more\n",
  );
});
