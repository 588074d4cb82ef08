import { afterAll, expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { DURABILITIES, explore, INDEXES } from "../../src/simulated/explore.js";
import { WORKLOADS } from "../../src/simulated/workloads.js";
import { addTo, emptyTally } from "../../src/tally.js";

/** With CRASHES=all every workload runs at every durability, and otherwise at one that the seed picks. */
export const IS_ALL = process.env.CRASHES === "all";
/** For each durability. The three must reach 10,000 with the 3,000 of the event store's workloads. */
const MIN_POINTS = 2400;
/** A run is bounded in turns of the event loop. This only has to outlast a busy machine. */
export const TIMEOUT_MS = 600_000;

/**
 * The workloads at one durability. Run at all three, each meets each index, and once the rules of
 * Windows. Every operation that changes the disk is failed, and of those that only read, a different
 * third. Of the look-ups of names, which come several in a row before each change, it is a twelfth.
 */
export function crashSuite(durability) {
  const turn = DURABILITIES.indexOf(durability);
  const workloads = [...Object.entries(WORKLOADS).entries()].filter(
    ([at]) => IS_ALL || (SEED + at) % 3 === turn,
  );
  const total = emptyTally();
  let finished = 0;

  for (const [at, [name, workload]] of workloads) {
    const index = INDEXES[(SEED + turn + at) % INDEXES.length];
    const rules = (SEED + turn + Math.floor(at / 3)) % 3 === 0 ? "windows" : "posix";
    const title = `${name}, at ${durability} with the ${index.name} index and ${rules} rules (seed ${SEED})`;
    test(title, { timeout: TIMEOUT_MS }, async () => {
      const tally = await explore({
        workload,
        rules,
        options: { durability, index },
        seed: SEED * 100 + turn * 20 + at,
        powerLosses: 1,
        recrashShare: 0.005,
        fails: (operation, isRead, kind) =>
          !isRead || operation % (kind === "stat" ? 12 : 3) === turn,
        crashesPerFault: 0,
      });
      expect(tally.faults).toBeGreaterThan(0);
      addTo(total, tally);
      finished++;
    });
  }

  afterAll(() => {
    if (finished < workloads.length) return;
    console.log(`${durability}: ${total.crashes} crashes, ${total.faults} failed operations`);
    expect(total.crashes + total.faults).toBeGreaterThanOrEqual(MIN_POINTS);
  });
}
