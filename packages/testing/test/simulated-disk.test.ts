import { SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";
import { SEED } from "../../../tests/support.js";
import { failureOf, get, put, textOf, write } from "./support.js";

/** A disk with sectors of four bytes, and on it the durable file /a. */
async function diskWith(text) {
  const disk = new SimulatedDisk({ seed: SEED, sectorBytes: 4 });
  const file = disk.fs.open("/a", "create");
  write(file, text);
  await file.sync();
  await disk.fs.syncDirectory("/");
  return { disk, fs: disk.fs, file };
}

/** All that `look` sees after many different power losses. */
function outcomes(disk, look = (fs) => get(fs, "/a")) {
  const seen = new Set();
  for (let at = 0; at < 1500; at++) {
    const copy = disk.clone(SEED + at);
    copy.powerLoss();
    seen.add(look(copy.fs));
  }
  return [...seen].sort();
}

function failNext(disk, fault) {
  disk.onOperation = () => {
    disk.onOperation = undefined;
    return fault;
  };
}

describe("a power loss", () => {
  test("keeps what is synced", async () => {
    expect(outcomes((await diskWith("synced")).disk)).toEqual(["synced"]);
  });

  test("keeps, loses, zeroes, tears or scrambles each unsynced sector by itself", async () => {
    const { disk, file } = await diskWith("aaaabbbb");
    write(file, "AAAABBBB");
    const seen = outcomes(disk);
    const some = ["aaaabbbb", "AAAABBBB", "aaaaBBBB", "AAAAbbbb", "\0\0\0\0BBBB", "AAaaBBBB"];
    expect(seen).toEqual(expect.arrayContaining(some));
    expect(seen.some((text) => /[^abAB\0]/.test(text))).toBe(true);
  });

  test("harms no byte that the write leaves as it was", async () => {
    const { disk, file } = await diskWith("abcdefgh");
    write(file, "bXdeY", 1);
    for (const text of outcomes(disk)) expect(text).toMatch(/^ab.de.gh$/s);
  });

  test("may undo growth and truncation, wholly or partly", async () => {
    const { disk, file } = await diskWith("abcd");
    file.truncate(2);
    write(file, "CDEF", 2);
    expect(outcomes(disk, (fs) => fs.stat("/a").sizeBytes)).toEqual([2, 3, 4, 5, 6]);
    expect(outcomes(disk)).toEqual(expect.arrayContaining(["abcd", "ab", "abcdEF", "abCDEF"]));
  });

  test("may undo each create, rename and remove until the directory is synced", async () => {
    const { disk, fs } = await diskWith("a");
    const file = fs.open("/new", "create");
    await file.sync();
    await fs.rename("/a", "/b");
    const names = (after) => after.list("/").sort().join();
    expect(outcomes(disk, names)).toEqual(["a", "a,new", "b", "b,new"]);
    await fs.syncDirectory("/");
    await fs.remove("/new");
    expect(outcomes(disk, names)).toEqual(["b", "b,new"]);
  });

  test("may keep a rename and lose the data that was not synced before it", async () => {
    const { disk, fs } = await diskWith("old");
    put(fs, "/draft", "new");
    await fs.rename("/draft", "/a");
    await fs.syncDirectory("/");
    expect(outcomes(disk)).toEqual(expect.arrayContaining(["", "new"]));
  });

  test("may lose a directory whose parent is not synced, with all that is in it", async () => {
    const { disk, fs } = await diskWith("");
    fs.makeDirectory("/d");
    put(fs, "/d/x", "");
    await fs.syncDirectory("/d");
    expect(outcomes(disk, (after) => after.stat("/d/x") !== undefined)).toEqual([false, true]);
  });

  test("is not held off by a sync that is unfinished, or began before the write", async () => {
    const { disk, file } = await diskWith("ab");
    write(file, "A");
    const syncing = file.sync();
    write(file, "B", 1);
    expect(outcomes(disk)).toContain("ab");
    await syncing;
    expect(outcomes(disk)).toContain("Ab");
    for (const text of outcomes(disk)) expect(text[0]).toBe("A");
  });

  test("is the same for the same seed, and leaves a clone's original alone", async () => {
    const { disk, file } = await diskWith("abcd");
    write(file, "ABCDEFGH");
    expect(outcomes(disk)).toEqual(outcomes(disk));
    const copy = disk.clone();
    write(copy.fs.open("/a", "write"), "1");
    write(file, "2", 1);
    expect([get(copy.fs, "/a"), textOf(file)]).toEqual(["1BCDEFGH", "A2CDEFGH"]);
  });
});

describe("a kill", () => {
  test("keeps the cache, still unsynced, and frees the locks", async () => {
    const { disk, fs, file } = await diskWith("old");
    write(file, "new");
    fs.lock("/a");
    expect(disk.openHandles).toEqual(["file /a", "lock /a"]);
    disk.kill();
    expect(disk.openHandles).toEqual([]);
    expect(disk.fs.lock("/a")).toBeDefined();
    expect(get(disk.fs, "/a")).toBe("new");
    expect(outcomes(disk)).toContain("old");
  });

  test("leaves a process whose calls, those under way too, throw and change nothing", async () => {
    const { disk, fs, file } = await diskWith("old");
    write(file, "new");
    const lock = fs.lock("/a");
    const underWay = [failureOf(() => file.sync()), failureOf(() => fs.remove("/a"))];
    disk.kill();
    disk.fs.lock("/a");
    lock.release();
    expect(await Promise.all(underWay)).toEqual(["LOG_FAILED ESRCH", "LOG_IO ESRCH"]);
    for (const call of [() => write(file, "x"), () => file.truncate(0), () => put(fs, "/a", "x")]) {
      expect(await failureOf(call)).toBe("LOG_IO ESRCH");
    }
    expect([get(disk.fs, "/a"), disk.fs.lock("/a")]).toEqual(["new", undefined]);
    expect(outcomes(disk)).toContain("old");
  });

  test("from onOperation comes before that operation", async () => {
    const { disk, file } = await diskWith("old");
    disk.onOperation = ({ kind }) => void (kind === "write" && disk.kill());
    expect(await failureOf(() => write(file, "new"))).toBe("LOG_IO ESRCH");
    expect(get(disk.fs, "/a")).toBe("old");
  });
});

describe("faults", () => {
  test.each(["EIO", "ENOSPC", "EMFILE", "EACCES"])("%s fails a call whole", async (code) => {
    const { disk, fs, file } = await diskWith("old");
    for (const call of [() => write(file, "x"), () => put(fs, "/a", ""), () => fs.remove("/a")]) {
      failNext(disk, code);
      expect(await failureOf(call)).toBe(`LOG_IO ${code}`);
    }
    expect(get(fs, "/a")).toBe("old");
  });

  test("a short read or write moves some of the bytes", async () => {
    const { disk, file } = await diskWith("abcdef");
    disk.onOperation = () => "short";
    const bytes = Buffer.from("ABCDEF");
    const written = file.write(bytes, 0, 6, 0);
    expect(textOf(file)).toBe("ABCDEF".slice(0, written) + "abcdef".slice(written));
    for (const count of [written, file.read(bytes, 0, 6, 0)]) {
      expect([1, 2, 3, 4, 5]).toContain(count);
    }
  });

  test("a full disk takes what fits, and a deleted file's space waits for its handles", async () => {
    const { disk, fs, file } = await diskWith("abcd");
    disk.capacityBytes = 6;
    const other = fs.open("/b", "create");
    expect(other.write(Buffer.from("1234"), 0, 4, 0)).toBe(2);
    write(file, "ABCD");
    const mapping = file.map(4, "store");
    await fs.remove("/a");
    file.close();
    expect(await failureOf(() => write(other, "34", 2))).toBe("LOG_IO ENOSPC");
    expect(await failureOf(() => other.truncate(3))).toBe("LOG_IO ENOSPC");
    mapping.unmap();
    write(other, "34", 2);
    expect(disk.usedBytes).toBe(4);
  });

  test("a failed sync drops writes, which read back, until they are written again", async () => {
    const { disk, fs, file } = await diskWith("a".repeat(64));
    const earlier = fs.open("/a", "read");
    // Any one failure may happen to drop nothing.
    for (let at = 0; at < 64; at += 4) {
      write(file, "BBBB", at);
      failNext(disk, "EIO");
      expect(await failureOf(() => file.sync())).toBe("LOG_FAILED EIO");
    }
    await fs.open("/a", "read").sync();
    expect(await failureOf(() => earlier.sync())).toBe("LOG_FAILED EIO");
    await earlier.sync();
    expect(textOf(file)).toBe("B".repeat(64));
    expect(outcomes(disk)).toEqual([expect.stringContaining("aaaa")]);
    write(file, textOf(file));
    await file.sync();
    expect(outcomes(disk)).toEqual(["B".repeat(64)]);
  });
});

test("a mapping shows poison where a real one would kill the process", async () => {
  const { file } = await diskWith("abc");
  const { bytes, unmap } = file.map(4, "store");
  expect([...bytes]).toEqual([97, 98, 99, 0xdb]);
  file.truncate(1);
  expect([...bytes]).toEqual([97, 0xdb, 0xdb, 0xdb]);
  unmap();
  expect([...bytes]).toEqual([0xdb, 0xdb, 0xdb, 0xdb]);
  const { fs } = new SimulatedDisk({ mapping: false });
  expect([fs.mapping, fs.open("/a", "create").map(4, "index")]).toEqual(["none", undefined]);
});

test("refuses wrong arguments", () => {
  expect(() => new SimulatedDisk({ sead: 1 })).toThrow(/Unknown option "sead"/);
  expect(() => new SimulatedDisk({ seed: 0.5 })).toThrow(/seed must be an integer/);
  expect(() => new SimulatedDisk({ sectorBytes: 0 })).toThrow(/sectorBytes must be/);
  const disk = new SimulatedDisk();
  expect(() => Object.assign(disk, { capacityBytes: -1 })).toThrow(/capacityBytes must be/);
  disk.onOperation = () => "EOI";
  expect(() => disk.fs.stat("/")).toThrow(/onOperation must return/);
});

test("hard links share a file through clones and power losses, and moves keep it", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  disk.fs.makeDirectory("/dir");
  put(disk.fs, "/dir/a", "old");
  await Promise.all([disk.fs.syncDirectory("/"), disk.fs.syncDirectory("/dir")]);
  disk.copyWithLinks("/dir", "/copy");
  disk.move("/copy", "/moved");
  const after = disk.clone();
  after.powerLoss();
  put(after.fs, "/dir/a", "new");
  expect([get(after.fs, "/moved/a"), get(disk.fs, "/moved/a")]).toEqual(["new", "old"]);
  expect(after.fs.inspect("/moved/a")).toEqual({ ...disk.fs.inspect("/dir/a"), linkCount: 2 });
  after.removeAll("/dir");
  expect([after.fs.list("/"), after.fs.inspect("/moved/a").linkCount]).toEqual([["moved"], 1]);
  expect(() => after.move("/dir", "/else")).toThrow(/nothing at/);
});
