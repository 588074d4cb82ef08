// Holds what the log has held against what the handles were told. Throws at the first thing wrong.
import assert from "node:assert/strict";
import { callAt, type Label, type Place } from "./calls.js";
import type { Answer } from "./journal.js";

type Labels = (Label | undefined)[];

const nameOf = ({ handle, call }: Place) => `call ${call} of handle ${handle}`;

/** @param read The log's records by offset, with gaps where compaction came before the reader. */
export function audit(seed: number, read: Readonly<Labels>, answers: readonly Answer[]): void {
  const labels = Array.from(read);
  const compacted = countCompacted(seed, labels);
  const gaps = labels.filter((label) => label === undefined).length;
  // An acknowledged increment that has been compacted away is known all the same.
  for (const { offset, ...answer } of answers) {
    if (offset !== null && offset < labels.length && answer.count > 0) {
      labels[offset] ??= { ...answer, index: 0 };
    }
  }
  checkOrder(seed, labels);
  checkBatches(seed, labels);
  checkAnswers(labels, answers);
  countCompacted(seed, labels);
  assert(gaps === compacted, `${gaps} offsets are empty, and the counters explain ${compacted}.`);
}

/** Each call comes once, after all its handle's earlier ones. Only an increment may be left out. */
function checkOrder(seed: number, labels: Labels): void {
  const nextCalls = new Map<number, number>();
  for (const [offset, label] of labels.entries()) {
    if (label?.index !== 0) continue;
    const { handle } = label;
    const next = nextCalls.get(handle) ?? 0;
    assert(label.call >= next, `Repeated or out of order: ${nameOf(label)}, at ${offset}.`);
    for (let call = next; call < label.call; call++) {
      const mayBeRefused = callAt(seed, { handle, call }).counter !== undefined;
      assert(mayBeRefused, `A hole: ${nameOf({ handle, call })} is not before offset ${offset}.`);
    }
    nextCalls.set(handle, label.call + 1);
  }
}

function checkBatches(seed: number, labels: Labels): void {
  for (let offset = 0; offset < labels.length; ) {
    const first = labels[offset];
    if (first === undefined) {
      offset++;
      continue;
    }
    const { length } = callAt(seed, first);
    for (let index = 0; index < length; index++, offset++) {
      const label = labels[offset];
      const belongs = label?.index === index && nameOf(label) === nameOf(first);
      assert(belongs, `Part of a batch: ${nameOf(first)} breaks off at ${offset}.`);
    }
  }
}

function checkAnswers(labels: Labels, answers: readonly Answer[]): void {
  const stored = new Map<string, number>();
  for (const [offset, label] of labels.entries()) {
    if (label?.index === 0) stored.set(nameOf(label), offset);
  }
  for (const answer of answers) {
    const [name, { offset }] = [nameOf(answer), answer];
    const found = stored.get(name) ?? null;
    if (found === offset) continue;
    if (offset === null) assert.fail(`Stored though refused: ${name}, at ${found}.`);
    assert.fail(`Lost: ${name} was given offset ${offset}, and is at ${found ?? "none"}.`);
  }
}

/** Each counter must only rise. The counts that it skips are the increments that are gone. */
function countCompacted(seed: number, labels: Labels): number {
  const counts = new Map<number | undefined, number>();
  let skipped = 0;
  for (const [offset, label] of labels.entries()) {
    if (label === undefined || label.count === 0) continue;
    const { counter } = callAt(seed, label);
    const before = counts.get(counter) ?? 0;
    assert(
      label.count > before,
      `A lost increment: counter ${counter} goes from ${before} to ${label.count} at ${offset}.`,
    );
    skipped += label.count - before - 1;
    counts.set(counter, label.count);
  }
  return skipped;
}
