// A little real work for each library, with nothing installed but it and what it depends on.
import assert from "node:assert/strict";
import { join } from "node:path";

/** @typedef {{ dir: string, mapping: string }} Place */

/** @param {typeof import("@log/errors")} module */
function errors({ LogError, isLogError }) {
  assert.ok(isLogError(new LogError("LOG_IO", "The disk is full."), "LOG_IO"));
  assert.ok(!isLogError(new Error("Not ours.")));
}

/**
 * @param {typeof import("@log/fs")} module
 * @param {Place} place
 */
async function fs({ nodeFs, writeFully, crc32 }, { dir, mapping }) {
  const disk = nodeFs();
  const file = disk.open(join(dir, "file"), "create");
  writeFully(file, Buffer.from("123456789"), 0);
  await file.sync();
  assert.equal(disk.mapping, mapping);
  assert.equal(crc32(file.map(9, "store")?.bytes ?? Buffer.alloc(0)), 0xcbf43926);
  file.close();
  assert.ok(disk.lock(dir));
  assert.equal(disk.lock(dir), undefined);
}

/**
 * @param {typeof import("@log/store")} module
 * @param {Place} place
 */
async function store({ Store }, { dir }) {
  const first = await Store.open(join(dir, "store"));
  const position = first.append(Buffer.from("kept"));
  await first.close();
  const second = await Store.open(join(dir, "store"));
  assert.equal(second.read(position).toString(), "kept");
  await second.close();
}

/**
 * @param {typeof import("@log/index")} module
 * @param {Place} place
 */
async function index({ mmapIndex }, { dir }) {
  const { nodeFs } = await import("@log/fs");
  const path = join(dir, "index");
  const context = { fs: nodeFs(), path, baseOffset: 0, storeId: 1, readOnly: false };
  const first = mmapIndex().open(context);
  first.add(0, 140);
  first.add(1, 300);
  first.close();
  const second = mmapIndex().open(context);
  assert.equal(second.find(1), 300);
  second.close();
}

/**
 * @param {typeof import("@log/keys")} module
 * @param {Place} place
 */
async function keys({ KeyIndex }, { dir }) {
  const all = ["a", "b", "a"].map((key, offset) => ({ key, offset }));
  const index = await KeyIndex.open(dir, {
    firstOffset: 0,
    nextOffset: all.length,
    read: (offset) => all[offset],
    scan: (from) => ({ records: all.slice(from), nextOffset: all.length }),
    fingerprint: String,
  });
  const offsets = [];
  for await (const { offset } of index.records("a")) offsets.push(offset);
  assert.deepEqual(offsets, [0, 2]);
  await index.close();
}

/**
 * @param {typeof import("@log/segment")} module
 * @param {Place} place
 */
async function segment({ Segment }, { dir }) {
  const first = await Segment.open(join(dir, "segment"));
  first.append([{ offset: 0, timestamp: 1, value: "kept" }]);
  await first.close();
  const second = await Segment.open(join(dir, "segment"));
  assert.equal(second.read(0)?.value?.toString(), "kept");
  await second.close();
}

/**
 * @param {typeof import("@log/log")} module
 * @param {Place} place
 */
async function log({ Log, LogError, utf8, verify }, { dir, mapping }) {
  const options = { codec: utf8(), segmentBytes: 1024 };
  const first = await Log.open(dir, options);
  for (let n = 0; n < 100; n++) await first.append(`record ${n}`);
  await assert.rejects(Log.open(dir), { code: "LOG_LOCKED" });
  await first.close();
  const second = await Log.open(dir, options);
  assert.equal((await second.read(42)).value, "record 42");
  await assert.rejects(second.read(100), LogError);
  assert.equal((await second.stats()).mapping, mapping);
  await second.close();
  assert.deepEqual((await verify(dir)).damage, []);
}

/**
 * @param {typeof import("@log/shared")} module
 * @param {Place} place
 */
async function shared({ SharedLog }, { dir, mapping }) {
  const first = await SharedLog.open(dir);
  const second = await SharedLog.open(dir);
  assert.deepEqual([first.isHolder, second.isHolder], [true, false]);
  await second.append("handed over", { headers: { by: "second" } });
  assert.deepEqual((await first.read(0)).headers, { by: "second" });
  await first.close();
  assert.equal(await second.append("taken over"), 1);
  assert.equal((await second.stats()).mapping, mapping);
  await second.close();
}

/** @param {typeof import("@log/testing")} module */
async function testing({ indexConformance }) {
  const { sparseIndex } = await import("@log/index");
  const cases = indexConformance(sparseIndex()).slice(0, 3);
  assert.equal(cases.length, 3);
  for (const { run } of cases) await run();
}

/**
 * With no transport there is no connection. mirror.mjs does the real work, once one is installed.
 * @param {typeof import("@log/jetstream")} module
 */
async function jetstream({ JetStreamLog }) {
  const opening = JetStreamLog.open(/** @type {never} */ (undefined), { stream: "events" });
  await assert.rejects(opening, { code: "LOG_INVALID_ARGUMENT" });
}

/** @type {Record<string, (module: never, place: Place) => unknown>} */
export const USES = {
  "@log/errors": errors,
  "@log/fs": fs,
  "@log/store": store,
  "@log/index": index,
  "@log/keys": keys,
  "@log/segment": segment,
  "@log/log": log,
  "@log/shared": shared,
  "@log/testing": testing,
  "@log/jetstream": jetstream,
  "commit-log": log,
  "commit-log/shared": shared,
  "commit-log/jetstream": jetstream,
};
