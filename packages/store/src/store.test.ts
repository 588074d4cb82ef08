import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nodeFs, systemError } from "@log/fs";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  bindingsOf,
  canSeeHeldFiles,
  flip,
  heldFiles,
  intercept,
  logError,
  noise,
  range,
  snapshot,
  withoutSyncs,
} from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { ENTRY_OVERHEAD_BYTES, FIRST_POSITION, Store } from "./index.js";

const fs = withoutSyncs(nodeFs());
const bytes = (text) => Buffer.from(text);
const textsOf = (store) => [...store].map(({ payload }) => payload.toString());
const failure = (action, code) => systemError(action, "a", Object.assign(new Error(), { code }));

async function open(options = {}, path = join(tempDir(), "a.store")) {
  const store = await Store.open(path, { fs, ...options });
  onTestFinished(() => store.release());
  return store;
}

describe.each(bindingsOf(nodeFs))("mapped by $mapping", ({ fs }) => {
  test("a position gives its bytes: buffered, flushed and after a reopen", async () => {
    const payloads = [0, 1, 243, 244, 5000, 200_000, 0, 9].map((length) => noise(length, length));
    const store = await open({ fs, bufferBytes: 1 << 20 });
    const positions = payloads.map((payload) => store.append(payload));
    const hexOf = (all) => all.map((payload) => payload.toString("hex"));
    const check = (from) => {
      expect(hexOf(positions.map((position) => from.read(position)))).toEqual(hexOf(payloads));
      expect(hexOf([...from].map(({ payload }) => payload))).toEqual(hexOf(payloads));
      expect([...from].map(({ position }) => position)).toEqual(positions);
    };
    check(store);
    expect(store.flushedBytes).toBe(FIRST_POSITION);
    store.flush();
    check(store);
    await store.close();
    check(await open({ fs }, store.path));
  });

  test("what it returns is the caller's, and outlives the store and its file", async () => {
    const store = await open({ fs });
    const input = bytes("first");
    const position = store.append(input);
    input.fill(0);
    store.read(position).fill(0);
    store.flush();
    store.read(position).fill(0);
    const [read, [scanned]] = [store.read(position), [...store]];
    await store.close();
    writeFileSync(store.path, "");
    expect([`${read}`, `${scanned.payload}`]).toEqual(["first", "first"]);
    if (canSeeHeldFiles) expect(heldFiles(store.path)).toEqual({ mapped: [], open: [] });
  });

  test("reads keep up with a file that outgrows its mapping", async () => {
    const store = await open({ fs, bufferBytes: 0 });
    for (const count of range(0, 40)) {
      const payload = Buffer.alloc(10_000, count);
      expect(store.read(store.append(payload)).equals(payload)).toBe(true);
    }
    if (canSeeHeldFiles) expect(heldFiles(store.path).mapped.length).toBeLessThan(2);
  });
});

