import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { newDecoder } from "../src/input/encoding/decoders.js";
import { ENCODINGS, parseEncoding } from "../src/input/encoding/names.js";
import {
  append,
  byteByByte,
  fileOf,
  latin1,
  linesOf,
  logctl,
  MAIN,
  newPath,
  numbered,
  recordsIn,
  valuesIn,
} from "./support.js";

/** The bytes are those that Python's codecs give. */
const SAMPLES = [
  ["windows-1252", "€5 “café” — œ", "80352093636166e9942097209c"],
  ["windows-1251", "Привет, ёж №1", "cff0e8e2e5f22c20b8e620b931"],
  ["windows-1250", "Łódź, Příliš", "a3f3649f2c2050f8ed6c699a"],
  ["koi8-r", "Привет", "f0d2c9d7c5d4"],
  ["ibm866", "Привет\u001a\u001c\u007f", "8fe0a8a2a5e21a1c7f"],
  ["iso-8859-15", "€ œ", "a420bd"],
  ["macintosh", "café •", "6361668e20a5"],
  ["gbk", "中文镕，丂", "d6d0cec4e946a3ac8140"],
  ["gb18030", "中😀\ufffd", "d6d09439fc368431a437"],
  ["big5", "許功蓋", "b35ca55cbb5c"],
  ["shift_jis", "表示ｶﾅ①\\~\u001a\u001c\u007f", "955c8ea6b6c587405c7e1a1c7f"],
  ["euc-jp", "日本語ｶﾅ", "c6fccbdcb8ec8eb68ec5"],
  ["iso-2022-jp", "日本語 text", "1b2442467c4b5c386c1b28422074657874"],
  ["euc-kr", "한국어 똠방각하 갂힣€", "c7d1b1b9beee208c63b9e6b0a2c7cf208141c652a2e6"],
];

const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (digits) => Buffer.from(digits, "hex");

function stubDecoder(Decoder) {
  vi.stubGlobal("TextDecoder", Decoder);
  onTestFinished(() => void vi.unstubAllGlobals());
}

test.each(SAMPLES)("%s, from a file, in gzip and byte by byte", async (encoding, text, digits) => {
  const content = joined("a first line, in ASCII\r\n", hex(digits), "\r\n\n", hex(digits));
  const files = [fileOf(content), fileOf(gzipSync(content)), "-"];
  const lines = ["a first line, in ASCII", text, "", text];
  expect(await append(byteByByte(content), "--encoding", encoding, ...files)).toMatchObject({
    code: 0,
    stderr: "",
    values: [...lines, ...lines, ...lines],
  });
});

test("Korean has each of the 11,172 syllables once", () => {
  const decoded = [];
  for (let pair = 0x8100; pair <= 0xc8ff; pair++) {
    try {
      decoded.push(newDecoder("euc-kr")(Buffer.of(pair >> 8, pair & 255)));
    } catch {}
  }
  const syllables = decoded.filter((text) => /^[가-힣]$/.test(text));
  expect([syllables.length, new Set(syllables).size]).toEqual([11_172, 11_172]);
});

test("keys and whole records are converted too", async () => {
  // The second byte of 表 is that of a backslash.
  const keyed = await append(latin1('{"id":"\x95\x5c"}'), "--encoding", "sjis", "--key", "id");
  expect(String((await recordsIn(keyed.dir))[0].key)).toBe("表");
  const whole = await append(latin1('{"value":"\x80"}'), "--encoding", "cp1252", "--json");
  expect(whole.values).toEqual(["€"]);
});

describe("names", () => {
  test.each([
    ["windows-1252", ["cp1252", "CP-1252", "Windows 1252", "1252", "latin1", "Latin-1", "ascii"]],
    ["windows-1251", ["cp1251", "win1251", "WINDOWS_1251"]],
    ["shift_jis", ["sjis", "Shift JIS", "shift-jis", "ShiftJIS", "cp932", "Windows-31J"]],
    ["gbk", ["GBK", "gb2312", "cp936", "EUC-CN"]],
    ["euc-kr", ["EUC_KR", "euckr", "cp949", "ks_c_5601-1987", "UHC"]],
    ["iso-8859-15", ["latin9", "ISO8859_15", "l9"]],
    ["ibm866", ["cp866", "IBM-866"]],
    ["utf-8", ["utf8", "utf-8-sig", "65001"]],
    ["utf-16le", ["UTF-16", "utf16le", "ucs2"]],
  ])("%s", (name, labels) => {
    expect(labels.map(parseEncoding)).toEqual(labels.map(() => name));
  });

  test("all that completion offers work", async () => {
    expect(ENCODINGS.map(parseEncoding)).toEqual(ENCODINGS);
    const codePages = ENCODINGS.filter((name) => !name.startsWith("utf"));
    expect(codePages.map((name) => newDecoder(name)(latin1("a\n")))).toEqual(
      codePages.map(() => "a\n"),
    );
  });

  test.each(["", "klingon", "cp437", "utf-7", "iso-2022-kr"])(
    "%j is wrong usage",
    async (label) => {
      const stderr = expect.stringMatching(/such as windows-1252.*iconv/);
      const result = await logctl(["append", newPath(), "--encoding", label]);
      expect(result).toMatchObject({ code: 2, stderr });
    },
  );
});

