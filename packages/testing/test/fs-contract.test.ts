// What the log relies on in a file system. The simulated one is only of use while the two agree.
import { join } from "node:path";
import { nodeFs } from "@log/fs";
import { SimulatedDisk } from "@log/testing";
import { describe, expect, test, vi } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { failureOf, get, put, textOf, write } from "./support.js";

function simulated(rules) {
  const { fs } = new SimulatedDisk({ rules });
  fs.makeDirectory("/dir");
  return { fs, dir: "/dir" };
}

describe.each([
  ["the real file system", () => ({ fs: nodeFs(), dir: tempDir() }), process.platform === "win32"],
  ["the simulated disk", () => simulated("posix"), false],
  ["the simulated disk under the rules of Windows", () => simulated("windows"), true],
])("%s", (_, setUp, isWindows) => {
  const it = (name, body) =>
    test(name, () => {
      const { fs, dir } = setUp();
      return body({ fs, dir, a: join(dir, "a"), b: join(dir, "b") });
    });

  it("reads and writes the given part of a buffer at the given position", ({ fs, a }) => {
    const file = fs.open(a, "create");
    expect(file.write(Buffer.from("..hello.."), 2, 5, 3)).toBe(5);
    expect(textOf(file)).toBe("\0\0\0hello");
    const target = Buffer.from("------");
    expect(file.read(target, 1, 5, 5)).toBe(3);
    expect(target.toString()).toBe("-llo--");
    expect([file.read(target, 0, 6, 8), file.read(target, 0, 6, 800)]).toEqual([0, 0]);
    file.close();
  });

  it("tells one file from another, whatever their names", async ({ fs, a, b }) => {
    put(fs, a, "one");
    put(fs, b, "other");
    const [first, second] = [fs.inspect(a), fs.inspect(b)];
    expect([first.inode === second.inode, first.linkCount]).toEqual([false, 1]);
    await fs.rename(a, b);
    expect([fs.inspect(a), fs.inspect(b).inode]).toEqual([undefined, first.inode]);
  });

  it("copies what it is given", ({ fs, a }) => {
    const file = fs.open(a, "create");
    const source = Buffer.from("one");
    file.write(source, 0, 3, 0);
    source.fill("x");
    expect(textOf(file)).toBe("one");
    file.close();
  });

  it("empties a file on create, for those who have it open too", ({ fs, a }) => {
    put(fs, a, "old");
    const other = fs.open(a, "write");
    expect(textOf(other)).toBe("old");
    fs.open(a, "create").close();
    expect(other.size()).toBe(0);
    other.close();
  });

  it("truncates, and grows again with zeros", ({ fs, a }) => {
    put(fs, a, "abcdef");
    const file = fs.open(a, "write");
    file.truncate(2);
    file.truncate(4);
    write(file, "z", 5);
    expect(textOf(file)).toBe("ab\0\0\0z");
    file.close();
  });

  it("syncs through a read-only handle, and does not write through one", async ({ fs, a }) => {
    put(fs, a, "kept");
    const file = fs.open(a, "read");
    await file.sync();
    expect(await failureOf(() => write(file, "x"))).toBe("LOG_IO EBADF");
    expect(await failureOf(() => file.truncate(0))).toMatch(/^LOG_IO/);
    expect(textOf(file)).toBe("kept");
    file.close();
  });

  it("fails calls after close, but for close", async ({ fs, a }) => {
    const file = fs.open(a, "create");
    file.close();
    file.close();
    expect(await failureOf(() => write(file, "x"))).toMatch(/^LOG_IO/);
    expect(await failureOf(() => file.sync())).toMatch(/^LOG_FAILED/);
  });

  it("calls a missing path LOG_NOT_FOUND", async ({ fs, a, b }) => {
    for (const call of [
      () => fs.open(a, "read"),
      () => fs.open(a, "write"),
      () => fs.open(join(a, "x"), "create"),
      () => fs.list(a),
      () => fs.makeDirectory(join(a, "x")),
      () => fs.rename(a, b),
      () => fs.syncDirectory(a),
      () => fs.lock(a),
    ]) {
      expect(await failureOf(call), String(call)).toBe("LOG_NOT_FOUND ENOENT");
    }
  });

  it("tells files from directories", async ({ fs, dir, a, b }) => {
    put(fs, a, "abc");
    fs.makeDirectory(b);
    fs.makeDirectory(b);
    expect(fs.stat(a)).toEqual({ kind: "file", sizeBytes: 3 });
    expect(fs.stat(b).kind).toBe("directory");
    expect([fs.stat(join(a, "x")), fs.stat(join(b, "x"))]).toEqual([undefined, undefined]);
    expect(fs.list(`${dir}/b/../`).sort()).toEqual(["a", "b"]);
    expect(await failureOf(() => fs.makeDirectory(a))).toBe("LOG_IO EEXIST");
    expect(await failureOf(() => fs.list(a))).toBe("LOG_IO ENOTDIR");
    if (!isWindows) {
      expect(await failureOf(() => fs.open(join(a, "x"), "create"))).toBe("LOG_IO ENOTDIR");
      expect(await failureOf(() => fs.open(b, "write"))).toBe("LOG_IO EISDIR");
    }
    expect(await failureOf(() => fs.remove(b))).toMatch(/^LOG_IO/);
  });

  it("renames over an open file, or waits until that is closed", async ({ fs, dir, a, b }) => {
    put(fs, a, "new");
    put(fs, b, "old");
    const old = fs.open(b, "read");
    const renamed = fs.rename(a, b);
    expect(fs.replacesOpenFiles ?? false).toBe(!isWindows);
    if (fs.replacesOpenFiles) await renamed;
    expect([get(fs, b), textOf(old)]).toEqual([isWindows ? "old" : "new", "old"]);
    old.close();
    await renamed;
    await fs.syncDirectory(dir);
    expect([fs.list(dir), get(fs, b)]).toEqual([["b"], "new"]);
  });

  it("removes a file that is open, or gone already", async ({ fs, dir, a, b }) => {
    put(fs, b, "");
    const file = fs.open(a, "create");
    for (const _ of [1, 2]) {
      await fs.remove(a);
      fs.removeSync(b);
    }
    write(file, "still here");
    expect([fs.list(dir), textOf(file)]).toEqual([[], "still here"]);
    file.close();
  });

  for (const use of ["index", "store"]) {
    it(`maps a finished ${use}, whose name is free once it is removed`, async ({ fs, dir, a }) => {
      put(fs, a, "abc");
      const file = fs.open(a, "read");
      const mapping = file.map(3, use, true);
      file.close();
      await fs.remove(a);
      expect(fs.list(dir)).toEqual([]);
      put(fs, a, "new");
      expect([Buffer.from(mapping.bytes).toString(), get(fs, a)]).toEqual(["abc", "new"]);
      mapping.unmap();
    });

    // Windows maps no more than a file has.
    if (isWindows) continue;
    it(`maps for the ${use}: later writes show, after close too`, ({ fs, a }) => {
      const file = fs.open(a, "create");
      write(file, "abc");
      expect(file.map(0, use)).toBeUndefined();
      const mapping = file.map(65_536, use);
      write(file, "Xdef", 2);
      file.close();
      const other = fs.open(a, "write");
      write(other, "g", 7);
      other.close();
      fs.removeSync(a);
      expect(mapping.bytes.length).toBe(65_536);
      expect(Buffer.from(mapping.bytes.subarray(0, 8)).toString()).toBe("abXdef\0g");
      mapping.unmap();
      mapping.unmap();
    });
  }

  it("locks a file or a directory for one holder at a time", ({ fs, dir, a }) => {
    put(fs, a, "");
    for (const path of [dir, a]) {
      const first = fs.lock(path);
      expect(fs.lock(path)).toBeUndefined();
      first.release();
      const second = fs.lock(path);
      first.release();
      expect(fs.lock(path)).toBeUndefined();
      second.release();
    }
  });

  it("lets a locked file be read, written and removed, and its directory be listed", ({
    fs,
    dir,
    a,
  }) => {
    put(fs, a, "");
    const locks = [fs.lock(dir), fs.lock(a)];
    put(fs, a, "label");
    expect([get(fs, a), fs.list(dir)]).toEqual(["label", ["a"]]);
    const old = fs.open(a, "read");
    fs.removeSync(a);
    put(fs, a, "another file");
    locks.push(fs.lock(a));
    expect(locks).not.toContain(undefined);
    for (const lock of locks) lock.release();
    old.close();
  });

  it("tells a watcher of a write, and never throws at one", async ({ fs, dir, a, b }) => {
    const file = fs.open(a, "create");
    const listener = vi.fn();
    const unwatch = fs.watch(dir, listener);
    write(file, "news");
    await vi.waitFor(() => expect(listener).toHaveBeenCalled(), 30_000);
    unwatch();
    file.close();
    fs.watch(b, listener)();
  });
});
