// A reader of both formats that follows docs/format.md and shares no code with the packages. It reads
// logs that are whole, apart from a torn tail, and throws at anything that the page does not allow.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import zlib from "node:zlib";
import { readDocument } from "./format-reader/document.js";
import { readKeyIndex } from "./format-reader/key-index.js";
import { readProducers } from "./format-reader/producers.js";

const crc = zlib.crc32;
const u64 = (bytes, at) => Number(bytes.readBigUInt64LE(at));

function readMark(store, salt) {
  assert.equal(store.toString("latin1", 0, 12), "@logSTOR\x01\0\0\0");
  assert.equal(store.readUInt32LE(12), salt);
  assert.equal(store.readUInt32LE(16), crc(store.subarray(0, 16)));
  const [at] = [20, 80]
    .filter((at) => store.readUInt32LE(at + 56) === crc(store.subarray(at, at + 56), salt))
    .sort((a, b) => u64(store, b) - u64(store, a));
  assert.equal(at, u64(store, at) % 2 ? 80 : 20);
  return { position: u64(store, at + 8), nextOffset: u64(store, at + 16) };
}

/** The entry at `p`, if there is a valid one. */
function readEntry(store, salt, p) {
  const seed = (x) => {
    const word = Buffer.alloc(4);
    word.writeInt32LE(salt ^ (x % 2 ** 32));
    return crc(word);
  };
  if (p + 12 > store.length) return undefined;
  const n = store.readUInt32LE(p);
  const q = p + 12 + n;
  if (q > store.length || store.readUIntLE(p + 5, 3) !== seed(p + 65537 * n) >>> 8)
    return undefined;
  const last = crc(store.subarray(p, q - 4), seed(p)) ^ salt ^ q;
  if (store.readInt32LE(q - 4) !== last) return undefined;
  assert.equal(crc(store.subarray(p, q), seed(p)), seed(q));
  assert.ok(store[p + 4] < 4);
  return { p, q, flags: store[p + 4], payload: store.subarray(p + 8, q - 4) };
}

function readEntries(store, salt, knownBytes) {
  const entries = [];
  let end = 140;
  for (let entry = readEntry(store, salt, end); entry; entry = readEntry(store, salt, end)) {
    entries.push(entry);
    end = entry.q;
  }
  assert.ok(end >= knownBytes, `damage at ${end}`);
  for (let p = end + 1; p < store.length; p++) {
    assert.ok(!(readEntry(store, salt, p)?.flags & 2), `damage at ${end}`);
  }
  return entries.slice(0, entries.findLastIndex(({ flags }) => flags & 1) + 1);
}

