import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { FileSystem } from "@log/fs";
import type { IndexFactory } from "@log/index";
import { checkOptions, invalid } from "../check-options.js";
import { SimulatedDisk } from "../disk/simulated-disk.js";
import { Bench } from "./bench.js";
import { INDEX_CASES } from "./index-cases.js";

const INDEX_FILE = "00000000000000001000.index";

/** One test, for any test framework or none. */
export interface ConformanceCase {
  readonly name: string;
  /** Rejects with an `AssertionError` that says which rule was broken, or with what was thrown. */
  run(): Promise<void>;
}

export interface IndexConformanceOptions {
  /** Each case gets a temporary directory on it. By default each gets a simulated disk. */
  fs?: FileSystem | undefined;
}

/** The tests that every index must pass. They ask for what `Index` promises and no more. */
export function indexConformance(
  factory: IndexFactory,
  options: IndexConformanceOptions = {},
): ConformanceCase[] {
  if (typeof factory?.open !== "function") {
    throw invalid("indexConformance takes an index factory, such as mmapIndex().");
  }
  checkOptions("indexConformance", options, ["fs"]);
  const { fs } = options;
  if (fs !== undefined && typeof fs?.open !== "function") {
    throw invalid("fs must be a file system, such as nodeFs().");
  }
  return Object.entries(INDEX_CASES).map(([name, body]) => ({
    name,
    async run() {
      if (fs === undefined) {
        runCase(new Bench(factory, new SimulatedDisk().fs, `/${INDEX_FILE}`), body);
      } else {
        inTemporaryDirectory(fs, (dir) =>
          runCase(new Bench(factory, fs, join(dir, INDEX_FILE)), body),
        );
      }
    },
  }));
}

function runCase(bench: Bench, body: (bench: Bench) => void): void {
  const failures: unknown[] = [];
  try {
    body(bench);
  } catch (error) {
    failures.push(error);
  }
  failures.push(...bench.closeAll());
  if (failures.length > 0) throw failures[0];
}

function inTemporaryDirectory(fs: FileSystem, work: (dir: string) => void): void {
  const dir = mkdtempSync(join(tmpdir(), "log-index-"));
  try {
    makeDirectories(fs, dir);
    work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** For a file system that is not the machine's own. */
function makeDirectories(fs: FileSystem, path: string): void {
  if (fs.stat(path) !== undefined) return;
  makeDirectories(fs, dirname(path));
  fs.makeDirectory(path);
}
