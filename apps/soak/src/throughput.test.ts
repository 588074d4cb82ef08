import { expect, test } from "vitest";
import { decayOf, periodsOf } from "./throughput.js";

const SECONDS = 90;

/** A sprint a second. Each function gives a speed, from 0 to 1, at that second. */
function run(log, machine = () => 1, reference = () => 1) {
  return Array.from({ length: SECONDS }, (_, at) => ({
    atMs: at * 1000,
    rate: 30_000 * log(at) * machine(at),
    reference: 50_000 * reference(at) * machine(at),
  }));
}

const steady = () => 1;
const swinging = (at) => 1 / (1 + ((at * 7) % 4));
const lateDrop = (at) => (at < 55 ? 1 : 0.2);
const decay = (samples, durability = "fsync") => decayOf(samples, SECONDS * 1000, durability);

test.each([
  ["a steady log", run(steady)],
  ["a machine whose speed swings", run(steady, swinging)],
  ["a machine that gets busy for good", run(steady, lateDrop)],
  ["a few late stalls", run((at) => (at > 80 ? 0.01 : 1))],
  ["a reference that was slow at first", run(steady, steady, (at) => (at < 30 ? 0.3 : 1))],
])("%s is no decay", (_name, samples) => {
  expect(decay(samples)).toBeUndefined();
});

test.each([
  ["a late drop", run(lateDrop), "fell from 0.60 of a new log's to 0.12"],
  ["a slow decline on a noisy machine", run((at) => 1 / (1 + at / 20), swinging), "fell from"],
  ["a collapse before the first sample", run(() => 0.05), "down to 0.03"],
  ["a writer that stops", run(steady).slice(0, 50), "No sprint"],
  ["no samples", [], "No sprint"],
])("%s fails", (_name, samples, complaint) => {
  expect(decay(samples)).toContain(complaint);
});

test('at "flush" only a fall counts', () => {
  const slow = run(() => 0.05);
  expect(decay(slow, "flush")).toBeUndefined();
  expect(decay(run(lateDrop), "flush")).toContain("fell from");
});

test("the report's periods divide the time evenly", () => {
  expect(periodsOf(run(lateDrop), SECONDS * 1000, 2)).toEqual([
    { fromMs: 0, toMs: 45_000, rate: 30_000, reference: 50_000, share: 0.6 },
    { fromMs: 45_000, toMs: 90_000, rate: 6000, reference: 50_000, share: 0.12 },
  ]);
});
