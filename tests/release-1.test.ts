// Users upgrade, and some roll back. Both directions are checked against the real release 1.
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, cpSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import * as current from "../packages/log/dist/index.js";
import { root } from "../scripts/paths.mjs";
import { flip, logError, range, snapshot } from "./files.js";
import { readLog } from "./format-reader.js";
import { read } from "./manual/pages.js";
import { release1, whyNoRelease1 } from "./release-1.js";
import { collect, tempDir } from "./support.js";

const KEYS = ["a", "b", "c", "d", "e"];
let old;

beforeEach(({ skip }) => {
  const reason = whyNoRelease1();
  skip(reason !== undefined, reason);
  old = release1();
});

async function open({ Log }, dir, options = {}) {
  const errors = [];
  const onError = (error) => errors.push(error);
  const log = await Log.open(dir, { segmentBytes: 1024, onError, ...options });
  onTestFinished(() => log.close().then(() => expect(errors).toEqual([])));
  return log;
}

/** Opens the log, does `work` and closes it. Gives the records that it then had. */
async function use(release, dir, options, work = async (_log) => {}) {
  const log = await open(release, dir, options);
  await work(log);
  const records = await collect(log.records());
  await log.close();
  return records;
}

async function fill(log, count, keys = KEYS) {
  for (const at of range(0, count)) {
    const value = at % 7 === 6 ? undefined : `${log.nextOffset} `.repeat(30);
    await log.append(value, { key: keys[at % keys.length] });
    await log.flush();
  }
}

async function expectKeysToMatch(log, records) {
  for (const key of KEYS) {
    const expected = records.filter((record) => `${record.key}` === key);
    expect(await collect(log.records({ key }))).toEqual(expected);
    expect(await log.latest(key)).toEqual(expected.at(-1));
  }
}

const storesIn = (dir) =>
  readdirSync(dir)
    .filter((file) => file.endsWith(".store"))
    .sort()
    .map((file) => join(dir, file));

test("the build is of release 1, and not of today's source", () => {
  expect([old.Log.prototype.latest, typeof old.Log.prototype.read]).toEqual([
    undefined,
    "function",
  ]);
});

test("what release 1 wrote is read, by key too, and goes on in format 2", async () => {
  const dir = tempDir();
  const records = await use(old, dir, { compression: "deflate" }, async (log) => {
    await fill(log, 20);
    await log.compact();
    await fill(log, 20);
    await log.truncateBefore(17);
    await (await log.consumer("reader")).commit(25);
  });
  expect(await current.verify(dir)).toMatchObject({ ok: true, recordCount: records.length });
  const log = await open(current, dir, { keyIndex: true });
  expect(await collect(log.records())).toEqual(records);
  expect(await log.consumers()).toMatchObject([{ name: "reader", position: 25 }]);
  await expectKeysToMatch(log, records);
  const terms = { expectedKeyOffset: 35, producer: { id: "p", sequence: 0 } };
  expect(await log.append("new", { key: "a", headers: { a: "b" }, ...terms })).toBe(40);
  await log.close();
  expect(readLog(dir)).toMatchObject({ format: 2, producers: [["p", 0, [40]]] });
});

const DEEDS = {
  appends: (dir) => use(old, dir, {}, (log) => fill(log, 12)),
  compacts: (dir) =>
    use(old, dir, {}, (log) => fill(log, 2).then(() => log.compact({ tombstoneGraceMs: 0 }))),
  trims: (dir) => use(old, dir, {}, (log) => log.truncateBefore(27)),
  "repairs a segment": async (dir) => {
    flip(storesIn(dir)[1], 400);
    expect((await old.repair(dir)).lost).toHaveLength(1);
    return use(old, dir, {});
  },
  "gives lost offsets to other keys": async (dir) => {
    rmSync(storesIn(dir).at(-1));
    expect((await old.repair(dir)).nextOffset).toBeLessThan(30);
    return use(old, dir, {}, (log) => fill(log, 12, ["e"]));
  },
  "brings trimmed records back": async (dir) => {
    rmSync(join(dir, "log.manifest"));
    expect((await old.repair(dir)).firstOffset).toBe(0);
    return use(old, dir, {});
  },
};

test.for(Object.keys(DEEDS))("keys are found after release 1 %s", async (deed) => {
  const dir = tempDir();
  await use(current, dir, {}, (log) => fill(log, 20).then(() => log.truncateBefore(2)));
  const written = await use(current, dir, { keyIndex: true }, async (log) => {
    await fill(log, 9);
    await log.append("checked", { key: "new", expectedKeyOffset: null });
  });
  expect(readLog(dir).keyIndex).toMatchObject({ from: 2, to: 30 });
  expect(await use(old, dir, { readOnly: true })).toEqual(written);

  const records = await DEEDS[deed](dir);
  expect(records).not.toEqual(written);
  for (const readOnly of [true, false]) {
    await use(current, dir, { keyIndex: true, readOnly }, (log) => expectKeysToMatch(log, records));
  }
  expect(await old.verify(dir)).toMatchObject({ ok: true, recordCount: records.length });
});

