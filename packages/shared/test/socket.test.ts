import fs from "node:fs";
import { join } from "node:path";
import { Log } from "@log/log";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { IS_WINDOWS, tempDir } from "../../../tests/support.js";
import { CHALLENGE, callOf, frame, listenAs, member, prove, stranger } from "./raw.js";
import { code, elsewhere, holderElsewhere, open, pair, range, valuesOf } from "./support.js";

const APPEND = { type: "append", id: 1, isDurable: false };

async function expectSharing(dir) {
  const [holder, client] = [await open(dir), await open(dir)];
  const offset = await client.append("shared");
  expect([holder.isHolder, (await holder.read(offset)).value]).toEqual([true, "shared"]);
  await client.close();
  await holder.close();
}

describe("the socket", () => {
  test.each(["a descriptor", "a link"])("of a long path is reached through %s", async (way) => {
    const parent = join(tempDir(), "é".repeat(100));
    const exists = fs.existsSync;
    const spy = vi.spyOn(fs, "existsSync");
    onTestFinished(() => spy.mockRestore());
    spy.mockImplementation(
      (path) => (path !== "/proc/self/fd" || way !== "a link") && exists(path),
    );
    // Cut short, the paths of their sockets would be the same.
    const other = await open(join(parent, "other"));
    await expectSharing(join(parent, "log"));
    expect(other.nextOffset).toBe(0);
  });

  test("of a dead process is replaced, and so is a file under its name", async () => {
    const dir = tempDir();
    await (await holderElsewhere("process", dir)).kill();
    expect(fs.readdirSync(dir)).toContain("log.socket");
    prove(dir, "client", CHALLENGE);
    await expectSharing(dir);
    expect(fs.readdirSync(dir).filter((name) => /socket|proof/.test(name))).toEqual([]);
    fs.writeFileSync(join(dir, "log.socket"), "junk");
    await expectSharing(dir);
  });

  test("is made again if it is deleted", async () => {
    const { dir, holder } = await pair();
    fs.rmSync(join(dir, "log.socket"));
    await (await open(dir, { lockTimeoutMs: 20_000 })).append("a");
    expect(await valuesOf(holder)).toEqual(["a"]);
  });

  test("of a copy made with hard links never leads to the original", async () => {
    const { dir, holder } = await pair();
    const copy = tempDir();
    for (const name of fs.readdirSync(dir)) {
      if (!name.endsWith(".held")) fs.linkSync(join(dir, name), join(copy, name));
    }
    await expectSharing(copy);
    await (await open(dir)).append("original");
    expect(await valuesOf(holder)).toEqual(["original"]);
  });
});

