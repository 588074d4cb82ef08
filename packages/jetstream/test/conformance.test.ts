// What `CommitLog` promises, checked on every back end by the same code.
import { json, LogError, utf8 } from "@log/log";
import { SharedLog } from "@log/shared";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, SEED, tempDir } from "../../../tests/support.js";
import { runCases } from "./run-cases.js";
import {
  AWKWARD_TEXTS,
  code,
  LARGEST_HEADERS,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  range,
  sharedServer,
  values,
} from "./support.js";

describe("on files", () => {
  conformance(() => {
    const dir = tempDir();
    return {
      open: (options) => openLocal(options, dir),
      trim: (log, offset) => log.truncateBefore(offset),
    };
  });
});

describe("on files, with consumers on a read-only handle", () => {
  runCases(() => {
    const dir = tempDir();
    let writer: Awaited<ReturnType<typeof openLocal>> | undefined;
    const open = async (options) => {
      writer ??= await openLocal(options, dir);
      const reader = await openLocal({ ...options, readOnly: true }, dir);
      return Object.assign(reader, { append: writer.append.bind(writer) });
    };
    return { open, trim: (_, offset) => writer.truncateBefore(offset) };
  });
});

describe.each(["its holder", "a client"])("on a shared log, as %s", (role) => {
  conformance(() => {
    const dir = tempDir();
    const join = async (options) => {
      const log = await SharedLog.open(dir, options);
      onTestFinished(() => log.close());
      return log;
    };
    const holder = role === "a client" ? join({}) : undefined;
    return {
      open: (options) => Promise.resolve(holder).then(() => join(options)),
      trim: (log, offset) => log.truncateBefore(offset),
    };
  });
});

describeWithNats("on JetStream", () => {
  const shared = sharedServer();
  conformance(() => {
    const stream = newStream();
    return {
      open: (options) => openRemote(shared.connection, stream, options),
      trim: (_, offset) => shared.manager.streams.purge(stream, { seq: offset + 1 }),
    };
  });
});

