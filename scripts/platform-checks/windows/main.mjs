// Usage: node main.mjs <the mapping to expect>, in a project that has commit-log installed.
import { mkdtempSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as life from "./life.mjs";
import * as rules from "./rules.mjs";
import * as sharing from "./sharing.mjs";

// Under Wine, Node cannot make a stream of its standard output.
const say = (/** @type {string} */ text) => writeSync(1, `${text}\n`);

try {
  for (const [name, scenario] of Object.entries({ ...rules, ...life, ...sharing })) {
    say(name);
    const dir = mkdtempSync(join(tmpdir(), "données "));
    await scenario(dir);
    // This fails if anything is still open.
    rmSync(dir, { recursive: true });
  }
  say(`All passed on ${process.platform}.`);
} catch (error) {
  say(String(/** @type {Error} */ (error).stack));
  process.exit(1);
}
