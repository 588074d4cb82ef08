import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { utf8, verify } from "commit-log";
import { SharedLog } from "commit-log/shared";
import { SEGMENT_BYTES, startPeer, textAt } from "./support.mjs";

/** @param {string} dir */
export async function sharesOverAPipeAndTakesOver(dir) {
  const holder = startPeer("sharedHolder", dir);
  assert.equal(await holder.next(), true);
  assert.match(readFileSync(join(dir, "log.socket"), "latin1"), /^[0-9a-f]{32}$/);
  const open = () => SharedLog.open(dir, { codec: utf8(), segmentBytes: SEGMENT_BYTES });
  const log = await open();
  await log.append(textAt(0));
  assert.equal(log.isHolder, false);

  // Appends are under way all through the kill.
  let isKilled = false;
  let count = 1;
  void holder.kill().then(() => {
    isKilled = true;
  });
  while (!isKilled || count < 1000) {
    await Promise.all(Array.from({ length: 10 }, () => log.append(textAt(count++))));
  }
  await log.append(textAt(count++));
  assert.equal(log.isHolder, true);

  const next = await open();
  await log.close();
  await next.append(textAt(count++));
  const values = [];
  for await (const { value } of next.records()) values.push(value);
  assert.deepEqual(
    values,
    Array.from({ length: count }, (_, offset) => textAt(offset)),
  );
  await next.close();
  assert.deepEqual((await verify(dir)).damage, []);
  assert.deepEqual(
    readdirSync(dir).filter((name) => /socket|proof/.test(name)),
    [],
  );
}

/** @param {string} dir */
export async function logctlAppendsBesideASharedLog(dir) {
  const holder = startPeer("sharedHolder", dir);
  await holder.next();
  const args = ["node_modules/commit-log/dist/logctl.js", "append", dir];
  const { status, stderr } = spawnSync(process.execPath, args, { input: "a\r\nb\r\n" });
  assert.deepEqual([status, `${stderr}`], [0, ""]);
  await holder.kill();
  assert.equal((await verify(dir)).recordCount, 2);
}
