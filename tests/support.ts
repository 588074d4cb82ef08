// What the tests of every package share.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** The seed of every randomised test. Set SEED to explore, or to replay a failure. */
export const SEED = Number(process.env.SEED ?? 1);

/** A new directory, removed when the current test ends. */
export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), "log-test-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