/** `place` gives somewhere new to keep a log: a way to open it, and a way to drop its start. */
function conformance(place) {
  async function filled(count, where = place()) {
    const log = await where.open({ codec: utf8() });
    await Promise.all(values(0, count).map((value) => log.append(value)));
    return log;
  }

  describe("headers", () => {
    /** As text, which shows their order, and an own `__proto__` as any other name. */
    const headersOf = (records) => records.map(({ headers }) => JSON.stringify(headers));

    test("come back by every way of reading, and are absent where there are none", async () => {
      const log = await place().open({ codec: json() });
      const follower = collect(log.records({ follow: true, to: 5 }));
      await log.append(1, { headers: { type: "Opened" } });
      await log.append(2);
      await log.append(3, { headers: {} });
      await log.append(4, { headers: undefined });
      await log.append(undefined, { key: "k", headers: { why: "closed" } });
      const consumer = await log.consumer("c");
      const common = { timestamp: expect.any(Number), key: undefined };
      for (const records of [
        await Promise.all(range(0, 5).map((offset) => log.read(offset))),
        await collect(log.records()),
        (await collect(log.batches())).flat(),
        await collect(consumer.records()),
        await follower,
      ]) {
        expect(records).toStrictEqual([
          { ...common, offset: 0, value: 1, headers: { type: "Opened" } },
          ...[1, 2, 3].map((offset) => ({ ...common, offset, value: offset + 1 })),
          {
            ...common,
            offset: 4,
            key: Buffer.from("k"),
            value: undefined,
            headers: { why: "closed" },
          },
        ]);
      }
    });

    test("any string is a name or a value, and means nothing to the back end", async () => {
      const inputs = AWKWARD_TEXTS.flatMap((name) =>
        AWKWARD_TEXTS.map((value) => ({ headers: Object.fromEntries([[name, value]]) })),
      );
      const text = fc.oneof(
        fc.constantFrom(...AWKWARD_TEXTS),
        fc.string({ unit: "binary", maxLength: 300, size: "max" }),
      );
      for (const entries of fc.sample(fc.array(fc.tuple(text, text), { minLength: 1 }), {
        seed: SEED,
      })) {
        inputs.push({ headers: Object.fromEntries(entries) });
      }
      const log = await place().open({ codec: utf8() });
      const offsets = await Promise.all(
        inputs.map((options, at) => log.append(`value ${at}`, options)),
      );
      expect(offsets).toEqual(range(0, inputs.length));
      const records = await collect(log.records());
      expect(headersOf(records), `seed ${SEED}`).toEqual(headersOf(inputs));
      expect(records.map(({ value }) => value)).toEqual(values(0, inputs.length));
      const plain = ({ key, headers }) =>
        key === undefined && Object.getPrototypeOf(headers) === Object.prototype;
      expect(records.every(plain)).toBe(true);
    });

    test("of any size up to the limit go with any key and value", async () => {
      const sized = [0, 1015, 1016, 1017, 30_000].map((length) => ({ a: "%".repeat(length) }));
      const many = Object.fromEntries(
        range(0, 16_384).map((at) => [(at + 0x4000).toString(16), ""]),
      );
      const inputs = [...sized, many, LARGEST_HEADERS].flatMap((headers) =>
        ["", "k".repeat(1024), "K".repeat(1025)].flatMap((key) =>
          ["", "value", undefined].map((value) => ({ headers, key, value })),
        ),
      );
      const log = await place().open({ codec: utf8() });
      await Promise.all(inputs.map(({ value, ...options }) => log.append(value, options)));
      const records = await collect(log.records());
      const rest = ({ key, value }) => [`${key}`, value];
      expect(records.map(rest)).toEqual(inputs.map(rest));
      expect(headersOf(records)).toEqual(headersOf(inputs));
    });

    test("are copied on the way in, and belong to each reader on the way out", async () => {
      const log = await place().open();
      const headers = { type: "first" };
      const appended = log.append("x", { headers });
      headers.type = "changed";
      await appended;
      const [one, other] = await Promise.all([collect(log.records()), collect(log.records())]);
      one[0].headers.type = "changed";
      expect(headersOf([...other, await log.read(0)])).toEqual(Array(2).fill('{"type":"first"}'));
    });

    test("that are too large or not strings are refused, and change nothing", async () => {
      const log = await place().open();
      for (const headers of [null, "a", [], new Map([["a", "b"]]), { a: 1 }, { a: undefined }]) {
        await expect(log.append("x", { headers })).rejects.toMatchObject(
          code("LOG_INVALID_ARGUMENT", "header"),
        );
      }
      await expect(
        log.append("x", { headers: { ...LARGEST_HEADERS, a: "" } }),
      ).rejects.toMatchObject(code("LOG_TOO_LARGE", "headers"));
      expect(await log.append("next")).toBe(0);
    });
  });

  describe("append and read", () => {
    test("a record comes back as it went in", async () => {
      const log = await place().open();
      const before = Date.now();
      expect(await log.append("é")).toBe(0);
      expect(await log.append(Uint8Array.of(0, 255), { key: "k", timestamp: -5 })).toBe(1);
      const first = await log.read(0);
      expect(first).toMatchObject({ offset: 0, key: undefined, value: Buffer.from("é") });
      expect(first.timestamp).toBeGreaterThanOrEqual(before);
      expect(await log.read(1)).toEqual({
        offset: 1,
        timestamp: -5,
        key: Buffer.from("k"),
        value: Buffer.of(0, 255),
      });
    });

    test("any key and value survive: empty, binary, long, or like a header", async () => {
      const awkward = ["", " a ", "a\r\nb: c", "%41", "Nats-Rollup: all", "Nats-Msg-Id:1"];
      const key = fc.oneof(
        fc.constantFrom(...awkward).map((text) => Buffer.from(text)),
        fc.constantFrom(1024, 1025, 70_000).map((length) => Buffer.alloc(length, 200)),
        fc.uint8Array().map(Buffer.from),
      );
      const input = fc.record({
        key: fc.option(key, { nil: undefined }),
        value: fc.option(fc.uint8Array().map(Buffer.from), { nil: undefined }),
        timestamp: fc.maxSafeInteger(),
      });
      const inputs = fc
        .sample(input, { seed: SEED, numRuns: 300 })
        .filter(({ key, value }) => key !== undefined || value !== undefined);
      const log = await place().open();
      await Promise.all(inputs.map(({ value, ...options }) => log.append(value, options)));
      const hex = ({ key, value, timestamp }) => [
        key?.toString("hex"),
        value?.toString("hex"),
        timestamp,
      ];
      const scanned = await collect(log.records());
      expect(scanned.map(hex), `seed ${SEED}`).toEqual(inputs.map(hex));
      const read = await Promise.all(range(0, 40).map((offset) => log.read(offset)));
      expect(read.map(hex), `seed ${SEED}`).toEqual(inputs.slice(0, 40).map(hex));
    });

    test("offsets follow the order of the calls", async () => {
      const log = await place().open({ codec: utf8() });
      const offsets = await Promise.all(values(0, 5000).map((value) => log.append(value)));
      expect(offsets).toEqual(range(0, 5000));
      expect((await collect(log.records())).map(({ value }) => value)).toEqual(values(0, 5000));
    });

    test("input is copied before append returns", async () => {
      const log = await place().open();
      const bytes = Buffer.from("abc");
      const appended = log.append(bytes, { key: bytes });
      bytes.fill(0);
      const { key, value } = await log.read(await appended);
      expect([`${key}`, `${value}`]).toEqual(["abc", "abc"]);
    });

    test("expectedOffset lets exactly one of two rivals in", async () => {
      const log = await place().open({ codec: utf8() });
      await expect(log.append("x", { expectedOffset: 1 })).rejects.toMatchObject(
        code("LOG_CONFLICT"),
      );
      for (const expectedOffset of [0, 1, 2]) {
        const [a, b] = await Promise.allSettled([
          log.append("a", { expectedOffset }),
          log.append("b", { expectedOffset }),
        ]);
        expect(a.value).toBe(expectedOffset);
        expect(b.reason).toMatchObject(code("LOG_CONFLICT"));
      }
      await expect(log.append("x", { expectedOffset: 0 })).rejects.toBeInstanceOf(LogError);
      expect(await log.append("c")).toBe(3);
    });

    test("a codec sees values and never tombstones", async () => {
      const log = await place().open({ codec: json() });
      await log.append({ n: 1 }, { key: "a" });
      await log.append(undefined, { key: "a" });
      expect((await collect(log.records())).map(({ value }) => value)).toEqual([
        { n: 1 },
        undefined,
      ]);
    });

    test("the records before one that does not decode are given first", async () => {
      const where = place();
      const plain = await where.open();
      await Promise.all(["1", "2", "{"].map((value) => plain.append(value)));
      await plain.close();
      const records = (await where.open({ codec: json() })).records();
      expect((await records.next()).value.value).toBe(1);
      expect((await records.next()).value.value).toBe(2);
      await expect(records.next()).rejects.toMatchObject(code("LOG_INVALID_ARGUMENT", "offset 2"));
    });

    test("wrong arguments are refused and change nothing", async () => {
      const log = await place().open();
      await log.append("kept");
      for (const call of [
        () => log.append(5),
        () => log.append(undefined),
        () => log.append("x", { key: 5 }),
        () => log.append("x", { timestamp: 0.5 }),
        () => log.append("x", { expectedOffset: -1 }),
        () => log.append("x", { expected: 1 }),
        () => log.read(-1),
        () => log.read(Number.NaN),
        () => log.records({ from: 1, to: 0 }).next(),
        () => log.batches({ form: 0 }).next(),
        () => log.consumer(5),
      ]) {
        await expect(call(), `${call}`).rejects.toMatchObject(code("LOG_INVALID_ARGUMENT"));
      }
      await expect(log.append(Buffer.alloc(17 << 20))).rejects.toMatchObject(code("LOG_TOO_LARGE"));
      expect(await log.append("next")).toBe(1);
    });

    test("offsets outside the log are out of range", async () => {
      const where = place();
      const log = await filled(5, where);
      await where.trim(log, 2);
      for (const call of [
        () => log.read(1),
        () => log.read(5),
        () => log.records({ from: 1 }).next(),
        () => log.records({ from: 6 }).next(),
      ]) {
        await expect(call(), `${call}`).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
      }
      expect(await offsetsOf(log.records())).toEqual([2, 3, 4]);
    });

    test("offsets go on after a reopen, even with every record trimmed", async () => {
      const where = place();
      const log = await filled(3, where);
      await where.trim(log, 3);
      await log.close();
      const reopened = await where.open();
      expect(await collect(reopened.records())).toEqual([]);
      expect(await reopened.append("x", { expectedOffset: 3 })).toBe(3);
    });
  });

  describe("iteration", () => {
    test.each([
      [{}, range(0, 10)],
      [{ from: 3 }, range(3, 10)],
      [{ to: 4 }, range(0, 4)],
      [{ from: 9, to: 99 }, [9]],
      [{ from: 4, to: 4 }, []],
      [{ from: 10 }, []],
      [{ from: 8, to: 10, follow: true }, [8, 9]],
    ])("%j", async (options, expected) => {
      const log = await filled(10);
      expect(await offsetsOf(log.records(options))).toEqual(expected);
      const batches = await collect(log.batches(options));
      expect(batches).not.toContainEqual([]);
      expect(await offsetsOf(batches.flat())).toEqual(expected);
    });

    test("it ends where the log ended when it began", async () => {
      const log = await filled(3);
      const seen = [];
      for await (const { offset } of log.records()) seen.push(offset, await log.append("more"));
      expect(seen).toEqual([0, 3, 1, 4, 2, 5]);
    });

    test("followers wait for records, from an empty log and from beyond the end", async () => {
      const log = await filled(0);
      const all = offsetsOf(log.records({ follow: true, to: 6 }));
      const late = offsetsOf(log.records({ follow: true, from: 4, to: 6 }));
      for (const value of values(0, 7)) await log.append(value);
      expect(await all).toEqual(range(0, 6));
      expect(await late).toEqual([4, 5]);
    });

    test("a signal stops it with its reason, waiting or not", async () => {
      const log = await filled(2);
      for (const taken of [0, 1, 2]) {
        const abort = new AbortController();
        const records = log.records({ follow: true, signal: abort.signal });
        for (const _ of range(0, taken)) await records.next();
        const waiting = taken === 2 ? records.next() : undefined;
        abort.abort("enough");
        await expect(waiting ?? records.next()).rejects.toBe("enough");
      }
    });

    test("return ends a waiting follower", async () => {
      const records = (await filled(1)).records({ follow: true });
      await records.next();
      const waiting = records.next();
      await records.return();
      expect((await waiting).done).toBe(true);
    });

    test("a reader that the start of the log overtakes never skips", async () => {
      const where = place();
      const log = await filled(3000, where);
      const seen = [];
      const reading = (async () => {
        for await (const { offset } of log.records()) {
          if (seen.push(offset) === 1) await where.trim(log, 2990);
        }
      })();
      await expect(reading).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
      expect(seen).toEqual(range(0, seen.length));
    });
  });

  describe("consumers", () => {
    test("a position lasts, and only commit moves it", async () => {
      const where = place();
      const log = await filled(5, where);
      const consumer = await log.consumer("mail");
      expect([consumer.name, consumer.position]).toEqual(["mail", 0]);
      expect(await offsetsOf(consumer.records())).toEqual(range(0, 5));
      await consumer.commit(4);
      await consumer.commit(3);
      expect(await offsetsOf((await collect(consumer.batches())).flat())).toEqual([3, 4]);
      expect(await offsetsOf(consumer.records({ from: 1, to: 2 }))).toEqual([1]);
      await expect(consumer.commit(6)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
      await expect(consumer.commit(-1)).rejects.toMatchObject(code("LOG_INVALID_ARGUMENT"));
      await log.close();
      expect((await (await where.open()).consumer("mail")).position).toBe(3);
    });

    test("a new one starts at the first offset, and an old one is told what it missed", async () => {
      const where = place();
      const log = await filled(5, where);
      const old = await log.consumer("old");
      await where.trim(log, 2);
      expect((await log.consumer("new")).position).toBe(2);
      await expect(old.records().next()).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
    });

    test("a name has one holder at a time", async () => {
      const log = await filled(1);
      const rivals = await Promise.allSettled(range(0, 3).map(() => log.consumer("a")));
      const outcomes = rivals.map(({ reason }) => reason?.code ?? "held");
      expect(outcomes.sort()).toEqual(["LOG_LOCKED", "LOG_LOCKED", "held"]);
      const holder = rivals.find(({ value }) => value).value;
      await holder.close();
      await holder.close();
      await expect(holder.commit(1)).rejects.toMatchObject(code("LOG_CLOSED"));
      expect((await log.consumer("a")).position).toBe(0);
    });

    test("any string is a name of its own", async () => {
      const names = ["", "a", "A", "a.b >", "../x\0", "\ud800", "\ud801", "n".repeat(5000)];
      const log = await filled(names.length);
      for (const [at, name] of names.entries()) {
        const consumer = await log.consumer(name);
        await consumer.commit(at);
        await consumer.close();
      }
      for (const [at, name] of names.entries()) {
        expect((await log.consumer(name)).position).toBe(at);
      }
    });

    test("closing one ends its follower", async () => {
      const consumer = await (await filled(1)).consumer("a");
      const records = consumer.records({ follow: true });
      await records.next();
      const waiting = records.next();
      await consumer.close();
      expect((await waiting).done).toBe(true);
    });
  });

  runCases(place);

  describe("close", () => {
    test("it finishes the appends under way", async () => {
      const where = place();
      const log = await where.open();
      const appends = Promise.all(values(0, 100).map((value) => log.append(value)));
      await log[Symbol.asyncDispose]();
      expect(await offsetsOf((await where.open()).records())).toEqual(range(0, 100));
      expect(await appends).toEqual(range(0, 100));
    });

    test("it ends an endless follower and fails everything else", async () => {
      const log = await filled(2);
      const consumer = await log.consumer("a");
      const [endless, bounded] = [log.records({ follow: true, from: 1 }), log.records()];
      await Promise.all([endless.next(), bounded.next()]);
      const waiting = endless.next();
      await Promise.all([log.close(), log.close()]);
      expect((await waiting).done).toBe(true);
      for (const call of [
        () => bounded.next(),
        () => log.append("x"),
        () => log.read(0),
        () => log.records().next(),
        () => log.batches({ follow: true }).next(),
        () => log.consumer("b"),
        () => consumer.commit(1),
      ]) {
        await expect(call(), `${call}`).rejects.toMatchObject(code("LOG_CLOSED"));
      }
    });
  });
}
