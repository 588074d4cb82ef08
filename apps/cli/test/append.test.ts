import { existsSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEED, tempDir } from "../../../tests/support.js";
import {
  append,
  byteByByte,
  eventually,
  fileOf,
  latin1,
  linesOf,
  logctl,
  logOf,
  newPath,
  numbered,
  ok,
  recordsIn,
  report,
  start,
  valuesIn,
  withLog,
} from "./support.js";

const le = (text) => Buffer.from(text, "utf16le");
const be = (text) => le(text).swap16();

describe("files as people have them", () => {
  // In UTF-16, "Ċ" and "ਊ" hold the byte of a line feed.
  const LINES = ["first line", "", "café Ċ ਊ 😀", " last\t"];
  const TEXT = linesOf(LINES);
  const WINDOWS = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
  const FORMS = {
    plain: TEXT,
    "no last newline": TEXT.slice(0, -1),
    "CRLF and a mark": WINDOWS,
    "CR alone": TEXT.replaceAll("\n", "\r"),
    "UTF-16LE": le(WINDOWS),
    "UTF-16BE": be(WINDOWS),
    "unmarked UTF-16LE": le(TEXT),
    "unmarked UTF-16BE": be(TEXT),
    gzip: gzipSync(TEXT),
    "gzip of UTF-16": gzipSync(le(WINDOWS)),
    "gzip in two members": Buffer.concat([gzipSync(TEXT.slice(0, 4)), gzipSync(TEXT.slice(4))]),
  };

  test.each(Object.entries(FORMS))("%s, from a file and byte by byte", async (_, content) => {
    const result = await append(byteByByte(content), fileOf(content), "-");
    expect(result).toMatchObject({ code: 0, stderr: "", values: [...LINES, ...LINES] });
  });

  test.each([
    ["", []],
    ["\ufeff", []],
    ["\n", [""]],
    ["a\rb\r\r\nc\r", ["a\rb\r", "c\r"]],
    ["a\n\ufeffb\n", ["a", "\ufeffb"]],
    ["a\0b\0c\n", ["a\0b\0c"]],
    [le("a\nb\n"), ["a", "b"]],
  ])("%j", async (content, values) => {
    expect(await append(byteByByte(content))).toMatchObject({ code: 0, values });
  });

  test.each([le, be])("unmarked UTF-16 may begin with a blank line", async (encode) => {
    for (const line of ["a", "a longer line"]) {
      expect(await append(encode(`\n${line}\n`))).toMatchObject({ code: 0, values: ["", line] });
    }
  });

  test("keeps bytes that are not UTF-8", async () => {
    const { dir } = await append(latin1("caf\xe9\r\n\xff\x00\n"));
    expect(await valuesIn(dir, "latin1")).toEqual(["caf\xe9", "\xff\x00"]);
  });

  test("--raw then read gives back any bytes, however they were split", async () => {
    const tricky = fc.constantFrom(...Object.values(FORMS), "\r", "\n", "\r\n");
    const chunks = fc.array(fc.oneof(tricky, fc.uint8Array()));
    const property = fc.asyncProperty(chunks, async (parts) => {
      const input = [...parts, "\n"].map((part) => Buffer.from(part));
      const { dir } = await append(input, "--raw");
      expect((await logctl(["read", dir])).bytes).toEqual(Buffer.concat(input));
    });
    await fc.assert(property, { seed: SEED, numRuns: 25 });
  });
});

