import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { nodeFs, systemError } from "@log/fs";
import { KeyIndex } from "@log/keys";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { collect, SEED, tempDir } from "../../../tests/support.js";
import { Hasher } from "../src/hasher.js";

/** Keys in an array, where `undefined` is a record that is gone. It counts what is read. */
class Source {
  keys = [];
  firstOffset = 0;
  reads = 0;
  scanned = 0;

  constructor(count = 0, keyAt = (offset) => `key ${offset % 1000}`) {
    this.append(count, keyAt);
  }

  get nextOffset() {
    return this.keys.length;
  }

  append(count, keyAt = (offset) => `key ${offset % 1000}`) {
    for (let n = 0; n < count; n++) this.keys.push(keyAt(this.keys.length));
  }

  read(offset) {
    this.reads++;
    return this.keys[offset] === undefined ? undefined : { offset, key: this.keys[offset] };
  }

  scan(from) {
    const nextOffset = Math.min(this.nextOffset, from + 2000);
    this.scanned += nextOffset - from;
    const records = this.keys
      .slice(from, nextOffset)
      .map((key, at) => ({ key, offset: from + at }));
    return { records, nextOffset };
  }

  fingerprint(offset) {
    return offset <= this.nextOffset ? `${this.keys[offset - 1]}` : undefined;
  }

  countIn(from, to) {
    return this.keys.slice(from, to).filter((key) => key !== undefined).length;
  }

  offsetsOf(key) {
    return this.keys.flatMap((one, at) => (one === key && at >= this.firstOffset ? at : []));
  }
}

function quickFs(mapping) {
  const inner = nodeFs({ mapping });
  return {
    ...inner,
    open: (path, mode) => Object.assign(inner.open(path, mode), { sync: () => nextTurn() }),
    syncDirectory: () => nextTurn(),
  };
}

async function open(dir, source, options = {}) {
  const errors = [];
  const onError = (error) => errors.push(error.message);
  const index = await KeyIndex.open(dir, source, { fs: quickFs(), onError, ...options });
  onTestFinished(() => index.close());
  return Object.assign(index, { errors });
}

async function offsetsOf(index, key, range) {
  return (await collect(index.records(key, range))).map(({ offset }) => offset);
}

async function saved(source, options) {
  const dir = tempDir();
  const index = await open(dir, source, options);
  await index.catchUp();
  await index.close();
  source.scanned = 0;
  return dir;
}

const tablesIn = (dir) => readdirSync(dir).filter((name) => /^\d.*\.keys$/.test(name));

describe.each([undefined, "none"])("with the mapping %s", (mapping) => {
  test(`it answers as a scan would, whatever is done (seed ${SEED})`, async () => {
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    const step = fc.oneof(
      { weight: 3, arbitrary: fc.tuple(fc.constantFrom("add", "append"), fc.nat(6000)) },
      fc.tuple(fc.constantFrom("trim", "thin", "takeBack"), share),
      fc.tuple(fc.constantFrom("save", "tidy", "reopen")),
    );
    const query = fc.tuple(fc.nat(12), share, share, fc.boolean(), fc.nat(100));
    const keyAt = (offset) => `key ${offset % 3 === 0 ? 0 : (offset * 7) % (2 + (offset % 11))}`;
    const run = async (steps) => {
      const [dir, source, fs] = [tempDir(), new Source(), quickFs(mapping)];
      let index = await open(dir, source, { fs });
      const reader = await open(dir, source, { fs, readOnly: true });
      const at = (part) => Math.floor(part * source.nextOffset);
      for (const [[name, size], [number, a, b, reverse, limit]] of steps) {
        const end = source.nextOffset;
        if (name === "add" || name === "append") source.append(size, keyAt);
        if (name === "add") {
          const records = source.keys.slice(end).map((key, n) => ({ key, offset: end + n }));
          index.add(records, end, end + size);
        }
        if (name === "takeBack") {
          index.add([{ key: "key 1", offset: end }], end, end + 1);
          index.truncate(end);
        }
        if (name === "trim") source.firstOffset = Math.max(source.firstOffset, at(size));
        if (name === "thin") source.keys.fill(undefined, at(size / 8), at(size));
        if (name === "save" || name === "tidy") void index[name]();
        if (name === "reopen") index = await index.close().then(() => open(dir, source, { fs }));
        const [key, from, to] = [`key ${number}`, at(Math.min(a, b)), at(Math.max(a, b))];
        const inRange = source.offsetsOf(key).filter((one) => one >= from && one < to);
        const expected = (reverse ? inRange.toReversed() : inRange).slice(0, limit);
        for (const one of [index, reader]) {
          expect(await offsetsOf(one, key, { from, to, reverse, limit })).toEqual(expected);
          expect(await offsetsOf(one, "key 5")).toEqual(source.offsetsOf("key 5"));
        }
      }
      await Promise.all([index.close(), reader.close()]);
      expect([index.errors, reader.errors]).toEqual([[], []]);
    };
    const steps = fc.array(fc.tuple(step, query), { minLength: 10, maxLength: 25 });
    await fc.assert(fc.asyncProperty(steps, run), { seed: SEED, numRuns: 6 });
  });

  test("no flipped byte of a table hides a record", async () => {
    const source = new Source(23, (offset) => `key ${offset % 4}`);
    const fs = quickFs(mapping);
    const dir = await saved(source, { fs });
    const path = join(dir, tablesIn(dir)[0]);
    const whole = readFileSync(path);
    for (let at = 0; at < whole.length; at++) {
      writeFileSync(path, whole.with(at, whole[at] ^ (1 << (at % 8))));
      const index = await open(dir, source, { fs, readOnly: true });
      for (const key of ["key 0", "key 1", "key 2", "key 3"]) {
        const reverse = at % 2 === 0;
        const expected = source.offsetsOf(key);
        expect(await offsetsOf(index, key, { reverse })).toEqual(
          reverse ? expected.toReversed() : expected,
        );
      }
      expect(index.errors).toEqual([expect.stringMatching(/\.keys is damaged.*rebuilt/)]);
      await index.close();
    }
  });
});