test("release 1 takes over a log that uses nothing new, and its backup", async () => {
  const [dir, copy] = [tempDir(), tempDir()];
  const written = await use(current, dir, { compression: "deflate" }, async (log) => {
    await fill(log, 20);
    await log.compact();
    await log.append("no headers", { headers: {} });
    const refused = { headers: { a: "b" }, producer: { id: "p", sequence: 0 }, expectedOffset: 0 };
    await expect(log.append("refused", refused)).rejects.toEqual(logError("LOG_CONFLICT"));
    await (await log.consumer("reader")).commit(18);
    await log.backup(copy);
  });
  for (const place of [dir, copy]) {
    const records = await use(old, place, {}, async (log) => {
      expect(await collect(log.records())).toEqual(written);
      expect((await log.consumer("reader")).position).toBe(18);
      await fill(log, 8);
      await log.compact();
    });
    expect(await use(current, place, {})).toEqual(records);
  }
});

test.for([{ headers: { a: "b" } }, { producer: { id: "p", sequence: 0 } }])(
  "release 1 refuses a log that has had %j, and touches nothing",
  async (terms) => {
    const dir = tempDir();
    await use(current, dir, { keyIndex: true }, async (log) => {
      await fill(log, 10);
      await log.append("new", terms);
    });
    // An open that got any further would cut this.
    appendFileSync(storesIn(dir).at(-1), "a torn write");
    const before = snapshot(dir);
    const refusal = logError("LOG_UNSUPPORTED_FORMAT");
    await expect(old.Log.open(dir)).rejects.toEqual(refusal);
    await expect(old.Log.open(dir, { readOnly: true })).rejects.toEqual(refusal);
    await expect(old.verify(dir)).rejects.toEqual(refusal);
    await expect(old.repair(dir)).rejects.toEqual(refusal);
    expect(snapshot(dir)).toEqual(before);
  },
);

test("a reader of release 1 is told when the log changes to format 2 under it", async () => {
  const dir = tempDir();
  const log = await open(current, dir);
  await log.append("old");
  const reader = await open(old, dir, { readOnly: true });
  await log.append("new", { headers: { a: "b" } });
  await expect(reader.read(1)).rejects.toEqual(logError("LOG_UNSUPPORTED_FORMAT"));
});

test("release 1 follows, verifies and takes over a store that ends in blank space", async ({
  skip,
}) => {
  const [dir, crashed] = [tempDir(), tempDir()];
  const log = await open(current, dir, { durability: "fsync", segmentBytes: 1 << 20 });
  const follower = (await open(old, dir, { readOnly: true })).records({ follow: true });
  for (const offset of range(0, 8)) {
    const next = follower.next();
    await log.append("paid");
    expect((await next).value.offset).toBe(offset);
  }
  cpSync(dir, crashed, { recursive: true });
  const blankBytes = statSync(storesIn(crashed)[0]).size - (await log.stats()).sizeBytes;
  skip(blankBytes === 0, "this file system does not overwrite in place");
  expect(await old.verify(crashed)).toMatchObject({
    ok: true,
    recordCount: 8,
    tornBytes: blankBytes,
  });
  expect(await use(old, crashed, {}, (taken) => fill(taken, 1))).toHaveLength(9);
  expect(await current.verify(crashed)).toMatchObject({ ok: true, recordCount: 9 });
});

test("a writer of either release keeps out the other", async () => {
  const dir = tempDir();
  for (const [first, second] of [
    [old, current],
    [current, old],
  ]) {
    await use(first, dir, {}, async (log) => {
      await expect(second.Log.open(dir)).rejects.toEqual(logError("LOG_LOCKED"));
      await expect(second.repair(dir)).rejects.toEqual(logError("LOG_LOCKED"));
      await log.append("still mine");
    });
  }
  expect(await current.verify(dir)).toMatchObject({ ok: true, recordCount: 2 });
});

test("the manual's way back from format 2 gives a log that release 1 reads", async ({ skip }) => {
  skip(spawnSync("sh", ["-c", "jq --version"]).status !== 0, "it needs sh and jq");
  const cwd = tempDir();
  const records = await use(current, join(cwd, "events"), {}, async (log) => {
    await fill(log, 10);
    await log.append("last", { headers: { type: "Paid" }, producer: { id: "p", sequence: 0 } });
    await log.truncateBefore(2);
  });
  const [, recipe] = /^```sh\n(.*)/m.exec(read("docs/upgrading.md"));
  const env = { ...process.env, NODE: process.execPath, CLI: join(root, "apps/cli/dist/main.js") };
  const script = `logctl() { "$NODE" "$CLI" "$@"; }; ${recipe}`;
  execFileSync("sh", ["-c", script], { cwd, env, stdio: "pipe" });
  const withoutHeaders = records.map(({ headers: _, ...record }) => record);
  expect(await use(old, join(cwd, "events-1"))).toEqual(withoutHeaders);
});
