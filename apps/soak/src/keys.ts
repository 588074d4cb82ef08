// Reads by key, beside a follower. Each throws at a wrong answer.
import assert from "node:assert/strict";
import { LogError } from "@log/log";
import { checkContents } from "./auditor.js";
import { KEY_PERIOD, mayBeCompacted, recordAt, type SoakLog } from "./workload.js";

/** The key that has a record at `offset` must have that or a later one as its latest. */
export async function checkLatest(log: SoakLog, offset: number): Promise<void> {
  const { key } = recordAt(offset);
  if (key === undefined) return;
  const newestOffset = offset + KEY_PERIOD * Math.floor((log.nextOffset - 1 - offset) / KEY_PERIOD);
  const found = await log.latest(key);
  if (found === undefined) {
    assert(mayBeCompacted(newestOffset, log.nextOffset), `The latest of ${key} is missing.`);
    return;
  }
  checkContents(found);
  assert(found.offset >= newestOffset && key.equals(found.key ?? Buffer.of()), `${key} is stale.`);
}

/** Follows the key that has a record at `offset`, for ever. */
export async function followKey(log: SoakLog, offset: number): Promise<void> {
  const { key } = recordAt(offset);
  for (let due = offset; ; ) {
    try {
      for await (const record of log.records({
        key,
        from: Math.min(due, log.nextOffset),
        follow: true,
      })) {
        checkContents(record);
        while (due < record.offset && mayBeCompacted(due, log.nextOffset)) due += KEY_PERIOD;
        assert(record.offset === due, `The follower of ${key} got ${record.offset}, not ${due}.`);
        due += KEY_PERIOD;
      }
      throw new Error("The iteration ended by itself.");
    } catch (error) {
      if (!(error instanceof LogError && error.code === "LOG_OUT_OF_RANGE")) throw error;
      while (due < log.firstOffset) due += KEY_PERIOD;
    }
  }
}