test("two keys with the same hash are told apart", async () => {
  const source = new Source(1, () => "first");
  const dir = await saved(source);
  const { salt } = JSON.parse(readFileSync(join(dir, "log.keys"), "utf8").split("\n")[1]);
  const [hasher, seen] = [new Hasher(salt), new Map()];
  let pair;
  for (let n = 0; pair === undefined; n++) {
    const hash = hasher.hash(`${n}`);
    if (seen.has(hash)) pair = [seen.get(hash), `${n}`];
    seen.set(hash, `${n}`);
  }
  source.append(101, (offset) => pair[offset === 1 ? 0 : 1]);
  const index = await open(dir, source);
  for (const _ of ["in memory", "in a file"]) {
    source.reads = 0;
    expect(await offsetsOf(index, pair[0], { reverse: true, limit: 1 })).toEqual([1]);
    expect(source.reads).toBe(101);
    await index.save();
  }
});

test("an open reads only what came after the last save, and a miss reads nothing", async () => {
  const source = new Source(50_000);
  const dir = await saved(source);
  source.append(70);
  const index = await open(dir, source);
  source.reads = 0;
  expect(await offsetsOf(index, "no such key")).toEqual([]);
  expect([source.scanned, source.reads]).toEqual([70, 0]);
});

test.each([
  ["a missing list", (dir) => rmSync(join(dir, "log.keys"))],
  ["a torn list", (dir) => truncateSync(join(dir, "log.keys"), 40)],
  ["a missing table", (dir) => rmSync(join(dir, tablesIn(dir)[0]))],
  ["a short table", (dir) => truncateSync(join(dir, tablesIn(dir)[0]), 64)],
  ["a source that is shorter", (_, source) => source.keys.splice(-5)],
  ["a source that went another way", (_, source) => source.keys.reverse()],
])("%s is rebuilt, and leaves no file behind", async (_, harm) => {
  const source = new Source(5000);
  const dir = await saved(source);
  const [old] = tablesIn(dir);
  harm(dir, source);
  const index = await open(dir, source);
  expect(await offsetsOf(index, "key 7")).toEqual(source.offsetsOf("key 7"));
  await index.close();
  expect(readdirSync(dir).sort()).toEqual([expect.not.stringContaining(old), "log.keys"]);
  expect(index.errors).toEqual([]);
});

test("however many saves there are, files stay few and entries are seldom copied", async () => {
  const [dir, source, inner] = [tempDir(), new Source(), quickFs()];
  source.countIn = (from, to) => to - from;
  let writtenBytes = 0;
  const fs = {
    ...inner,
    open(path, mode) {
      const file = inner.open(path, mode);
      const write = file.write.bind(file);
      const counted = (...args) => {
        writtenBytes += args[2];
        return write(...args);
      };
      return Object.assign(file, { write: counted });
    },
  };
  const index = await open(dir, source, { fs });
  for (let round = 0; round < 81; round++) {
    source.append(5000, (offset) => `key ${offset}`);
    await index.catchUp();
    await index.save();
    await index.tidy();
    expect(tablesIn(dir).length).toBeLessThanOrEqual(7);
  }
  expect(writtenBytes).toBeLessThan(6 * index.sizeBytes);
  expect(await offsetsOf(index, "key 123456")).toEqual([123_456]);
});

