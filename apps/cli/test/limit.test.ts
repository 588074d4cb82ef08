import { expect, test } from "vitest";
import {
  consumersOf,
  eventually,
  linesOf,
  logOf,
  newPath,
  ok,
  recordsIn,
  start,
} from "./support.js";

const SINCE = "--since 1970-01-01T00:00:01Z";
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
/** Each value is its offset. The odd ones are too old for `SINCE`. */
const filled = () =>
  logOf(range(0, 20).map((at) => ({ value: `${at}`, timestamp: at % 2 ? 0 : 1000 })));
const positionIn = async (dir) => (await consumersOf(dir))[0].position;

test.each([
  ["read --limit 3", [0, 1, 2]],
  ["read --limit 0", []],
  ["read --limit 5 --from 18", [18, 19]],
  ["read --limit 3 --reverse", [19, 18, 17]],
  [`read --limit 3 ${SINCE}`, [0, 2, 4]],
  [`read --limit 3 ${SINCE} --reverse`, [18, 16, 14]],
  ["tail --limit 3", [17, 18, 19]],
  ["tail --limit 12", range(8, 20)],
  ["tail --limit 2 --reverse", [19, 18]],
  ["tail --limit 2 -n 5", [15, 16]],
  ["tail --limit 2 --from 5", [5, 6]],
  ["tail --limit 2 -f", [18, 19]],
  ["tail --limit 0 -f", []],
  [`tail --limit 0 -f ${SINCE} --from 20`, []],
  [`tail --limit 2 -f ${SINCE} -n 3`, [14, 16]],
])("%s", async (command, expected) => {
  expect(await ok([...command.split(" "), await filled()])).toBe(linesOf(expected));
});

test.each([
  ["read --limit 3", 3],
  ["read --limit 0", 0],
  ["read --limit 0 --from 4", 4],
  ["read --limit 30", 20],
  ["read --limit 30 --to 7", 7],
  [`read --limit 3 ${SINCE}`, 5],
  ["tail --limit 3", 3],
  ["tail --limit 3 -f", 3],
  ["tail --limit 3 -f --to 10", 3],
])("%s leaves a consumer at %i", async (command, position) => {
  const dir = await filled();
  await ok([...command.split(" "), "--consumer", "c", dir]);
  expect(await positionIn(dir)).toBe(position);
});

test("a consumer gets every record once, a page at a time", async () => {
  const dir = await filled();
  const pages = [];
  for (const _ of range(0, 4)) pages.push(await ok(["read", dir, "--consumer", "c", "--limit", 8]));
  expect(pages).toEqual([range(0, 8), range(8, 16), range(16, 20), []].map(linesOf));
});

test("a copy can be made in parts, each with its own bounds", async () => {
  const [dir, copy] = [await filled(), newPath()];
  for (const [from, limit, nextOffset] of [
    [0, 0, 0],
    [0, 15, 15],
    [15, 15, 20],
  ]) {
    const input = await ok(["read", dir, "--bounds", "--from", from, "--limit", limit]);
    expect(JSON.parse(input.trimEnd().split("\n").at(-1))).toEqual({ nextOffset });
    await ok(["append", copy, "--json"], { input });
  }
  expect(await recordsIn(copy)).toEqual(await recordsIn(dir));
});

test("a follower that is stopped says how much of its limit is left", async () => {
  const tail = start(["tail", await filled(), "-f", "--limit", 25]);
  await eventually(() => expect(tail.stdout()).toBe(linesOf(range(10, 20))));
  expect((await tail.interrupt()).stderr).toContain("use --from 20 --limit 15.");
});
