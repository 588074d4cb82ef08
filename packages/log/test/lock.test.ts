import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Log } from "@log/log";
import { expect, test } from "vitest";
import { inProcess, inThread, PLACES } from "./support/elsewhere.js";
import {
  expectError,
  expectFilled,
  fill,
  linkDirectory,
  NEVER_MS,
  newLog,
  openLog,
  range,
  snapshot,
  tempDir,
} from "./support/logs.js";

test("a second writer is LOG_LOCKED from this thread, a link, a worker and a process", async () => {
  const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS });
  await fill(log, 3);
  const link = join(tempDir(), "link");
  linkDirectory(dir, link);
  const before = snapshot(dir);

  // Each refusal also shows that the one before did not free the holder's lock.
  for (const path of [dir, link]) await expectError(Log.open(path), "LOG_LOCKED", /readOnly/);
  for (const run of Object.values(PLACES)) {
    const rival = run(({ Log, input, send }) => Log.open(input).catch((e) => send(e.code)), dir);
    expect(await rival.rest()).toEqual(["LOG_LOCKED"]);
  }
  await expectError(Log.open(dir), "LOG_LOCKED");
  expect(snapshot(dir)).toEqual(before);

  await fill(log, 1);
  await log.close();
  await expectFilled(await openLog(link), range(0, 4));
});

test("of writers that race to make a log, one wins", async () => {
  const dir = join(tempDir(), "new", "log");
  const outcomes = await Promise.allSettled(range(0, 5).map(() => openLog(dir)));
  const codes = outcomes.map(({ reason }) => reason?.code ?? "opened");
  expect(codes.sort()).toEqual([...Array(4).fill("LOG_LOCKED"), "opened"]);
});

test("a killed writer's log opens at once, whatever has its process id now", async () => {
  const dir = tempDir();
  const writer = inProcess(async ({ Log, input, send, textAt, stayAlive }) => {
    await (await Log.open(input)).append(textAt(0));
    stayAlive();
    send("holding");
  }, dir);
  await writer.next();
  await expectError(Log.open(dir), "LOG_LOCKED");
  await writer.kill();

  // A process id cannot be handed out at will. But the writer leaves no file that holds one, so
  // whether it is in use again cannot matter.
  const traces = Object.keys(snapshot(dir)).filter((name) => !/\.(store|index)$/.test(name));
  expect(traces).toEqual(["log.lock", "log.manifest", "log.manifest.next"]);
  expect(readFileSync(join(dir, "log.lock"), "utf8")).toBe(
    `directory ${statSync(dir, { bigint: true }).ino}\n`,
  );
  await expectFilled(await openLog(dir), [0]);
});

test("when one of two workers is terminated mid-append, the other logs go on and its own reopens", async () => {
  async function appendForever({ Log, input, send, textAt }) {
    const log = await Log.open(input, { segmentBytes: 4096 });
    for (;;) {
      const offset = await log.append(textAt(log.nextOffset));
      // Reading brings the mappings, and so the native modules, into each thread.
      log.readSync(offset >> 1);
      send(offset);
    }
  }
  const { log } = await newLog();
  await fill(log, 10);
  const dirs = [tempDir(), tempDir()];
  const [doomed, survivor] = dirs.map((dir) => inThread(appendForever, dir));
  while ((await survivor.next()) < 50);
  while ((await doomed.next()) < 50);
  await doomed.kill();
  const lastAcknowledged = (await doomed.rest()).at(-1) ?? 50;

  const reopened = await openLog(dirs[0]);
  expect(reopened.nextOffset).toBeGreaterThan(lastAcknowledged);
  await fill(reopened, 1);
  await expectFilled(reopened, range(0, reopened.nextOffset));

  await expectError(Log.open(dirs[1]), "LOG_LOCKED");
  const goal = (await openLog(dirs[1], { readOnly: true })).nextOffset + 50;
  while ((await survivor.next()) < goal);
  await fill(log, 10);
  await expectFilled(log, range(0, 20));
});