describe("bad input", () => {
  test.each([
    ["a long line", ["a\n12345\r\n123456\nb\n"], ["a", "12345"], /Line 3 .* longer than 5 B/],
    ["a long last line", ["a\n123", "456"], ["a"], /Line 2 .* longer than 5 B/],
    ["half a pair", le("\ufeffa\nb\ud800c\n"), ["a"], /Line 2 .* not valid UTF-16/],
    ["half a character", le("\ufeffa\nbc").subarray(0, -1), ["a"], /Line 2 .* not valid UTF-16/],
    ["cut gzip", gzipSync("a\nb\nc").subarray(0, -8), ["a", "b"], /Line 3 .* cut short/],
    ["gzip twice", gzipSync(gzipSync("a\n")), [], /Line 1 .* gzip -dc/],
    ["xz", latin1("\xfd7zXZ\0\0\x04"), [], /Line 1 .* xz -dc/],
    ["UTF-32", latin1("\xff\xfe\0\0a\0\0\0"), [], /Line 1 .* UTF-32/],
  ])("%s stops it, with the line and the count", async (_, input, values, message) => {
    const result = await append(input, "--max-record-size", 5);
    expect(result).toMatchObject({ code: 1, values, stderr: expect.stringMatching(message) });
    expect(result.stderr).toContain(`Stored ${values.length} record`);
  });

  test("lines are numbered within their file, and records counted over all", async () => {
    const files = [fileOf(linesOf(numbered(5000))), fileOf("a\n0123456789abcdef\n", "bad.txt")];
    const { stderr } = await append([], ...files, "--max-record-size", 15);
    expect(stderr).toMatch(/Line 2 of .*bad.txt is longer .* Stored 5,001 records/);
  });

  test.each([
    ["plain", Buffer.alloc(65_536, "x")],
    ["in gzip", gzipSync(Buffer.alloc(8 << 20, "x"))],
  ])("an endless line is refused: %s", async (_, chunk) => {
    const input = new Readable({ read: () => input.push(chunk) });
    const result = await append(input);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/longer than 16 MiB/) });
  });

  test.each([
    [() => newPath("missing.txt"), /missing.txt: no such file or directory/],
    [tempDir, /is a directory/],
  ])("a file that cannot be read stops it before it begins", async (path, message) => {
    const dir = newPath();
    const result = await logctl(["append", dir, fileOf("a\n"), path()]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(existsSync(dir)).toBe(false);
  });
});

test("a slow pipe's lines are appended as they come, and Ctrl-C keeps whole ones", async () => {
  const [dir, input] = [await logOf([]), new PassThrough()];
  const running = start(["append", dir], { input });
  input.write("\n");
  await eventually(async () => expect(await valuesIn(dir)).toEqual([""]));
  input.write("a\nunfinish");
  await eventually(async () => expect(await valuesIn(dir)).toEqual(["", "a"]));
  expect(await logctl(["append", dir])).toMatchObject({ code: 5 });
  const stderr = expect.stringMatching(/SIGINT.* line 3 of standard input. Stored 2 records/);
  expect(await running.interrupt()).toMatchObject({ code: 130, stderr });
  expect(await valuesIn(dir)).toEqual(["", "a"]);
});

test("--segment-size and --compression shape the log", async () => {
  const values = numbered(3000);
  const plain = await append(linesOf(values), "--segment-size", "8k", "--durability", "fsync");
  const packed = await append(linesOf(values), "--compression", "deflate");
  expect([plain.values, packed.values]).toEqual([values, values]);
  const { segments, sizeBytes } = await report("stat", plain.dir);
  expect(Math.max(...segments.map((segment) => segment.sizeBytes))).toBeLessThanOrEqual(8192);
  expect((await report("stat", packed.dir)).sizeBytes).toBeLessThan(sizeBytes / 2);
});

describe("--key", () => {
  test("takes the key from a field, and keeps the line as it is", async () => {
    const keys = new Map([
      ['{ "a": {"b": "é"} }', "é"],
      ['{"a.b":7,"a":{"b":8}}', "7"],
      ['{"x":"1 \\" 2","a":{"b":12345678901234567891}}', "12345678901234567891"],
      ['{"a":{"b":1.0}}', "1.0"],
      ['{"a":{"b":4503599627370496.25}}', "4503599627370496.25"],
      ['{"a":{"b":false}}', "false"],
      ['{"a":{"b":""}}', ""],
      ["", undefined],
    ]);
    const { dir, values } = await append(linesOf([...keys.keys()]), "--key", "a.b");
    expect(values).toEqual([...keys.keys()]);
    expect((await recordsIn(dir)).map(({ key }) => key?.toString())).toEqual([...keys.values()]);
  });

  test.each([
    ["plain", /is not JSON/],
    ["1", /is not a JSON object/],
    ["{}", /has no field "valueOf"/],
    ['{"valueOf":null}', /needs a string, number or boolean/],
    ['{"valueOf":"caf\xe9"}', /not UTF-8/],
    ['{"valueOf":"\\ud800"}', /surrogate/],
  ])("refuses %s", async (line, message) => {
    const good = '{"valueOf":1}';
    const result = await append(latin1(linesOf([good, line, good])), "--key", "valueOf");
    expect(result).toMatchObject({ code: 1, values: [good] });
    expect(result.stderr).toMatch(/Line 2 .* Stored 1 record\./);
    expect(result.stderr).toMatch(message);
  });
});

