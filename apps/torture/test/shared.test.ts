import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { SEED, tempDir } from "../../../tests/support.js";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));
/** The mutants ask for more, since a kill shows a fault only if it falls at the right moment. */
const KILLS = process.env.SHARED_KILLS ?? "6";

test(`processes on a shared log are killed, and lose nothing (seed ${SEED})`, {
  timeout: 600_000,
}, async () => {
  const dir = tempDir();
  const flags = `--crashes 0 --kills 0 --shared-kills ${KILLS} --workers 1 --seed ${SEED} --dir`;
  const { stdout } = await promisify(execFile)(process.execPath, [MAIN, ...flags.split(" "), dir]);
  expect(stdout).toContain(` and ${KILLS} on shared logs`);
  expect(stdout).toMatch(/ [1-9][\d,]* answers checked/);
  expect(readdirSync(dir)).toEqual([]);
});
