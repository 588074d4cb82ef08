import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { readDocument } from "./document.js";

const rotate = (word, bits) => (word << bits) | (word >>> (32 - bits));

/** HalfSipHash with a 32-bit result, as its authors define it. */
export function halfSipHash(salt, bytes, compressionRounds = 1, finalRounds = 3) {
  const [k0, k1] = [salt.readInt32LE(0), salt.readInt32LE(4)];
  let [v0, v1, v2, v3] = [k0, k1, 0x6c796765 ^ k0, 0x74656462 ^ k1];
  const rounds = (count) => {
    for (let round = 0; round < count; round++) {
      v0 = (v0 + v1) | 0;
      v1 = rotate(v1, 5) ^ v0;
      v0 = rotate(v0, 16);
      v2 = (v2 + v3) | 0;
      v3 = rotate(v3, 8) ^ v2;
      v0 = (v0 + v3) | 0;
      v3 = rotate(v3, 7) ^ v0;
      v2 = (v2 + v1) | 0;
      v1 = rotate(v1, 13) ^ v2;
      v2 = rotate(v2, 16);
    }
  };
  const padded = Buffer.alloc(4 * Math.floor(bytes.length / 4) + 4);
  bytes.copy(padded);
  padded[padded.length - 1] = bytes.length % 256;
  for (let at = 0; at < padded.length; at += 4) {
    v3 ^= padded.readInt32LE(at);
    rounds(compressionRounds);
    v0 ^= padded.readInt32LE(at);
  }
  v2 ^= 0xff;
  rounds(finalRounds);
  return v1 ^ v3;
}

function checksumOf(page, id, pageNumber) {
  let s = id ^ pageNumber;
  for (let at = 0; at < 60; at += 4) {
    const t = (Math.imul(s ^ page.readInt32LE(at), 0x9e3779b1) + 1) | 0;
    s = t ^ (t >>> 15);
  }
  return s;
}

function readTable(dir, from, [to, id, count]) {
  const name = `${`${from}`.padStart(20, "0")}.${id.toString(16).padStart(8, "0")}.keys`;
  const file = readFileSync(join(dir, name));
  assert.equal(file.length, 64 * Math.ceil(count / 5));
  const entries = [];
  for (let pageNumber = 0; entries.length < count; pageNumber++) {
    const page = file.subarray(64 * pageNumber, 64 * pageNumber + 64);
    assert.equal(page.readInt32LE(60), checksumOf(page, id, pageNumber));
    for (let at = 0; at < 60 && entries.length < count; at += 12) {
      const [hash, offset] = [page.readInt32LE(at), page.readDoubleLE(at + 4)];
      const last = entries.at(-1);
      assert.ok(!last || hash > last.hash || (hash === last.hash && offset > last.offset));
      assert.ok(offset >= from && offset < to);
      entries.push({ hash, offset });
    }
  }
  return entries;
}

function fingerprintOf({ id, segments, records }, offset) {
  const { salt } = segments.findLast(({ base }) => base <= offset);
  const {
    timestamp = "",
    key = "",
    value = "",
  } = records.find((one) => one.offset === offset) ?? {};
  return `${id} ${salt} ${timestamp} ${crc32(value, crc32(key))}`;
}

/** The key index, if there is one. It must have an entry for each of the log's records that it covers. */
export function readKeyIndex(dir, log) {
  const path = join(dir, "log.keys");
  if (!existsSync(path)) return undefined;
  const { salt, fingerprint, from, tables } = readDocument("keys", readFileSync(path)).fields;
  assert.match(salt, /^[0-9a-f]{16}$/);
  const entries = tables.flatMap((row, at) => readTable(dir, tables[at - 1]?.[0] ?? from, row));
  const hashes = new Map(entries.map(({ hash, offset }) => [offset, hash]));
  assert.equal(hashes.size, entries.length);
  const to = tables.at(-1)?.[0] ?? from;
  for (const { offset, key } of log.records) {
    if (offset < from || offset >= to) continue;
    assert.equal(hashes.get(offset), key && halfSipHash(Buffer.from(salt, "hex"), key));
  }
  return { from, to, entries, matchesLog: fingerprint === fingerprintOf(log, to - 1) };
}
