// Work must grow with the job. These tests count requests, messages and listeners, never time.
import { getEventListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { utf8 } from "@log/log";
import { describe, expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  range,
  replacing,
  sharedServer,
  until,
  values,
} from "./support.js";

describeWithNats("at scale", () => {
  const shared = sharedServer();
  const many = (count, work) => Promise.all(range(0, count).map(work));

  /** A log with `count` records, and what its connection has done since they were appended. */
  async function watched(count, options = {}) {
    const stream = newStream();
    const { connection: real } = shared;
    const work = { subjects: [], received: 0, inFlight: 0, mostInFlight: 0 };
    const connection = replacing(real, {
      publish(subject, ...rest) {
        work.subjects.push(subject);
        real.publish(subject, ...rest);
      },
      request(subject, ...rest) {
        work.subjects.push(subject);
        work.mostInFlight = Math.max(work.mostInFlight, ++work.inFlight);
        return real.request(subject, ...rest).finally(() => work.inFlight--);
      },
      subscribe(subject, { callback }) {
        const counting = (error, message) => {
          if (message.reply) work.received++;
          callback(error, message);
        };
        return real.subscribe(subject, { callback: counting });
      },
    });
    const log = await openRemote(connection, stream, options);
    await Promise.all(values(0, count).map((value) => log.append(value)));
    work.subjects = [];
    const sent = (part = "") => work.subjects.filter((subject) => subject.includes(part)).length;
    const cursors = async () => (await shared.manager.streams.info(stream)).state.consumer_count;
    return { log, stream, work, sent, cursors };
  }

  describe("followers", () => {
    test("a thousand share one cursor, and each message is fetched once", async () => {
      const { log, work, sent, cursors } = await watched(5);
      const followers = range(0, 1000).map(() => log.records({ follow: true, to: 8 }));
      await Promise.all(followers.map((records) => records.next()));
      const rest = Promise.all(followers.map(offsetsOf));
      for (const value of values(5, 8)) await log.append(value);
      expect(new Set((await rest).map(String))).toEqual(new Set([`${range(1, 8)}`]));
      expect([sent("CONSUMER.CREATE"), work.received]).toEqual([1, 8]);
      expect(sent()).toBeLessThan(50);
      await until(async () => (await cursors()) === 0);
    });

    test("those that start apart end on one cursor, which outlives the first to leave", async () => {
      const { log, cursors } = await watched(20);
      const followers = range(0, 20).map((from) => log.batches({ follow: true, from }));
      for (const batches of followers) {
        while ((await batches.next()).value.at(-1).offset < 19);
      }
      const waiting = followers.map((batches) => batches.next());
      await until(async () => (await cursors()) === 1);
      await followers[0].return();
      await log.append("more");
      const offsets = (await Promise.all(waiting)).map(({ value }) => value?.[0].offset);
      expect(offsets).toEqual([undefined, ...Array(19).fill(20)]);
    });

    test("one that stalls holds nobody up, and then misses nothing", async () => {
      const { log } = await watched(6000);
      const [stalled, running] = range(0, 2).map(() => log.records({ follow: true, to: 6000 }));
      await Promise.all([stalled.next(), running.next()]);
      expect(await offsetsOf(running)).toEqual(range(1, 6000));
      expect(await offsetsOf(stalled)).toEqual(range(1, 6000));
    });

    test("each gets records of its own", async () => {
      const { log } = await watched(1);
      const [[first], [second]] = await many(2, () => collect(log.records()));
      first.value.fill(0);
      expect(`${second.value}`).toBe("value 0");
    });

    test("a new reader never gets a deleted message that was fetched for another", async () => {
      const { log, stream } = await watched(3);
      const stalled = log.records({ from: 2, follow: true });
      await stalled.next();
      expect(await offsetsOf(log.records())).toEqual([0, 1, 2]);
      await shared.manager.streams.deleteMessage(stream, 2);
      expect(await offsetsOf(log.records())).toEqual([0, 2]);
    });

    test.each(["records", "batches"])("of %s take turns on the event loop", async (method) => {
      const { log } = await watched(1);
      const turns = [];
      let turn = 0;
      const following = many(30, async () => {
        for await (const _ of log[method]({ follow: true, to: 1 })) {
          turns.push(turn);
          // Each follower uses up a whole slice, however fast the machine is.
          for (const endMs = performance.now() + 1.1; performance.now() < endMs; );
        }
      });
      for (; turns.length < 30; turn++) await nextTurn();
      await following;
      expect(new Set(turns).size).toBe(30);
    });

    test("one that holds a large record has decoded no more", async () => {
      let decoded = 0;
      const codec = { encode: utf8().encode, decode: () => ++decoded };
      const { log } = await watched(0, { codec });
      await many(4, () => log.append("x".repeat(200_000)));
      await log.records().next();
      expect(decoded).toBe(1);
    });
  });

  test("followers, mirrors and restores put one listener on a signal that they share", async () => {
    const { log, stream } = await watched(1);
    const [local, abort] = [await openLocal(), new AbortController()];
    const { signal } = abort;
    const { connection } = shared;
    const started = new Set();
    const running = range(0, 12).flatMap((at) => [
      collect(log.records({ follow: true, signal })),
      mirror(local, {
        connection,
        stream: newStream(),
        follow: true,
        signal,
        onProgress: () => started.add(at),
      }),
    ]);
    await until(() => started.size === 12);
    running.push(...range(0, 12).map(() => restore(tempDir(), { connection, stream, signal })));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    abort.abort("enough");
    const reasons = (await Promise.allSettled(running)).map(({ reason }) => reason);
    expect(reasons).toEqual(Array(36).fill("enough"));
    await until(() => getEventListeners(signal, "abort").length === 0);
  });

  test("consumers share every request but those for their own position", async () => {
    const { log, work, sent } = await watched(1);
    const consumers = await many(300, (at) => log.consumer(`c${at}`));
    await Promise.all(consumers.map((consumer) => consumer.commit(1)));
    await log.close();
    expect(sent("log-state.")).toBe(3 * 300);
    // One more each to load the position. Requests that can be shared would add over eight each.
    expect(sent()).toBeLessThan(6 * 300);
    expect(work.mostInFlight).toBeLessThanOrEqual(32);
  });

  test("reads that are not awaited go to the server a few at a time", async () => {
    const { log, work } = await watched(500);
    expect(await offsetsOf(await many(500, (offset) => log.read(offset)))).toEqual(range(0, 500));
    expect(work.mostInFlight).toBeLessThanOrEqual(32);
  });

  test("a short range fetches only its own messages", async () => {
    const { log, work } = await watched(100);
    expect(await offsetsOf(log.records({ from: 10, to: 12 }))).toEqual([10, 11]);
    expect(work.received).toBe(2);
  });

  test("deleted messages cost a scan no request each", async () => {
    const { log, stream, sent } = await watched(201);
    await many(100, (at) => shared.manager.streams.deleteMessage(stream, 2 * at + 2, false));
    expect(await offsetsOf(log.records())).toEqual(range(0, 101).map((at) => 2 * at));
    expect(sent()).toBeLessThan(20);
  });

  test("appends with a stale expectedOffset are refused together", async () => {
    const { log, sent } = await watched(1);
    const stale = range(0, 200).map(() => log.append("", { expectedOffset: 0 }));
    const results = await Promise.allSettled([...stale, log.append("", { expectedOffset: 1 })]);
    const outcomes = results.map(({ value, reason }) => reason?.code ?? value);
    expect(outcomes).toEqual([...Array(200).fill("LOG_CONFLICT"), 1]);
    expect(sent()).toBeLessThan(20);
  });
});