function bodyOf(block) {
  assert.ok([0, 1, 2, 4, 5, 6].includes(block[30]));
  if ((block[30] & 3) === 0) return block.subarray(31);
  const body = (block[30] & 1 ? zlib.inflateRawSync : zlib.zstdDecompressSync)(block.subarray(35));
  assert.equal(body.length, block.readUInt32LE(31));
  return body;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function readHeaders(bytes) {
  const headers = JSON.parse(utf8.decode(bytes));
  const values = Object.values(headers);
  assert.equal(Object.getPrototypeOf(headers), Object.prototype);
  assert.ok(values.length > 0 && values.every((value) => typeof value === "string"));
  return headers;
}

function readBlock(block, format) {
  const body = bodyOf(block);
  let at = 0;
  const take = (count) => {
    at += count;
    assert.ok(at <= body.length);
    return body.subarray(at - count, at);
  };
  const varint = () => {
    const [byte] = take(1);
    return byte < 128 ? byte : byte - 128 + 128 * varint();
  };
  const records = [];
  for (let offset = u64(block, 0), timestamp = block.readDoubleLE(8); at < body.length; offset++) {
    const [flags] = take(1);
    assert.ok(flags < (format === 1 ? 32 : 128));
    if (flags & 4) offset += take(2).readUInt16LE();
    if (flags & 8) timestamp += varint();
    if (flags & 16) timestamp = take(8).readDoubleLE();
    const key = flags & 1 ? take(varint()) : undefined;
    const headers = flags & 32 ? readHeaders(take(varint())) : undefined;
    const producer =
      flags & 64
        ? { sequence: take(8).readDoubleLE(), id: utf8.decode(take(varint())) }
        : undefined;
    const last = take(flags & 2 ? 8 : varint());
    const value = flags & 2 ? undefined : last;
    records.push({ offset, timestamp, key, headers, producer, value, flags });
  }
  const span = block.readUInt16LE(28);
  assert.equal(span, records.at(-1).offset + 1 - u64(block, 0));
  assert.equal((block[30] & 4) !== 0, records.length < span);
  return records;
}

/** Checks an index against the entries of its store, and gives its interval. */
function readIndex(index, salt, entries) {
  assert.equal(index.toString("latin1", 0, 12), "@logINDX\x01\0\0\0");
  assert.equal(index.readUInt32LE(12), salt);
  assert.equal(index.readUInt32LE(28), crc(index.subarray(0, 28)));
  for (let at = 32; at < index.length; at += 8) {
    const { records } = entries.find(({ p }) => p === index.readUInt32LE(at + 4));
    assert.ok(records.some(({ offset }) => offset === u64(index, 20) + index.readUInt32LE(at)));
  }
  return index.readUInt32LE(16);
}

function readSegment(dir, format, [base, generation, salt, sizeBytes, recordCount, maxTimestamp]) {
  const stem = join(dir, `${base}`.padStart(20, "0") + (generation ? `.g${generation}` : ""));
  const store = readFileSync(`${stem}.store`);
  const mark = readMark(store, salt);
  const entries = readEntries(store, salt, sizeBytes ?? mark.position);
  const records = [];
  const summary = () => [records.length, Math.max(...records.map((one) => one.timestamp))];
  for (const entry of entries) {
    entry.records = readBlock(entry.payload, format);
    records.push(...entry.records);
    assert.deepEqual([entry.payload.readUInt32LE(24), entry.payload.readDoubleLE(16)], summary());
  }
  if (recordCount > 0) assert.deepEqual([recordCount, maxTimestamp], summary());
  const index = existsSync(`${stem}.index`) ? readFileSync(`${stem}.index`) : undefined;
  const nextOffset = Math.max(base, mark.nextOffset, (records.at(-1)?.offset ?? -1) + 1);
  const indexInterval = index && readIndex(index, salt, entries);
  return { base, salt, generation, mark, entries, records, nextOffset, indexInterval };
}

function readConsumer(dir, file) {
  const bytes = readFileSync(join(dir, file));
  const halves = [bytes.subarray(0, bytes.length / 2), bytes.subarray(bytes.length / 2)];
  const [even, odd] = halves.map((half) => readDocument("consumer", half).fields);
  assert.deepEqual([even.sequence % 2, odd.sequence % 2], [0, 1]);
  const { name, position } = even.sequence > odd.sequence ? even : odd;
  assert.equal(file, `${createHash("sha256").update(name, "utf16le").digest("hex")}.consumer`);
  return { name, position };
}

export function readLog(dir) {
  const manifest = readDocument("manifest", readFileSync(join(dir, "log.manifest")));
  const { version: format } = manifest;
  const { id, firstOffset, sealed, active, producers: snapshot } = manifest.fields;
  assert.ok(format === 2 || snapshot === undefined);
  const segments = [...sealed, active].map((row) => readSegment(dir, format, row));
  const records = segments.flatMap((one) => one.records).filter((one) => one.offset >= firstOffset);
  const folder = join(dir, "consumers");
  const consumers = (existsSync(folder) ? readdirSync(folder) : [])
    .filter((file) => file.endsWith(".consumer"))
    .map((file) => readConsumer(folder, file));
  const { nextOffset } = segments.at(-1);
  const producers = readProducers(snapshot, records, nextOffset);
  const contents = { id, firstOffset, nextOffset, records, consumers };
  return {
    ...contents,
    format,
    segments,
    snapshot,
    producers,
    keyIndex: readKeyIndex(dir, { id, segments, records }),
  };
}
