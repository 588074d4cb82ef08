// What the handles append. A call follows from its place, so any record can be checked.
import assert from "node:assert/strict";
import type { LogRecord, Producer } from "@log/log";
import { Dice } from "../dice.js";

export const COUNTERS = 6;
/** In each run of this many calls, one is an increment and one has the handle's own producer. */
const PERIOD = 8;

/** Names a call: its handle, and how many calls that had made before. */
export interface Place {
  handle: number;
  call: number;
}

/** What a record says of itself. */
export interface Label extends Place {
  /** Its place in its batch. */
  index: number;
  /** What an increment brings its counter to, or else 0. */
  count: number;
}

export interface Contents {
  value: string;
  key: string | undefined;
  headers: Record<string, string> | undefined;
}

export interface Call extends Place {
  method: "append" | "appendBatch" | "appendRecords";
  length: number;
  /** Which counter it raises by one, if nobody else has been quicker. */
  counter: number | undefined;
  producer: Producer | undefined;
  hasKeys: boolean;
  hasHeaders: boolean;
  paddingBytes: number;
}

export function counterKey(counter: number): string {
  return `counter ${counter}`;
}

export function callAt(seed: number, { handle, call }: Place): Call {
  const dice = new Dice(seed, handle, call);
  const counter = call % PERIOD === PERIOD - 1 ? dice.below(COUNTERS) : undefined;
  const sequence = Math.floor(call / PERIOD);
  const method =
    counter === undefined
      ? dice.pick(["append", "append", "appendBatch", "appendRecords"] as const)
      : "append";
  return {
    handle,
    call,
    method,
    length: method === "append" ? 1 : 1 + dice.below(6),
    counter,
    producer: call % PERIOD === 3 ? { id: `handle ${handle}`, sequence } : undefined,
    // Only counters share a key, so only they can be compacted, and their counts tell how many were.
    hasKeys: method !== "appendBatch" && dice.chance(0.4),
    hasHeaders: dice.chance(0.3),
    // Now and then a call is too long for one read from a socket.
    paddingBytes: dice.chance(0.001) ? 70_000 : dice.below(120),
  };
}

export function contentsOf(of: Call, index: number, count: number): Contents {
  const name = `${of.handle} ${of.call} ${index} ${count} `;
  const ownKey = of.hasKeys ? name : undefined;
  return {
    value: name.padEnd(name.length + of.paddingBytes, name),
    key: of.counter === undefined ? ownKey : counterKey(of.counter),
    headers: of.hasHeaders ? { from: `händle ${of.handle}`, call: `${of.call}` } : undefined,
  };
}

/** Throws unless the record is, byte for byte, the one that it says it is. */
export function labelOf(seed: number, { offset, value, key, headers }: LogRecord): Label {
  const text = value.toString();
  const [handle = 0, call = 0, index = 0, count = 0] = text.split(" ", 4).map(Number);
  const expected = contentsOf(callAt(seed, { handle, call }), index, count);
  const isRight =
    text === expected.value &&
    key?.toString() === expected.key &&
    JSON.stringify(headers) === JSON.stringify(expected.headers);
  assert(isRight, `The record at ${offset} is not as it was appended.`);
  return { handle, call, index, count };
}
