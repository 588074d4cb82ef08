import { fail } from "node:assert/strict";
import type { AnyLog, Found } from "./compare.js";
import type { Model } from "./model.js";

/** Throws unless reads by key give what the scan `found`, also for keys whose records were lost. */
export async function compareKeys(log: AnyLog, found: Found[], model: Model): Promise<void> {
  const scanned = new Map<string, number[]>();
  for (const { records } of model.batches) {
    for (const { key } of records) if (key !== undefined) scanned.set(key, []);
  }
  for (const { key, offset } of found) if (key) scanned.get(key.toString())?.push(offset);
  let reverse = found.length % 2 === 0;
  for (const [key, expected] of scanned) {
    reverse = !reverse;
    const offsets: number[] = [];
    for await (const { offset } of log.records({ key, reverse })) offsets.push(offset);
    if (reverse) offsets.reverse();
    if (`${offsets}` !== `${expected}`) fail(`${key} is at [${offsets}], not [${expected}].`);
    const newest = (await log.latest(key))?.offset;
    if (newest !== expected.at(-1)) fail(`The latest of ${key} is ${newest}, of [${expected}].`);
  }
}
