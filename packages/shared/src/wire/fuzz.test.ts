import { isLogError } from "@log/errors";
import { EncodedHeaders } from "@log/segment";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { readCalls } from "./call-reader.js";
import { CallWriter, sizeOf } from "./call-writer.js";
import { FrameReader, startOfFrame } from "./frames.js";
import { REQUESTS } from "./limits.js";
import { asAnswer, asGreeting, asHello, asRequest, asWelcome } from "./messages.js";

const RUNS = { seed: SEED, numRuns: 300 };
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const bytes = fc.oneof(fc.uint8Array(), fc.string({ unit: "binary" }));
const record = fc
  .record({
    offset: fc.oneof(fc.constant(-1), fc.maxSafeNat()),
    timestamp: fc.maxSafeInteger(),
    key: maybe(bytes),
    value: maybe(bytes),
    headers: maybe(fc.dictionary(fc.string(), fc.string(), { maxKeys: 2 }).map(EncodedHeaders.of)),
  })
  .filter(({ key, value }) => key !== undefined || value !== undefined);
const calls = fc.array(
  fc.record({
    records: fc.array(record, { maxLength: 3 }),
    expectedOffset: maybe(fc.maxSafeNat()),
    producer: maybe(fc.record({ id: fc.string({ minLength: 1 }), sequence: fc.maxSafeNat() })),
    keyConditions: fc.array(fc.record({ key: bytes, offset: fc.option(fc.maxSafeNat()) }), {
      maxLength: 2,
    }),
  }),
  { minLength: 1, maxLength: 3 },
);

function bodyOf(some) {
  const writer = new CallWriter();
  for (const call of some) writer.write(call, sizeOf(call));
  expect(writer.length).toBe(some.reduce((sum, call) => sum + sizeOf(call), 0));
  return writer.body;
}

const hex = (one) => (one === undefined ? undefined : Buffer.from(one).toString("hex"));
const comparable = (call) => ({
  ...call,
  producer: call.producer && { ...call.producer },
  keyConditions: call.keyConditions.map(({ key, offset }) => [hex(key), offset]),
  records: call.records.map((one) => [
    [one.offset, one.timestamp],
    [hex(one.key), hex(one.value), EncodedHeaders.of(one.headers)?.text],
  ]),
});

/** What `parse` gives, unless it refuses in the proper way. */
function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    if (!isLogError(error)) throw error;
    return undefined;
  }
}

test("calls come out as they went in, however the stream is cut", () => {
  const cuts = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
  const property = fc.property(fc.array(calls, { maxLength: 3 }), cuts, (requests, sizes) => {
    const stream = Buffer.concat(
      requests.map(bodyOf).flatMap((body, id) => [startOfFrame({ id }, body.length), body]),
    );
    const reader = new FrameReader(REQUESTS);
    const frames = [];
    for (let at = 0, start = 0; start < stream.length; at++) {
      const chunk = Buffer.from(stream.subarray(start, start + sizes[at % sizes.length]));
      start += chunk.length;
      reader.push(chunk);
      for (let frame = reader.next(); frame; frame = reader.next()) frames.push(frame);
    }
    expect(frames.map(({ head, body }) => [head, readCalls(body).map(comparable)])).toEqual(
      requests.map((some, id) => [{ id }, some.map(comparable)]),
    );
  });
  fc.assert(property, RUNS);
});

test("a damaged frame is refused, or is calls that a handle could have sent", () => {
  const head = { type: "append", id: 1, isDurable: true };
  const seen = { refused: 0, accepted: 0 };
  const property = fc.property(calls, fc.integer({ min: 1, max: 255 }), (some, mask) => {
    const body = bodyOf(some);
    const sound = Buffer.concat([startOfFrame(head, body.length), body]);
    for (let at = 0; at < sound.length; at++) {
      const reader = new FrameReader(REQUESTS);
      const damaged = Buffer.from(sound);
      damaged[at] ^= mask;
      reader.push(damaged);
      const found = unlessRefused(() => {
        const frame = reader.next();
        return frame && asRequest(frame.head) && readCalls(frame.body);
      });
      unlessRefused(() => readCalls(body.subarray(0, at)));
      seen[found ? "accepted" : "refused"]++;
      for (const { timestamp, offset, key, value } of found?.flatMap((one) => one.records) ?? []) {
        const isValid = [timestamp, offset].every(Number.isSafeInteger) && offset >= -1;
        if (!isValid || (key ?? value) === undefined) throw new Error(`Byte ${at} got through.`);
      }
    }
  });
  fc.assert(property, { ...RUNS, numRuns: 100 });
  expect(Math.min(seen.refused, seen.accepted)).toBeGreaterThan(1000);
});

test("a head with any field changed is refused, or still has the type that the field needs", () => {
  const token = "t".repeat(32);
  const samples = [
    [asGreeting, { type: "greeting", versions: [1], challenge: token }],
    [asHello, { type: "hello", version: 1, challenge: token }],
    [asWelcome, { type: "welcome", nextOffset: 1 }],
    [asRequest, { type: "append", id: 1, isDurable: true, producer: { id: token, sequence: 1 } }],
    [asRequest, { type: "skipTo", id: 1, intervalMs: 1, offset: 1 }],
    [asRequest, { type: "compact", id: 1, intervalMs: 1, tombstoneGraceMs: 1, memoryBytes: 1 }],
    [asAnswer, { type: "done", id: 1, nextOffset: 1, durableOffset: 1, outcomes: [1] }],
    [asAnswer, { type: "failed", id: 1, code: "LOG_IO", message: "" }],
  ];
  for (const [parse, head] of samples) expect(parse(head)).toBe(head);
  const property = fc.property(fc.jsonValue(), (junk) => {
    for (const [parse, head] of samples) {
      expect(unlessRefused(() => parse(junk))).toBeUndefined();
      for (const name of Object.keys(head)) {
        const found = unlessRefused(() => parse({ ...head, [name]: junk }));
        if (found) expect(junk.constructor).toBe(head[name].constructor);
      }
    }
  });
  fc.assert(property, RUNS);
});

test("a count that the body cannot hold is refused before anything is made for it", () => {
  const body = Buffer.alloc(9);
  body.writeUInt32LE(2 ** 32 - 1, 5);
  expect(() => readCalls(body)).toThrow(/too many records/);
  body.writeUInt32LE(2 ** 32 - 1, 1);
  expect(() => readCalls(body)).toThrow(/too many conditions/);
  expect(() => readCalls(Buffer.alloc(9 * 4097))).toThrow(/too many calls/);
});