describe("--json", () => {
  const copy = async (from, to, ...flags) =>
    logctl(["append", to, "--json", ...flags], { input: await ok(["read", from, "--json"]) });

  test("carries any log over exactly", async () => {
    const bytes = fc.oneof(
      fc.uint8Array(),
      fc.string({ unit: "binary" }),
      fc.constantFrom("", "\ufeffa", "a\r\n", "null"),
    );
    const record = fc.record({
      key: fc.option(bytes, { nil: undefined }),
      value: fc.option(bytes, { nil: undefined }),
      timestamp: fc.maxSafeInteger(),
      offset: fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 2 ** 40 })),
    });
    const property = fc.asyncProperty(fc.array(record), async (steps) => {
      let offset = -1;
      const records = steps
        .filter(({ key, value }) => (key ?? value) !== undefined)
        .map((step) => {
          offset += step.offset;
          return { ...step, offset };
        });
      const [source, target] = [await logOf(records), newPath()];
      expect(await copy(source, target)).toMatchObject({ code: 0 });
      expect(await recordsIn(target)).toEqual(await recordsIn(source));
    });
    await fc.assert(property, { seed: SEED, numRuns: 25 });
  });

  test("the copy of a trimmed log begins where that does", async () => {
    const [source, target] = [await logOf(numbered(10)), newPath()];
    await ok(["trim", source, "--before", 4]);
    await copy(source, target);
    expect(await withLog(target, (log) => [log.firstOffset, log.nextOffset])).toEqual([4, 10]);
  });

  test("a log that has records takes later offsets, and others only with --renumber", async () => {
    const source = await logOf([{ value: "b", offset: 5, timestamp: 7 }]);
    const target = await logOf(["a"]);
    expect(await copy(source, target)).toMatchObject({ code: 0 });
    const stderr = expect.stringMatching(/has offset 5, but the log is at 6.*--renumber/);
    expect(await copy(source, target)).toMatchObject({ code: 1, stderr });
    expect(await copy(source, target, "--renumber")).toMatchObject({ code: 0 });
    const later = [5, 6].map((offset) => ({ offset, timestamp: 7 }));
    expect(await recordsIn(target)).toMatchObject([{ offset: 0 }, ...later]);
  });

  test("the limit is on the record, and not on its longer line", async () => {
    const source = await logOf(["\0".repeat(1000), "\0".repeat(1001)]);
    const { stderr } = await copy(source, newPath(), "--max-record-size", 1000);
    expect(stderr).toMatch(/Line 2 .* more than 1000 B.* Stored 1 record/);
  });

  test.each([
    ['{"level":"info"}', /unknown field "level".*leave out --json/],
    ['{"key":"k"}', /has no "value"/],
    ['{"value":{}}', /not a string/],
    ['{"value":null}', /needs a "key"/],
    ['{"value":"","valueBase64":""}', /has both/],
    ['{"valueBase64":"a*b"}', /base64/],
    ['{"value":"\xff"}', /not UTF-8/],
    ['{"value":"","timestamp":1.5}', /whole number as its "timestamp"/],
    ['{"value":"","offset":-1}', /0 or more/],
    ['{"value":"","offset":"7"}', /not the string "7"/],
    ["```jsonl", /Markdown code fence/],
    ["// exported", /no comments/],
    ['{"value":"",}', /comma with nothing after it/],
    ['{"value":""},', /comma with nothing after it/],
    ['{"value":"","offset":0}', /has offset 0/],
  ])("refuses %s", async (line, message) => {
    const result = await append(latin1(`{"value":"a"}\n\n${line}\n{"value":"b"}\n`), "--json");
    expect(result).toMatchObject({ code: 1, values: ["a"] });
    expect(result.stderr).toMatch(/Line 3 .* Stored 1 record\./);
    expect(result.stderr).toMatch(message);
  });
});
