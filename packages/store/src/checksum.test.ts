import zlib from "node:zlib";
import { expect, test } from "vitest";
import { noise, randomInts, range } from "../../../tests/files.js";
import { SEED } from "../../../tests/support.js";
import { checksum, checksumOfWord } from "./checksum.js";

test(`equals zlib's at every length and alignment, either side of the native one (seed ${SEED})`, () => {
  const below = randomInts(SEED);
  // A view that does not start where its memory does.
  const bytes = noise(400, SEED).subarray(3);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const cases = range(1, 300).flatMap((length) =>
    range(0, 8).map((start) => [start, start + length, below(2 ** 32)]),
  );
  expect(cases.map(([start, end, seed]) => checksum(view, start, end, seed | 0) >>> 0)).toEqual(
    cases.map(([start, end, seed]) => zlib.crc32(bytes.subarray(start, end), seed)),
  );
  expect(checksum(view, 5, 5, -7)).toBe(-7);
});

test.each([0, 1, 0x7fffffff, 0x80000000, 0xffffffff])("of the word %d is zlib's", (word) => {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(word);
  expect(checksumOfWord(word | 0) >>> 0).toBe(zlib.crc32(bytes));
});
