// The part of the `CommitLog` suite that is about `run` and `lockTimeoutMs`.
import { setImmediate as nextTurn } from "node:timers/promises";
import { json, utf8 } from "@log/log";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEED } from "../../../tests/support.js";
import { code, range, until } from "./support.js";

const ONCE = { follow: false, retries: 0 };
const BOOM = new Error("boom");

function gate() {
  let open: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

async function turns(count) {
  for (let turn = 0; turn < count; turn++) await nextTurn();
}

/** `place` gives somewhere new to keep a log: a way to open it, and a way to drop its start. */
export function runCases(place) {
  /** A log with a record for each of `keys`, and a consumer of it. */
  async function start(keys, codec = utf8()) {
    const where = place();
    const log = await where.open({ codec });
    await Promise.all(keys.map((key, offset) => log.append(`${offset}`, { key })));
    const storedPosition = async () => {
      await log.close();
      return (await (await where.open()).consumer("c")).position;
    };
    return { where, log, consumer: await log.consumer("c"), storedPosition, seen: [] };
  }
  const keyless = (count) => Array(count).fill(undefined);

  describe("lockTimeoutMs", () => {
    test("a standby starts where the holder last committed, unless its time or its log ends", async () => {
      const { log, consumer } = await start(keyless(3));
      const standby = log.consumer("c", { lockTimeoutMs: Infinity });
      await expect(log.consumer("c", { lockTimeoutMs: 30 })).rejects.toMatchObject(
        code("LOG_LOCKED", "Waited 30 ms"),
      );
      await consumer.commit(2);
      await consumer.close();
      expect((await standby).position).toBe(2);

      const next = log.consumer("c", { lockTimeoutMs: Infinity }).catch((error) => error);
      await expect(log.consumer("c", { lockTimeoutMs: 1 })).rejects.toThrow("Waited");
      await log.close();
      expect(await next).toMatchObject(code("LOG_CLOSED"));
    });
  });

  describe("run", () => {
    test("it follows, in order and with tombstones, commits when idle, and ends on a signal", async () => {
      const { log, consumer, seen } = await start(["a", "a", "b", undefined, "a"]);
      const stop = new AbortController();
      const running = consumer.run(({ value }) => seen.push(value), { signal: stop.signal });
      await log.append(undefined, { key: "a" });
      await until(() => consumer.position === 6);
      for (const call of [consumer.run(() => {}), consumer.commit(0)]) {
        await expect(call).rejects.toMatchObject(code("LOG_CONFLICT", "is in a run"));
      }
      stop.abort();
      await running;
      await log.append("6");
      await consumer.run(({ value }) => seen.push(value), { signal: stop.signal });
      expect(seen).toEqual(["0", "1", "2", "3", "4", undefined]);
      await consumer.run(({ value }) => seen.push(value), ONCE);
      expect([seen.slice(6), consumer.position]).toEqual([["6"], 7]);
    });

    test(`any keys, delays and failure keep order, the limit and the position (seed ${SEED})`, async () => {
      // The last two differ only as bytes.
      const key = fc.constantFrom(undefined, "", "a", "b", Buffer.of(0xfe), Buffer.of(0xff));
      const keys = fc.sample(key, { seed: SEED, numRuns: 40 });
      const { consumer } = await start(keys);
      const plan = fc.record({
        concurrency: fc.integer({ min: 1, max: 6 }),
        delays: fc.array(fc.nat(6), { minLength: 40, maxLength: 40 }),
        failing: fc.uniqueArray(fc.nat(39), { maxLength: 2 }),
      });
      const check = async ({ concurrency, delays, failing }) => {
        await consumer.commit(0);
        const [active, done, wrong] = [new Set(), new Set(), []];
        const handle = async ({ offset }) => {
          const mustPrecede = (at) =>
            concurrency === 1 || (keys[at] !== undefined && keys[at] === keys[offset]);
          if (range(0, offset).some((at) => mustPrecede(at) && !done.has(at))) wrong.push("order");
          if (range(0, consumer.position).some((at) => !done.has(at))) wrong.push("position");
          if (done.has(offset) || active.add(offset).size > concurrency) wrong.push("too many");
          await turns(delays[offset]);
          active.delete(offset);
          if (failing.includes(offset)) throw offset;
          done.add(offset);
        };
        const end = await consumer.run(handle, { ...ONCE, concurrency }).then(() => 40, Number);
        expect([wrong, active.size]).toEqual([[], 0]);
        expect([end, consumer.position]).toEqual(Array(2).fill(Math.min(40, ...failing)));
        expect(range(0, end).filter((at) => !done.has(at))).toEqual([]);
      };
      await fc.assert(fc.asyncProperty(plan, check), { seed: SEED, numRuns: 12 });
    });

    test("a slow record holds up only its key and the position, and a signal waits for it", async () => {
      const { consumer, seen } = await start(["a", "b", "b", undefined, undefined, "a"]);
      const [slow, stop] = [gate(), new AbortController()];
      const handle = async ({ offset }) => {
        if (offset === 1 || offset === 3) await slow.opened;
        seen.push(offset);
      };
      const running = consumer.run(handle, { concurrency: 3, signal: stop.signal });
      await until(() => consumer.position === 1 && seen.length === 3);
      stop.abort();
      expect(await Promise.race([running, turns(5).then(() => "running")])).toBe("running");
      slow.open();
      await running;
      expect([seen, consumer.position]).toEqual([[0, 4, 5, 1, 3], 2]);
    });

    test("a record is tried again, and then goes to onFailure, which may stop the run", async () => {
      const { consumer, seen } = await start(keyless(4));
      const handle = ({ offset }) => {
        seen.push(offset);
        if (offset > 0) throw BOOM;
      };
      const onFailure = async (error, { offset }) => {
        await turns(3);
        seen.push(`${error.message} ${offset}`);
        if (offset === 2) throw new Error("no room");
      };
      await expect(consumer.run(handle, { retries: 1 })).rejects.toBe(BOOM);
      expect([seen.splice(0), consumer.position]).toEqual([[0, 1, 1], 1]);
      await expect(consumer.run(handle, { retries: 0, onFailure })).rejects.toThrow("no room");
      expect([seen, consumer.position]).toEqual([[1, "boom 1", 2, "boom 2"], 2]);
    });

    test("a record that fails after a signal is left for the next run, not for onFailure", async () => {
      const { consumer, seen } = await start(keyless(3));
      const stop = new AbortController();
      const handle = ({ offset }) => {
        if (offset === 1) stop.abort();
        stop.signal.throwIfAborted();
      };
      await consumer.run(handle, { ...ONCE, signal: stop.signal, onFailure: () => seen.push(1) });
      expect([seen, consumer.position]).toEqual([[], 1]);
    });

    test.each([
      ["consumer", true, undefined],
      ["log", true, undefined],
      ["log", false, "LOG_CLOSED"],
    ])("a handler may close the %s, with follow %s", async (what, follow, outcome) => {
      const { seen, storedPosition, ...parts } = await start(keyless(5));
      const handle = async ({ offset }) => {
        if (offset === 3) await parts[what].close();
        seen.push(offset);
      };
      expect(await parts.consumer.run(handle, { follow }).catch(({ code }) => code)).toBe(outcome);
      expect([seen, await storedPosition()]).toEqual([[0, 1, 2, 3], 3]);
      await expect(parts.consumer.run(handle)).rejects.toMatchObject(code("LOG_CLOSED"));
    });

    test("a record that cannot be decoded stops it there, and so does a trim", async () => {
      const codec = { encode: (text) => text.replace(/^3$/, "{"), decode: json().decode };
      const { where, log, consumer, seen } = await start(["a", "a", "a", "b", "c"], codec);
      const handle = ({ value }) => turns(2).then(() => seen.push(value));
      const options = { concurrency: 4, onFailure: () => seen.push("failure") };
      await expect(consumer.run(handle, options)).rejects.toMatchObject(
        code("LOG_INVALID_ARGUMENT", "offset 3"),
      );
      await where.trim(log, 4);
      await expect(consumer.run(handle, options)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE"));
      expect([seen, consumer.position]).toEqual([[0, 1, 2], 3]);
    });

    test("bad arguments are refused by name", async () => {
      const { log, consumer } = await start([]);
      const refused = (call, name) =>
        expect(call).rejects.toMatchObject(code("LOG_INVALID_ARGUMENT", name));
      await refused(consumer.run({ concurrency: 2 }), "takes a function");
      const bad = { concurrency: 0, retries: -1, onFailure: 1, follow: null, signal: {}, from: 0 };
      for (const [name, value] of Object.entries(bad)) {
        await refused(
          consumer.run(() => {}, { [name]: value }),
          name,
        );
      }
      await refused(log.consumer("d", { lockTimeoutMs: "1" }), "lockTimeoutMs");
      await refused(log.consumer("d", { timeout: 1 }), "timeout");
    });
  });
}
