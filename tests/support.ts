// What the tests of every package share.
import { mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { onTestFinished } from "vitest";

/** The seed of every randomised test. Set SEED to explore, or to replay a failure. */
export const SEED = Number(process.env.SEED ?? 1);

export const IS_WINDOWS = process.platform === "win32";

/** A path with `/` between its names, as it has everywhere but on Windows. */
export const withSlashes = (path) => path.replaceAll(sep, "/");

/** On Windows it is a junction, which unlike a symbolic link needs no privilege. */
export function linkDirectory(target, path) {
  symlinkSync(target, path, "junction");
}

/** A new directory, removed when the current test ends. */
export function tempDir() {
  // The temporary directory is behind a link on macOS, and may have a shortened name on Windows.
  const dir = realpathSync.native(mkdtempSync(join(tmpdir(), "log-test-")));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