describe.skipIf(IS_WINDOWS)("access", () => {
  test.each([
    [0o755, 0o600],
    [0o775, 0o660],
    [0o777, 0o666],
  ])("to the socket follows who may write the directory", async (dirMode, socketMode) => {
    const dir = tempDir();
    fs.chmodSync(dir, dirMode);
    await open(dir);
    expect(fs.statSync(join(dir, "log.socket")).mode & 0o777).toBe(socketMode);
  });

  test.runIf(process.getuid?.() === 0)("is refused to a user who can only read", async () => {
    const { dir, holder } = await pair();
    fs.chmodSync(dir, 0o755);
    for (const socketMode of [0o600, 0o666]) {
      fs.chmodSync(join(dir, "log.socket"), socketMode);
      const other = elsewhere(
        "process",
        async ({ SharedLog, input, send }) => {
          await (await SharedLog.open(input.own)).close();
          process.setgid(12345);
          process.setuid(12345);
          const append = async () => (await SharedLog.open(input.dir)).append("intruder");
          send(await append().catch((error) => error.cause.code));
        },
        { dir, own: tempDir() },
      );
      expect(await other.next()).toBe("EACCES");
    }
    expect(holder.nextOffset).toBe(0);
  });

  test("is refused to a caller who shows no proof, or the wrong side's", async () => {
    const { dir, holder } = await pair();
    for (const side of [undefined, "holder"]) {
      const peer = stranger(dir);
      const { challenge } = await peer.next();
      if (side) prove(dir, side, challenge);
      peer.send({ type: "hello", version: 1, challenge });
      peer.send(APPEND, callOf("intruder"));
      await peer.closed;
    }
    const peer = await member(dir);
    peer.send(APPEND, callOf("member"));
    expect(await peer.next()).toMatchObject({ type: "done", outcomes: [0] });
    expect(await valuesOf(holder)).toEqual(["member"]);
  });

  test("a listener that shows no proof is not taken for the holder", async () => {
    const dir = tempDir();
    const plain = await Log.open(dir);
    let meetings = 0;
    await listenAs(dir, async (peer) => {
      peer.send({ type: "greeting", versions: [1], challenge: CHALLENGE });
      await peer.next();
      peer.send({ type: "welcome", nextOffset: 0 });
      await peer.closed;
      if (++meetings === 3) await plain.close();
    });
    expect((await open(dir)).isHolder).toBe(true);
  });

  test("a holder of another version is LOG_UNSUPPORTED_FORMAT", async () => {
    const dir = tempDir();
    const plain = await Log.open(dir);
    await listenAs(dir, (peer) =>
      peer.send({ type: "greeting", versions: [2], challenge: CHALLENGE }),
    );
    await expect(open(dir)).rejects.toMatchObject(code("LOG_UNSUPPORTED_FORMAT", /version 2/));
    await plain.close();
  });
});

describe.skipIf(IS_WINDOWS)("a client costs the others nothing", () => {
  test.each([
    ["junk", Buffer.from("GET / HTTP/1.1\r\n\r\n")],
    ["a frame past the limit", frame(APPEND, undefined, 2 ** 31)],
    ["an unknown request", frame({ type: "constructor", id: 1 })],
    ["half a call", frame(APPEND, callOf("value").subarray(0, 24))],
    ["a whole call and half of one", frame(APPEND, Buffer.concat([callOf("a"), Buffer.alloc(3)]))],
    ["an abort of nothing", frame({ type: "abort", id: 1 })],
  ])("if it sends %s", async (_, bytes) => {
    const { dir, client } = await pair();
    for (const peer of [stranger(dir), await member(dir)]) {
      peer.socket.write(bytes);
      await peer.closed;
    }
    expect(await client.append("a")).toBe(0);
  });

  test("if it is silent, or stops within a frame that it says is huge", async () => {
    const { dir, client, holder } = await pair();
    const before = process.memoryUsage().arrayBuffers;
    const silent = range(0, 20).map(() => stranger(dir));
    for (const _ of range(0, 5)) (await member(dir)).send(APPEND, Buffer.alloc(1000), 2 ** 30);
    await Promise.all(silent.map((peer) => peer.next()));
    expect(await client.append("a")).toBe(0);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 26);
    await holder.close();
    await Promise.all(silent.map(({ closed }) => closed));
  });

  test("if it is one of too many who never say hello", async () => {
    const { dir } = await pair();
    const first = stranger(dir);
    await first.next();
    for (const _ of range(0, 4)) await Promise.all(range(0, 128).map(() => stranger(dir).next()));
    await first.closed;
    expect(await (await open(dir)).append("a")).toBe(0);
  });

  test("if it asks and never reads the answers", async () => {
    const { dir, client } = await pair();
    const peer = await member(dir);
    peer.socket.pause();
    const ask = (id) => frame({ type: "truncateBefore", id, intervalMs: 1000, offset: 2 ** 40 });
    let count = 0;
    // Each append takes several turns, in which a holder that went on reading would take them all.
    for (let stalls = 0; stalls < 50 && count < 50_000; await client.append("a")) {
      stalls = peer.socket.writableLength > 0 ? stalls + 1 : 0;
      if (stalls > 0) continue;
      peer.socket.write(Buffer.concat(range(count, count + 200).map(ask)));
      count += 200;
    }
    expect(count).toBeLessThan(50_000);
  });
});
