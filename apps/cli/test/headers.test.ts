import { expect, test } from "vitest";
import { append, linesOf, logOf, newPath, ok, recordsIn } from "./support.js";

const AWKWARD = [
  "",
  "__proto__",
  "toJSON",
  "0",
  "a\r\nb",
  "\x1b[2J\x7f\x9b\u202e",
  "\ud800",
  "é😀",
];
const HEADERS = [
  ...AWKWARD.map((text) => Object.fromEntries([[text, text]])),
  undefined,
  { "\x01": "\0".repeat(64 * 1024 - 1) },
];
const filled = () =>
  logOf(HEADERS.map((headers, at) => ({ headers, key: "k", value: at % 2 ? "v" : undefined })));
const asText = (all) => all.map((headers) => JSON.stringify(headers));
const headersIn = async (dir) => (await recordsIn(dir)).map(({ headers }) => headers);
const lineOf = (headers, value = "v") => JSON.stringify({ headers, value });

test.each([[[]], [["--renumber"]]])("a copy keeps every header %j", async (flags) => {
  const [dir, copy] = [await filled(), newPath()];
  const input = await ok(["read", dir, "--json"]);
  await ok(["append", copy, "--json", ...flags], { input });
  expect(asText(await headersIn(copy))).toEqual(asText(HEADERS));
  expect(await ok(["read", copy, "--json"])).toBe(input);
});

test("a terminal gets the same JSON, with no control character", async () => {
  const lines = (await ok(["read", await filled(), "--json"], { terminal: true }))
    .trimEnd()
    .split("\n");
  expect(lines.join("")).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  expect(asText(lines.map((line) => JSON.parse(line).headers))).toEqual(asText(HEADERS));
});

test("null and an empty object are no headers", async () => {
  const { dir } = await append(linesOf([lineOf(null), lineOf({})]), "--json");
  expect(await headersIn(dir)).toEqual([undefined, undefined]);
  expect(await ok(["read", dir, "--json"])).not.toContain("headers");
});

test.each([
  ["a string", "a=b", 'needs an object of strings as its "headers".'],
  ["an array", [["a", "b"]], 'needs an object of strings as its "headers".'],
  ["a number", { a: "1", n: 1 }, 'needs a string as the value of its header "n".'],
  ["a null", { n: null }, 'needs a string as the value of its header "n".'],
  [
    "an object",
    JSON.parse('{"__proto__":{}}'),
    'needs a string as the value of its header "__proto__".',
  ],
  ["too much", { a: "é".repeat(32 * 1024) }, "has more than 64 KiB of headers."],
])("headers with %s stop the input at their line", async (_, headers, problem) => {
  const input = linesOf([lineOf({ a: "b" }, "kept"), lineOf(headers), lineOf({})]);
  expect(await append(input, "--json")).toMatchObject({
    code: 1,
    values: ["kept"],
    stderr: expect.stringContaining(`Line 2 of standard input ${problem}`),
  });
});

test("headers count towards --max-record-size, and their JSON punctuation does not", async () => {
  const names = Array.from({ length: 1024 }, (_, at) => String.fromCharCode(at >> 5, at & 31));
  const headers = Object.fromEntries(names.map((name) => [name, ""]));
  const input = linesOf([lineOf(headers, ""), lineOf(headers, "v")]);
  expect(await append(input, "--json", "--max-record-size", "2KiB")).toMatchObject({
    code: 1,
    values: [""],
    stderr: expect.stringMatching(/Line 2 .* more than 2 KiB/),
  });
});
