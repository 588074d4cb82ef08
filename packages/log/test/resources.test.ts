import { nodeFs } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  BINDINGS,
  eventually,
  expectFilled,
  fill,
  HAS_PROC,
  heldIn,
  newLog,
  openLog,
  range,
  storesIn,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const deletedIn = (dir) =>
  Object.values(heldIn(dir))
    .flat()
    .filter((one) => /\(deleted\)$/.test(one));

describe.runIf(HAS_PROC).each(BINDINGS)("mapped by %s", (mapping) => {
  const options = () => ({ segmentBytes: 1024, fs: quickFs(nodeFs({ mapping })) });

  test.each([
    [undefined, 128],
    [1, 1],
  ])(
    "maxOpenSegments %s bounds descriptors and mappings, which go at close",
    async (set, limit) => {
      const { dir, log } = await newLog({ ...options(), maxOpenSegments: set });
      const count = 8 * (limit + 20);
      await fill(log, count);
      expect(storesIn(dir).length).toBeGreaterThan(limit + 10);
      expect(heldIn(dir).descriptors.length).toBeLessThanOrEqual(3);

      await expectFilled(log, range(0, count));
      const { descriptors, mappings } = heldIn(dir);
      expect(descriptors.length).toBeGreaterThan(limit);
      expect(descriptors.length).toBeLessThanOrEqual(limit + 3);
      expect(mappings.length).toBeLessThanOrEqual(2 * (limit + 1));
      expect(mappings.length > 0).toBe(mapping !== "none");

      await log.consumer("left open");
      await log.records().next();
      await log.close();
      expect(heldIn(dir)).toEqual({ descriptors: [], mappings: [] });
    },
  );

  test.each([
    ["a trim", (log) => log.truncateBefore(60)],
    ["a compaction", (log) => log.compact()],
  ])("%s gives disk space back at once, under an unfinished iteration", async (_name, shrink) => {
    const { dir, log } = await newLog(options());
    await fill(log, 60, () => "key");
    await expectFilled(log, range(0, 60));
    await log.records().next();
    await shrink(log);
    expect(storesIn(dir).length).toBeLessThanOrEqual(2);
    expect(deletedIn(dir)).toEqual([]);
  });
});

test.runIf(HAS_PROC)("an idle read-only handle lets go of deleted files by itself", async () => {
  const { dir, log } = await newLog({ segmentBytes: 1024, fs: quickFs() });
  await fill(log, 60);
  const reader = await openLog(dir, { readOnly: true });
  await expectFilled(reader, range(0, 60));
  await log.truncateBefore(60);
  await eventually(() => expect(deletedIn(dir)).toEqual([]));
  await Promise.all([log.close(), reader.close()]);
  expect(heldIn(dir)).toEqual({ descriptors: [], mappings: [] });
});
