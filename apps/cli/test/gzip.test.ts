import zlib, { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { append, byteByByte, fileOf, latin1, linesOf, numbered } from "./support.js";

const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

test.each(["junk\n", "\0\0\0\0", "x", "\x1f junk"])(
  "%j after the data is named, once every line is stored",
  async (junk) => {
    for (const count of [3, 50_000]) {
      const values = numbered(count);
      const result = await append(joined(gzipSync(values.join("\n")), junk));
      expect(result.values.join()).toBe(values.join());
      const shown = count.toLocaleString("en-US");
      const message = `past the end of the gzip data in standard input, after its ${shown} lines.`;
      expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    }
    const slowly = await append(byteByByte(joined(gzipSync("a\n"), gzipSync("b"), junk)));
    expect(slowly).toMatchObject({ code: 1, values: ["a", "b"] });
  },
);

test("a header may have extra fields, a name, a comment and a sum", async () => {
  const header = latin1("\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x04\0AB\0\0name\0comment\0");
  const sum = gzipSync(header).subarray(-8, -6);
  const member = joined(header, sum, gzipSync("a\n").subarray(10));
  expect(zlib.gunzipSync(member).toString()).toBe("a\n");
  const all = joined(member, gzipSync(""), member);
  const result = await append(byteByByte(all), fileOf(all), "-");
  expect(result).toMatchObject({ code: 0, values: ["a", "a", "a", "a"] });
});

test("data that is cut at any byte is an error", async () => {
  const whole = gzipSync(linesOf(["a", "b"]));
  for (let length = 3; length < whole.length; length++) {
    const { code, stderr, values } = await append(whole.subarray(0, length));
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining("cut short") });
    expect(stderr).toContain(`Line ${values.length + 1} `);
  }
});

test.each([true, false])("a changed byte is an error (zlib has crc32: %s)", async (hasCrc32) => {
  const original = Object.getOwnPropertyDescriptor(zlib, "crc32");
  if (!hasCrc32 && original) {
    Object.defineProperty(zlib, "crc32", { value: undefined });
    onTestFinished(() => void Object.defineProperty(zlib, "crc32", original));
  }
  const bytes = gzipSync("stored\n", { level: 0 });
  expect(await append(bytes)).toMatchObject({ code: 0, values: ["stored"] });
  bytes.write("S", bytes.indexOf("stored"));
  const stderr = expect.stringContaining("checksum is wrong");
  expect(await append(bytes)).toMatchObject({ code: 1, stderr });
});