test.each([
  ["trimmed", (source) => Object.assign(source, { firstOffset: 90_000 })],
  ["compacted", (source) => source.keys.fill(undefined, 0, 90_000)],
])("entries of records that were %s away are shed", async (_, lose) => {
  const source = new Source(100_000);
  const dir = await saved(source);
  const index = await open(dir, source);
  lose(source);
  await index.tidy();
  const sizeBytes = tablesIn(dir).reduce((sum, name) => sum + statSync(join(dir, name)).size, 0);
  expect([sizeBytes, index.sizeBytes]).toEqual([128_000, 128_000]);
  expect(await offsetsOf(index, "key 7")).toEqual(source.offsetsOf("key 7"));
});

test("a key with very many records costs its neighbours nothing", async () => {
  const source = new Source(200_000, (offset) => (offset % 1000 === 0 ? `${offset}` : "hot"));
  const inner = quickFs("none");
  let fileReads = 0;
  const fs = {
    ...inner,
    open(path, mode) {
      const file = inner.open(path, mode);
      const read = file.read.bind(file);
      return Object.assign(file, { read: (...args) => ++fileReads && read(...args) });
    },
  };
  const index = await open(await saved(source), source, { fs });
  [fileReads, source.reads] = [0, 0];
  for (let offset = 0; offset < 200_000; offset += 1000) {
    expect(await offsetsOf(index, `${offset}`)).toEqual([offset]);
  }
  expect(await offsetsOf(index, "hot", { from: 150_000, limit: 1 })).toEqual([150_001]);
  expect(source.reads).toBeLessThan(205);
  expect(fileReads).toBeLessThan(201 * 30);
});

test("on a full disk its memory stays bounded, it says so once, and it recovers", async () => {
  const [source, inner] = [new Source(600_000), quickFs()];
  let isFull = true;
  const fs = {
    ...inner,
    open(path, mode) {
      if (!isFull || mode === "read") return inner.open(path, mode);
      throw systemError("create", "a table", Object.assign(new Error("full"), { code: "ENOSPC" }));
    },
  };
  const index = await open(tempDir(), source, { fs });
  await expect(offsetsOf(index, "key 7")).rejects.toMatchObject({ code: "LOG_IO" });
  expect(index.nextOffset).toBeLessThan(530_000);
  expect(await offsetsOf(index, "key 7", { to: 2000 })).toEqual([7, 1007]);
  expect(index.errors).toEqual([expect.stringMatching(/could not be kept up to date/)]);
  isFull = false;
  await index.save();
  expect(await offsetsOf(index, "key 7")).toHaveLength(600);
});

test("a read-only index changes nothing, and takes up what the writer saves", async () => {
  const source = new Source(100);
  const dir = tempDir();
  const reader = await open(dir, source, { readOnly: true });
  expect(await offsetsOf(reader, "key 7")).toEqual([7]);
  await reader.save();
  expect(readdirSync(dir)).toEqual([]);
  source.append(50_000);
  const writer = await open(dir, source);
  await writer.catchUp();
  await writer.save();
  source.scanned = 0;
  expect(await offsetsOf(reader, "key 7")).toEqual(source.offsetsOf("key 7"));
  expect(source.scanned).toBe(0);
});

test("remove deletes its files and no others", async () => {
  const dir = await saved(new Source(10));
  writeFileSync(join(dir, "house.keys"), "");
  await KeyIndex.remove(dir);
  expect(readdirSync(dir)).toEqual(["house.keys"]);
});

test("bad arguments and calls after close are refused", async () => {
  const invalid = { code: "LOG_INVALID_ARGUMENT" };
  await expect(KeyIndex.open("", new Source())).rejects.toMatchObject(invalid);
  await expect(KeyIndex.open(tempDir(), {})).rejects.toMatchObject(invalid);
  await expect(KeyIndex.open(tempDir(), new Source(), { mode: 1 })).rejects.toMatchObject(invalid);
  const index = await open(tempDir(), new Source(10));
  await expect(offsetsOf(index, 7)).rejects.toMatchObject(invalid);
  for (const range of [{ from: -1 }, { to: Number.NaN }, { limit: 0.5 }, { follow: true }]) {
    await expect(offsetsOf(index, "key 1", range)).rejects.toMatchObject(invalid);
  }
  await index.close();
  await expect(offsetsOf(index, "key 1")).rejects.toMatchObject({ code: "LOG_CLOSED" });
});

test("a source may lend its keys, and a run that fails halfway leaves none behind", async () => {
  const source = new Source(3000);
  let failsAt = 2500;
  source.scan = (from, lend) => {
    const { records, nextOffset } = Source.prototype.scan.call(source, from);
    for (const { offset, key } of records) {
      if (offset === failsAt) throw new Error("unreadable");
      lend(offset, Buffer.from(`<<<${key}>`), 3, 3 + key.length);
    }
    return { records: [], nextOffset };
  };
  const index = await open(tempDir(), source);
  expect(await index.catchUp()).toBe(false);
  failsAt = -1;
  for (const key of ["key 7", "key 70", "key 700"]) {
    expect(await offsetsOf(index, key)).toEqual(source.offsetsOf(key));
  }
});