describe("the buffer", () => {
  async function watched(bufferBytes) {
    const calls = [];
    const watching = intercept(fs, {
      write: ({ file }, ...args) => calls.push(`write ${args[2]}`) && file.write(...args),
      sync: async () => void calls.push("sync"),
    });
    const store = await open({ fs: watching, bufferBytes });
    calls.length = 0;
    return { store, calls };
  }
  const hundred = Buffer.alloc(100 - ENTRY_OVERHEAD_BYTES);

  test.each([
    [0, Array(5).fill("write 100")],
    [200, ["write 200", "write 200"]],
    [500, []],
  ])("of %d bytes decides when appends are written", async (bufferBytes, expected) => {
    const { store, calls } = await watched(bufferBytes);
    for (const _ of range(0, 5)) store.append(hundred);
    expect(calls).toEqual(expected);
  });

  test("flush and sync are separate acts, and cost nothing when there is nothing to do", async () => {
    const { store, calls } = await watched(1000);
    const [start, end] = [store.append(hundred), store.sizeBytes];
    store.flush();
    store.flush();
    expect(store).toMatchObject({ flushedBytes: end, syncedBytes: start, isDirty: true });
    await store.sync();
    await store.sync();
    expect(store).toMatchObject({ syncedBytes: end, markedBytes: start, isDirty: false });
    expect(calls).toEqual(["write 100", "sync"]);
  });

  test("a sync does not claim what was flushed while it ran", async () => {
    const store = await open();
    store.append(hundred);
    const syncing = store.sync();
    const late = store.append(hundred);
    store.flush();
    await syncing;
    expect(store).toMatchObject({ syncedBytes: late, isDirty: true });
  });

  test("a draft is encoded in place, and survives the buffer's growth", async () => {
    const store = await open();
    let draft = store.reserve(3);
    draft.bytes.write("abc", draft.start);
    draft = store.reserve(100_000);
    draft.bytes.fill("d", draft.start + 3, draft.start + 100_000);
    expect(store.read(store.commit(100_000, true)).toString()).toBe("abc".padEnd(100_000, "d"));
  });
});

describe("recovery", () => {
  test("a batch cut at any byte is gone whole, and the store appends again", async () => {
    const store = await open();
    store.append(bytes("kept"));
    const start = store.appendBatch(["a", "", "ccc"].map(bytes));
    store.flush();
    store.release();
    const whole = readFileSync(store.path);
    for (const size of range(start, whole.length)) {
      writeFileSync(store.path, whole.subarray(0, size));
      const reopened = await open({}, store.path);
      expect(reopened.cutBytes).toBe(size - start);
      reopened.append(bytes("new"));
      await reopened.close();
      expect(textsOf(await open({}, store.path))).toEqual(["kept", "new"]);
    }
  });

  test("reads only what lies past the mark, and keeps the note", async () => {
    const store = await open();
    store.append(bytes("marked"));
    await store.sync();
    store.mark(bytes("note"));
    const unmarked = store.append(bytes("unmarked"));
    store.flush();
    store.release();
    const seen = [];
    const reopened = await open({ inspect: ({ position }) => seen.push(position) }, store.path);
    expect(seen).toEqual([unmarked]);
    expect(reopened.note).toEqual(Buffer.concat([bytes("note")], 40));
  });

  test("an inspect that throws stops the open before anything is cut", async () => {
    const store = await open({ bufferBytes: 0 });
    store.append(bytes("a"));
    store.release();
    appendFileSync(store.path, "torn");
    const before = readFileSync(store.path);
    const inspect = () => {
      throw new Error("not mine");
    };
    await expect(open({ inspect }, store.path)).rejects.toThrow("not mine");
    expect(readFileSync(store.path)).toEqual(before);
  });

  test("damage that a later entry knows was synced is refused, with no mark to say so", async () => {
    const store = await open();
    const position = store.append(bytes("synced"));
    await store.sync();
    store.append(bytes("witness"));
    store.flush();
    store.release();
    flip(store.path, position + 9);
    const before = readFileSync(store.path);
    await expect(open({}, store.path)).rejects.toEqual(logError("LOG_CORRUPT", `${position}`));
    expect(readFileSync(store.path)).toEqual(before);
  });

  test.each([20, 80])("the mark at byte %d may be torn", async (position) => {
    const store = await open();
    store.append(bytes("a"));
    await store.close();
    flip(store.path, position + 9);
    const reopened = await open({}, store.path);
    reopened.append(bytes("b"));
    expect(textsOf(reopened)).toEqual(["a", "b"]);
  });

  test("after a mark's write has failed, the next leaves the other slot alone", async () => {
    const hooks = {};
    const store = await open({ fs: intercept(fs, hooks) });
    store.append(bytes("a"));
    await store.sync();
    const positions = [];
    hooks.write = ({ file }, source, start, length, position) => {
      if (positions.push(position) === 1) throw failure("write to", "EIO");
      return file.write(source, start, length, position);
    };
    expect(() => store.mark()).toThrow(logError("LOG_IO"));
    await store.sync();
    store.mark();
    expect(positions).toEqual([positions[0], positions[0]]);
  });

  test("an entry is valid only in its own file and place", async () => {
    const [ours, theirs] = [await open(), await open()];
    for (const store of [ours, theirs]) store.append(bytes("first"));
    const second = theirs.append(bytes("other"));
    await Promise.all([ours.close(), theirs.close()]);
    const ownFirst = readFileSync(ours.path).subarray(FIRST_POSITION);
    for (const intruder of [ownFirst, readFileSync(theirs.path).subarray(second)]) {
      appendFileSync(ours.path, intruder);
      const reopened = await open({}, ours.path);
      expect([reopened.cutBytes, textsOf(reopened)]).toEqual([intruder.length, ["first"]]);
      await reopened.close();
    }
  });

  test.each(["", "somebody's notes\n".repeat(20)])("someone else's file is kept", async (text) => {
    const path = join(tempDir(), "notes");
    writeFileSync(path, text);
    await expect(open({}, path)).rejects.toEqual(logError("LOG_CORRUPT", /not a store/));
    expect(readFileSync(path, "utf8")).toBe(text);
  });

  test("create takes the place of an older store", async () => {
    const old = await open();
    old.append(bytes("old"));
    await old.close();
    const store = await Store.create(old.path, { fs });
    expect(textsOf(store)).toEqual([]);
    expect(store.id).not.toBe(old.id);
    await store.close();
  });
});

