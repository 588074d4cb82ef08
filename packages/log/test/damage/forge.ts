// Makes checksums right again after a change, to reach the parsers that stand behind them.
import { readFileSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";

function seedOf(salt, position) {
  const word = Buffer.alloc(4);
  word.writeInt32LE(salt ^ position);
  return crc32(word);
}

export function sealHeader(store) {
  store.writeUInt32LE(crc32(store.subarray(0, 16)), 16);
  for (const at of [20, 80]) {
    store.writeUInt32LE(crc32(store.subarray(at, at + 56), store.readUInt32LE(12)), at + 56);
  }
}

/** Seals the entry at `position`, and returns where its length says that the next one is. */
export function sealEntry(store, position) {
  const [salt, length] = [store.readUInt32LE(12), store.readUInt32LE(position)];
  const guard = seedOf(salt, position + Math.imul(length, 0x10001));
  store.writeUIntLE(guard >>> 8, position + 5, 3);
  const next = position + 12 + length;
  if (next <= store.length) {
    const sum = crc32(store.subarray(position, next - 4), seedOf(salt, position));
    store.writeInt32LE(sum ^ salt ^ next, next - 4);
  }
  return next;
}

export function sealStore(store) {
  if (store.length < 140) return store;
  sealHeader(store);
  for (let position = 140; position + 8 <= store.length; ) position = sealEntry(store, position);
  return store;
}

export function sealIndex(index) {
  if (index.length >= 32) index.writeUInt32LE(crc32(index.subarray(0, 28)), 28);
  return index;
}

/** Seals each document in a manifest or a consumer's file. */
export function sealDocuments(bytes) {
  const text = bytes
    .toString("latin1")
    .replace(/(@log \w+ \d+ )\w{8}\n([^\n]*\n)/g, (_, lead, body) => {
      const sum = crc32(Buffer.from(lead + body, "latin1"));
      return `${lead}${sum.toString(16).padStart(8, "0")}\n${body}`;
    });
  return Buffer.from(text, "latin1");
}

export function forgeStore(path, change) {
  const store = readFileSync(path);
  change(store);
  writeFileSync(path, sealStore(store));
}

export function forgeDocuments(path, change) {
  writeFileSync(path, sealDocuments(Buffer.from(change(readFileSync(path, "utf8")))));
}

/** Seals each page of the key table in the file of this name. */
export function sealTable(table, name) {
  const id = Number.parseInt(name.split(".")[1], 16);
  for (let page = 0; 64 * page + 64 <= table.length; page++) {
    let sum = id ^ page;
    for (let at = 64 * page; at < 64 * page + 60; at += 4) {
      const mixed = Math.imul(sum ^ table.readInt32LE(at), 0x9e3779b1) + 1;
      sum = mixed ^ (mixed >>> 15);
    }
    table.writeInt32LE(sum, 64 * page + 60);
  }
  return table;
}
