import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { SEED, tempDir } from "../../../tests/support.js";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

function torture(flags, ...more) {
  return promisify(execFile)(process.execPath, [MAIN, ...flags.split(" "), ...more]);
}

test(`real writers are killed, and lose nothing (seed ${SEED})`, { timeout: 600_000 }, async () => {
  const dir = tempDir();
  const { stdout } = await torture(
    `--crashes 1 --kills 10 --shared-kills 0 --workers 1 --seed ${SEED} --dir`,
    dir,
  );
  expect(stdout).toMatch(/^Nothing lost: [1-9][\d,]* simulated crashes, .*, 10 real kills/);
  expect(readdirSync(dir)).toEqual([]);
});

test("a count that is not a number is refused", async () => {
  await expect(torture("--kills many")).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining("must be an integer"),
  });
});