describe("a file that shows its own encoding is read as that", () => {
  test.each([
    ["UTF-8 with a mark", "\ufeffcafé crème\n"],
    ["UTF-16LE", Buffer.from("\ufeffcafé crème\n", "utf16le")],
    ["UTF-16BE", Buffer.from("\ufeffcafé crème\n", "utf16le").swap16()],
    ["unmarked UTF-16", Buffer.from("café crème\n", "utf16le")],
  ])("%s", async (_, content) => {
    const result = await append(byteByByte(content), "--encoding", "windows-1251");
    expect(result).toMatchObject({ code: 0, stderr: "", values: ["café crème"] });
  });

  test("and UTF-16 that does not can be named", async () => {
    const bytes = Buffer.from("日本語\n中文", "utf16le");
    expect((await append(bytes, "--encoding", "utf-16le")).values).toEqual(["日本語", "中文"]);
    expect((await append(bytes.swap16(), "--encoding", "utf-16be")).values).toEqual([
      "日本語",
      "中文",
    ]);
  });
});

describe("invalid bytes stop it at their line", () => {
  test.each([
    ["shift_jis", "\x95\n"],
    ["shift_jis", "\x95"],
    ["gbk", "x\x81 y\nlater\n"],
    ["euc-kr", "\xc7\n"],
    ["euc-kr", "\xc7"],
    ["euc-jp", "\xa4 \nlater\n"],
    ["iso-2022-jp", "\xe9\n"],
    ["iso-8859-8", "\xff\nlater\n"],
    ["utf-8", "caf\xe9\nlater\n"],
  ])("%s %j", async (encoding, bad) => {
    const [few, many] = [numbered(3), numbered(30_000)];
    for (const [good, split] of [
      [few, byteByByte],
      [many, (bytes) => [bytes.subarray(0, 99_999), bytes.subarray(99_999)]],
    ]) {
      const result = await append(split(latin1(linesOf(good) + bad)), "--encoding", encoding);
      const message = new RegExp(`Line ${good.length + 1} of .* not valid ${encoding}`, "i");
      expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
      expect(result.values.join()).toBe(good.join());
    }
  });
});

describe("warnings", () => {
  test("bytes that are not UTF-8 are kept, and told of once", async () => {
    const content = latin1("plain\ncaf\xe9\nth\xe9\n");
    const { code, stderr, dir } = await append(byteByByte(content), "-", fileOf(content));
    expect(code).toBe(0);
    expect(stderr).toMatch(
      /^logctl: Warning: Line 2 of standard input is not UTF-8.*--encoding.*\n$/,
    );
    expect(linesOf(await valuesIn(dir, "latin1"))).toBe(content.toString("latin1").repeat(2));
    expect(await append(content, "--raw")).toMatchObject({ code: 0, stderr: "" });
  });

  test("they are told of even if a later line is bad", async () => {
    const stderr = expect.stringMatching(/Warning: Line 1 .* not UTF-8.*\n.*Line 2 .* no field/);
    const result = await append(latin1('{"id":1,"name":"caf\xe9"}\n{}\n'), "--key", "id");
    expect(result).toMatchObject({ code: 1, stderr });
  });

  test("UTF-8 that is read as a code page is told of", async () => {
    const stderr = expect.stringMatching(/Warning: .* valid UTF-8, but was read as windows-1252/);
    const result = await append(byteByByte("a long enough line\ncafé\n"), "--encoding", "latin1");
    expect(result).toMatchObject({ code: 0, stderr });
    expect(await append("ASCII\n", "--encoding", "latin1")).toMatchObject({ stderr: "" });
  });

  test.each([[["--json"]], [["--key", "value"]]])("%j names the option", async (flags) => {
    const stderr = expect.stringMatching(/^logctl: Line 1 .* not UTF-8.*--encoding.*\n$/);
    expect(await append(latin1('{"value":"\xe9"}'), ...flags)).toMatchObject({ code: 1, stderr });
  });
});

describe("other builds of Node", () => {
  test("0x80 is the euro sign even where TextDecoder takes windows-1252 for Latin-1", async () => {
    stubDecoder(
      class extends TextDecoder {
        decode = (bytes) => Buffer.from(bytes ?? []).toString("latin1");
      },
    );
    expect((await append(latin1("\x80"), "--encoding", "ascii")).values).toEqual(["€"]);
  });

  test("without ICU, some encodings work and the others say why not", async () => {
    stubDecoder(function refuse() {
      throw new TypeError('"fatal" option is not supported on Node.js compiled without ICU');
    });
    expect((await append(latin1("\x80"), "--encoding", "cp1252")).values).toEqual(["€"]);
    expect((await append("€", "--encoding", "utf8")).values).toEqual(["€"]);
    const stderr = expect.stringMatching(/without full ICU.*iconv/);
    const result = await logctl(["append", newPath(), "--encoding", "gbk"]);
    expect(result).toMatchObject({ code: 2, stderr });
  });

  test("the program has no Unicode property, which is a syntax error without ICU", () => {
    expect(readFileSync(MAIN, "utf8")).not.toMatch(/\\p\{/i);
  });
});
