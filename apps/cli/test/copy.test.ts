import { expect, test } from "vitest";
import {
  fileOf,
  linesOf,
  logctl,
  logOf,
  newPath,
  ok,
  recordsIn,
  valuesIn,
  withLog,
} from "./support.js";

const boundsOf = (dir) => withLog(dir, (log) => [log.firstOffset, log.nextOffset]);
const dump = (dir, ...flags) => ok(["read", dir, "--json", "--bounds", ...flags]);
const load = (dir, input, ...flags) => logctl(["append", dir, "--json", ...flags], { input });

async function sourceOf(firstOffset, offsets, nextOffset) {
  const records = offsets.map((offset) => ({ offset, value: `${offset}`, timestamp: 1 }));
  const dir = await logOf(records, { initialOffset: firstOffset });
  await withLog(dir, (log) => log.skipTo(nextOffset), {});
  return dir;
}

test.each([
  ["a new log", 0, [], 0],
  ["a log that is all trimmed", 7, [], 7],
  ["gaps at both ends", 2, [4, 6], 9],
  ["a gap from 0", 0, [3], 4],
  ["nothing but a gap", 2, [], 5],
])("a copy keeps the offsets of %s, in one go or in two", async (_, first, offsets, next) => {
  const source = await sourceOf(first, offsets, next);
  for (let middle = first; middle <= next; middle++) {
    const target = newPath();
    const parts = [await dump(source, "--to", middle), await dump(source, "--from", middle)];
    for (const part of middle === next ? [await dump(source)] : parts) {
      expect(await load(target, part)).toMatchObject({ code: 0, stderr: "" });
    }
    expect(await boundsOf(target)).toEqual([first, next]);
    expect(await recordsIn(target)).toEqual(await recordsIn(source));
  }
});

test("a copy of a trimmed and compacted log takes its next record where the source does", async () => {
  const [source, target] = [newPath(), newPath()];
  const input = `{"value":"trimmed"}\n{"key":"k","value":"old"}\n{"value":"kept"}\n{"key":"k","value":null}`;
  await load(source, input);
  await ok(["trim", source, "--before", 1]);
  await ok(["compact", source, "--tombstone-grace", 0]);
  await load(target, await dump(source));
  await ok(["append", target], { input: "new" });
  expect(await boundsOf(target)).toEqual([1, 5]);
  expect(await recordsIn(target)).toMatchObject([{ offset: 2 }, { offset: 4 }]);
});

test("only --bounds prints lines that are not records", async () => {
  const source = await sourceOf(2, [4], 9);
  const record = '{"offset":4,"timestamp":1,"value":"4"}';
  expect(await ok(["read", source, "--json"])).toBe(linesOf([record]));
  expect(await ok(["read", source, "--bounds"])).toBe(
    linesOf(['{"firstOffset":2}', record, '{"nextOffset":9}']),
  );
  expect(await dump(source, "--to", 1)).toBe(linesOf(['{"firstOffset":2}', '{"nextOffset":2}']));
});

test("a copy that is cut off says how to go on, and one in several files is whole", async () => {
  const source = await sourceOf(2, [4, 6], 9);
  const lines = (await dump(source)).split("\n");
  const [target, other] = [newPath(), newPath()];
  const stderr = expect.stringMatching(/not complete.*--from 5. Stored 1 record/);
  expect(await load(target, linesOf(lines.slice(0, 2)))).toMatchObject({ code: 1, stderr });
  await load(target, await dump(source, "--from", 5));
  await ok(["append", other, "--json", ...lines.map((line) => fileOf(line))]);
  for (const dir of [target, other]) expect(await dump(dir)).toBe(lines.join("\n"));
});

test("bounds delete nothing from a log that has records, and --renumber ignores them", async () => {
  const target = await logOf(["own"]);
  const copy = await dump(await sourceOf(2, [4], 9));
  await load(target, copy, "--renumber");
  expect(await boundsOf(target)).toEqual([0, 2]);
  await load(target, copy);
  expect([await boundsOf(target), await valuesIn(target)]).toEqual([
    [0, 9],
    ["own", "4", "4"],
  ]);
  const stderr = expect.stringMatching(/Line 2 .* next offset 3, but the log is at 9/);
  expect(await load(target, await dump(await sourceOf(3, [], 3)))).toMatchObject({
    code: 1,
    stderr,
  });
});

test.each([
  ['{"nextOffset":-1}', /0 or more as its "nextOffset"/],
  ['{"firstOffset":"3"}', /whole number/],
  ['{"nextOffset":5,"value":"b"}', /unknown field "nextOffset"/],
])("%s is refused", async (line, message) => {
  const target = newPath();
  const result = await load(target, linesOf(['{"firstOffset":0}', '{"value":"a"}', line]));
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect(result.stderr).toMatch(/Line 3 .* Stored 1 record/);
  expect(await boundsOf(target)).toEqual([0, 1]);
});
