import { expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { INDEXES } from "../../src/simulated/explore.js";
import { exploreRepair, HARMS } from "../../src/simulated/repairs.js";
import { TIMEOUT_MS } from "./suite.js";

Object.entries(HARMS).forEach(([name, harm], at) => {
  const rules = (SEED + at) % 4 === 0 ? "windows" : "posix";
  const title = `the repair of ${name} is interrupted and run again, under ${rules} rules (seed ${SEED})`;
  test(title, { timeout: TIMEOUT_MS }, async () => {
    const options = { rules, index: INDEXES[(SEED + at) % INDEXES.length] };
    const { crashes, faults } = await exploreRepair(harm, options, SEED, () => true);
    expect(faults).toBeGreaterThan(20);
    expect(crashes).toBeGreaterThan(faults + 20);
  });
});