describe("a failing disk", () => {
  /** Takes `disk.freeBytes` more bytes of entries, then is full. */
  function filling(disk) {
    return intercept(fs, {
      write({ file }, source, start, length, position) {
        if (position < FIRST_POSITION) return file.write(source, start, length, position);
        if (disk.freeBytes === 0) throw failure("write to", "ENOSPC");
        const count = file.write(source, start, Math.min(length, disk.freeBytes), position);
        disk.freeBytes -= count;
        return count;
      },
    });
  }

  test("an append that throws has added nothing", async () => {
    const disk = { freeBytes: 20 };
    const store = await open({ fs: filling(disk), bufferBytes: 0 });
    expect(() => store.appendBatch(["one", "two"].map(bytes))).toThrow(logError("LOG_IO"));
    expect([store.sizeBytes, statSync(store.path).size]).toEqual([FIRST_POSITION, FIRST_POSITION]);
    disk.freeBytes = 100;
    await store.sync();
    store.append(bytes("three"));
    await store.close();
    expect(textsOf(await open({}, store.path))).toEqual(["three"]);
  });

  test.each([
    ["flush", ["one", "two"]],
    ["discard", ["one"]],
  ])("a failed flush keeps whole batches, and the rest waits for %s", async (next, expected) => {
    const disk = { freeBytes: 20 };
    const store = await open({ fs: filling(disk) });
    store.append(bytes("one"));
    const second = store.append(bytes("two"));
    expect(() => store.flush()).toThrow(logError("LOG_IO"));
    expect([store.flushedBytes, textsOf(store)]).toEqual([second, ["one", "two"]]);
    disk.freeBytes = 100;
    store[next]();
    await store.close();
    const reopened = await open({}, store.path);
    expect([reopened.cutBytes, textsOf(reopened)]).toEqual([0, expected]);
  });

  test("after a failed sync it only reads, and close still lets go", async () => {
    const hooks = {};
    const store = await open({ fs: intercept(fs, hooks) });
    store.append(bytes("a"));
    hooks.sync = () => Promise.reject(failure("sync", "EIO"));
    await expect(store.sync()).rejects.toEqual(logError("LOG_FAILED"));
    delete hooks.sync;
    expect(() => store.append(bytes("b"))).toThrow(logError("LOG_FAILED"));
    expect(() => store.mark()).toThrow(logError("LOG_FAILED"));
    expect(textsOf(store)).toEqual(["a"]);
    await expect(store.close()).rejects.toEqual(logError("LOG_FAILED"));
    expect(() => store.read(FIRST_POSITION)).toThrow(logError("LOG_CLOSED"));
  });
});

