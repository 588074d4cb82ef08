// Each workload is crashed everywhere under both sets of rules, at two durabilities. Under one set
// every operation that changes the disk is failed, and under the other every eighth operation.
import { afterAll, expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { DURABILITIES, explore, INDEXES } from "../../src/simulated/explore.js";
import { EVENT_WORKLOADS } from "../../src/simulated/workloads.js";
import { addTo, emptyTally } from "../../src/tally.js";
import { TIMEOUT_MS } from "./suite.js";

const total = emptyTally();

Object.entries(EVENT_WORKLOADS).forEach(([name, workload], at) => {
  ["posix", "windows"].forEach((rules, side) => {
    const turn = SEED + at + side;
    const options = { durability: DURABILITIES[turn % 3], index: INDEXES[(turn + at) % 3] };
    const title = `${name}, at ${options.durability} with ${rules} rules (seed ${SEED})`;
    test(title, { timeout: TIMEOUT_MS }, async () => {
      const tally = await explore({
        workload,
        rules,
        options,
        seed: SEED * 100 + 60 + 2 * at + side,
        powerLosses: 1,
        recrashShare: 0,
        thoroughShare: 0.3,
        fails: (operation, isRead) => (turn % 2 ? !isRead : operation % 8 === SEED % 8),
        crashesPerFault: 0,
      });
      expect(tally.faults).toBeGreaterThan(0);
      addTo(total, tally);
    });
  });
});

afterAll(() => console.log(`events: ${total.crashes} crashes, ${total.faults} failed operations`));
