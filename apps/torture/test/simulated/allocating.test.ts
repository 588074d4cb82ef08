// Each workload is crashed everywhere, and has a third of the operations that change the disk failed.
// With CRASHES=all it has them all failed. Windows gets no blank space, so its rules are left out.
import { expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { explore, INDEXES } from "../../src/simulated/explore.js";
import { ALLOCATING_WORKLOADS } from "../../src/simulated/workloads.js";
import { IS_ALL, TIMEOUT_MS } from "./suite.js";

Object.entries(ALLOCATING_WORKLOADS).forEach(([name, workload], at) => {
  test(`${name} (seed ${SEED})`, { timeout: TIMEOUT_MS }, async () => {
    const tally = await explore({
      workload,
      rules: "posix",
      options: { index: INDEXES[(SEED + at) % 3] },
      seed: SEED * 100 + 80 + at,
      powerLosses: IS_ALL ? 4 : 1,
      recrashShare: 0,
      thoroughShare: 0.5,
      fails: (operation, isRead) => !isRead && (IS_ALL || operation % 3 === SEED % 3),
      crashesPerFault: 0,
    });
    expect(tally.faults).toBeGreaterThan(0);
  });
});