describe("wrong calls", () => {
  test.each([
    [null],
    [{ bufferBytes: -1 }],
    [{ bufferBytes: 1.5 }],
    [{ bufferBytes: "1" }],
    [{ bufferbytes: 1 }],
  ])("the options %j make no file", async (options) => {
    const dir = tempDir();
    for (const start of [Store.open, Store.create]) {
      await expect(start(join(dir, "a"), options)).rejects.toEqual(
        logError("LOG_INVALID_ARGUMENT"),
      );
    }
    expect(snapshot(dir)).toEqual({});
  });

  test("a path must name a file in a directory that exists", async () => {
    await expect(Store.open("")).rejects.toEqual(logError("LOG_INVALID_ARGUMENT"));
    await expect(Store.open(7)).rejects.toEqual(logError("LOG_INVALID_ARGUMENT"));
    await expect(Store.open(tempDir())).rejects.toEqual(logError("LOG_IO", /directory/));
    await expect(Store.open(join(tempDir(), "no/a"))).rejects.toEqual(logError("LOG_NOT_FOUND"));
  });

  test.each([
    ["append", ["text"], "LOG_INVALID_ARGUMENT"],
    ["appendBatch", [undefined], "LOG_INVALID_ARGUMENT"],
    ["appendBatch", [[bytes("fine"), null]], "LOG_INVALID_ARGUMENT"],
    ["appendBatch", [Array(1026).fill(new Uint8Array(1 << 20))], "LOG_TOO_LARGE"],
    ["read", [-1], "LOG_INVALID_ARGUMENT"],
    ["read", [FIRST_POSITION + 0.5], "LOG_INVALID_ARGUMENT"],
    ["read", [Number.NaN], "LOG_INVALID_ARGUMENT"],
    ["read", [0], "LOG_OUT_OF_RANGE"],
    ["read", [FIRST_POSITION + ENTRY_OVERHEAD_BYTES + 1], "LOG_OUT_OF_RANGE"],
    ["read", [FIRST_POSITION + 1], "LOG_CORRUPT"],
    ["scan", [1e6], "LOG_OUT_OF_RANGE"],
    ["scan", [FIRST_POSITION, Number.NaN], "LOG_INVALID_ARGUMENT"],
    ["mark", ["text"], "LOG_INVALID_ARGUMENT"],
    ["mark", [Buffer.alloc(41)], "LOG_TOO_LARGE"],
    ["commit", [-1, true], "LOG_INVALID_ARGUMENT"],
    ["commit", [1e6, true], "LOG_INVALID_ARGUMENT"],
  ])("%s, case %#, is refused and changes nothing", async (call, args, code) => {
    const store = await open();
    store.append(bytes("a"));
    expect(() => store[call](...args)).toThrow(logError(code));
    await store.close();
    expect(textsOf(await open({}, store.path))).toEqual(["a"]);
  });

  test.each([
    ["append", bytes("a")],
    ["appendBatch", []],
    ["reserve", 1],
    ["commit", 0],
    ["read", FIRST_POSITION],
    ["scan", FIRST_POSITION],
    ["skipDamage", FIRST_POSITION],
    ["flush"],
    ["discard"],
    ["sync"],
    ["mark"],
    ["refresh"],
  ])("%s after close is LOG_CLOSED", async (call, argument) => {
    const store = await open();
    store.append(bytes("a"));
    await store.close();
    await store.close();
    await expect(async () => store[call](argument)).rejects.toEqual(logError("LOG_CLOSED"));
  });
});
