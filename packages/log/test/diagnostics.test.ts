import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { expectFilled, fill, NEVER_MS, newLog, openLog, range, storesIn } from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });

function listen(channel, react = () => {}) {
  const messages = [];
  const listener = (message) => {
    messages.push(message);
    react();
  };
  subscribe(channel, listener);
  onTestFinished(() => void unsubscribe(channel, listener));
  return messages;
}

test("log:roll tells of each new segment", async () => {
  const rolls = listen("log:roll");
  const { dir, log } = await newLog(options());
  await fill(log, 30);
  const { segments } = await log.stats();
  expect(rolls.length).toBeGreaterThan(2);
  expect(rolls).toEqual(
    segments.slice(1).map(({ baseOffset }, at) => {
      return {
        dir,
        baseOffset,
        sealedBytes: segments[at].sizeBytes,
        durationMs: expect.any(Number),
      };
    }),
  );
});

test("log:sync tells how far the disk has got", async () => {
  const syncs = listen("log:sync");
  const { dir, log } = await newLog(options());
  await fill(log, 3);
  expect(syncs).toEqual([]);
  await log.sync();
  expect(syncs).toEqual([{ dir, durableOffset: 3, durationMs: expect.any(Number) }]);
});

test("log:recovery tells what an open cut off", async () => {
  const recoveries = listen("log:recovery");
  const { dir, log } = await newLog();
  await fill(log, 3);
  await log.close();
  appendFileSync(join(dir, storesIn(dir)[0]), "torn");
  const { recovery } = await openLog(dir);
  expect([recovery.cutBytes, recoveries]).toEqual([4, [{ dir, ...recovery }]]);
});

test("log:cleanup tells of trims, compactions and retention", async () => {
  const cleanups = listen("log:cleanup");
  const { dir, log } = await newLog(options());
  await fill(log, 40, () => "key");
  const [oldest] = (await log.stats()).segments;
  await log.truncateBefore(oldest.nextOffset + 1);
  const firstOffset = oldest.nextOffset + 1;
  expect(cleanups.splice(0)).toEqual([
    { dir, reason: "truncate", firstOffset, removedSegments: 1, freedBytes: oldest.sizeBytes },
  ]);

  const { freedBytes } = await log.compact();
  expect(cleanups.splice(0)).toMatchObject([{ reason: "compaction", firstOffset, freedBytes }]);

  await log.close();
  await openLog(dir, { retention: { maxBytes: 1 } });
  expect(cleanups).toMatchObject([{ reason: "retention", firstOffset: 40, removedSegments: 1 }]);
});

test("a subscriber may call the log", async () => {
  const { log } = await newLog(options());
  const trims = [];
  listen("log:roll", () => trims.push(log.truncateBefore(log.nextOffset - 1)));
  await fill(log, 40);
  await Promise.all(trims);
  expect(log.firstOffset).toBeGreaterThan(30);
  await expectFilled(log, range(log.firstOffset, 40));
});
