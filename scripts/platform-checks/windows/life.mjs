import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Log, utf8, verify } from "commit-log";
import { fill, SEGMENT_BYTES, startPeer, textAt, until } from "./support.mjs";

const [, , mapping] = process.argv;

/**
 * @param {string} dir
 * @param {import("commit-log").LogOptions<string>} [options]
 */
function open(dir, options) {
  const onError = (/** @type {Error} */ error) => assert.fail(error);
  return Log.open(dir, { codec: utf8(), segmentBytes: SEGMENT_BYTES, onError, ...options });
}

/** @param {Log<string>} log */
async function countChecked(log) {
  let count = 0;
  for await (const { offset, value } of log.records()) {
    assert.deepEqual([value, log.readSync(offset).value], [textAt(offset), textAt(offset)]);
    count++;
  }
  return count;
}

const filesOf = (/** @type {string} */ dir, /** @type {string} */ ending) =>
  readdirSync(dir).filter((name) => name.endsWith(ending));

/** @param {string} parent */
export async function rollsReopensAndBacksUp(parent) {
  for (const durability of /** @type {const} */ (["buffer", "flush", "fsync"])) {
    const dir = join(parent, durability, "log");
    const first = await open(dir, { durability });
    await fill(first, 3000);
    await first.backup(`${dir}-copy`);
    const stats = await first.stats();
    assert.deepEqual([stats.mapping, stats.segments.length > 3], [mapping, true]);
    await first.close();
    for (const path of [dir, `${dir}-copy`]) {
      const log = await open(path);
      assert.equal(await countChecked(log), 3000);
      await log.close();
      assert.deepEqual(filesOf(path, ".held"), []);
    }
  }
}

/** @param {string} dir */
export async function refusesAWriterAndFeedsAFollowerInOtherProcesses(dir) {
  const log = await open(dir);
  const [writer, follower] = [startPeer("secondWriter", dir), startPeer("follower", dir)];
  assert.equal(await writer.next(), "LOG_LOCKED");
  await assert.rejects(open(dir), { code: "LOG_LOCKED" });
  await follower.next();
  await assert.rejects(log.consumer("follower"), { code: "LOG_LOCKED" });
  for (let round = 0; round < 60; round++) await fill(log, 100);
  await log.append("end");
  assert.equal(await follower.next(), 6000);
  assert.equal(await log.deleteConsumer("follower"), true);
  await Promise.all([log.close(), writer.kill(), follower.kill()]);
}

/** @param {string} dir */
export async function trimsAndCompactsBesideAnOpenReader(dir) {
  const log = await open(dir);
  await fill(log, 5000);
  const reader = startPeer("reader", dir);
  assert.equal(await reader.next(), 5000);
  await log.truncateBefore(2000);
  assert.equal((await log.compact()).removedRecords, 1480);
  await fill(log, 1000);
  reader.ask();
  assert.deepEqual([await reader.next(), await countChecked(log)], [2520, 2520]);
  await until(() => filesOf(dir, ".deleted").length === 0);
  assert.equal(filesOf(dir, ".store").length, (await log.stats()).segments.length);
  await Promise.all([log.close(), reader.kill()]);
}

/** @param {string} dir */
export async function repacksBesideAnOpenReader(dir) {
  const plain = await open(dir, { segmentBytes: 4 * SEGMENT_BYTES });
  await fill(plain, 5000);
  await plain.close();
  const reader = startPeer("reader", dir);
  assert.equal(await reader.next(), 5000);
  /** @type {Error[]} */
  const warnings = [];
  process.on("warning", (warning) => warnings.push(warning));
  const log = await open(dir, { compression: "deflate" });
  await until(() => filesOf(dir, ".store").filter((name) => !name.includes(".g")).length === 1);
  reader.ask();
  assert.deepEqual([await reader.next(), await countChecked(log), warnings], [5000, 5000, []]);
  await until(() => filesOf(dir, ".deleted").length === 0);
  await Promise.all([log.close(), reader.kill()]);
}

/** @param {string} dir */
export async function appendsWhileAnotherProgramHoldsTheManifest(dir) {
  /** @type {Error[]} */
  const errors = [];
  const log = await open(dir, { onError: (error) => errors.push(error) });
  const holder = startPeer("manifestHolder", dir);
  await holder.next();
  await fill(log, 1000);
  assert.match(String(errors), /another program has it open/);
  await holder.kill();
  await fill(log, 2000);
  assert.deepEqual([await countChecked(log), filesOf(dir, ".store").length > 2], [3000, true]);
  await log.close();
}

/** @param {string} dir */
export async function losesNothingToKills(dir) {
  for (const reports of [1, 9, 14, 15, 18, 30]) {
    const victim = startPeer("victim", dir);
    let acknowledged = 0;
    for (let count = 0; count < reports; count++) acknowledged = Number(await victim.next());
    await victim.kill();
    const log = await open(dir);
    assert.ok(log.nextOffset > acknowledged, `${acknowledged} was lost.`);
    // Compaction spares the records that have no key.
    for (let offset = log.firstOffset; offset < log.nextOffset; offset++) {
      if (offset % 2 === 0) assert.equal(log.readSync(offset).value, textAt(offset));
    }
    await log.close();
    assert.deepEqual((await verify(dir)).damage, []);
  }
}

/** @param {string} parent */
export function runsLogctl(parent) {
  const dir = join(parent, "log");
  const logctl = (/** @type {string[]} */ args, input = "") => {
    const program = "node_modules/commit-log/dist/logctl.js";
    const result = spawnSync(process.execPath, [program, ...args], { input, encoding: "utf8" });
    assert.equal(result.status, 0, `logctl ${args.join(" ")}: ${result.stderr}`);
    return result.stdout;
  };
  logctl(["append", dir], "one\r\ntwo\r\naprès\r\n");
  logctl(["trim", dir, "--before", "1"]);
  logctl(["compact", dir]);
  logctl(["backup", dir, `${dir}-copy`]);
  assert.equal(logctl(["read", `${dir}-copy`]), "two\naprès\n");
  assert.equal(JSON.parse(logctl(["verify", dir, "--json"])).recordCount, 2);
}
