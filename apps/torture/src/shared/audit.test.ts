import { expect, test } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { audit } from "./audit.js";
import { callAt } from "./calls.js";

/** A faultless log of one handle, as its calls' records, and the answers that it was given. */
function faultless() {
  const counts = new Map();
  const calls = Array.from({ length: 200 }, (_, call) => {
    const { length, counter } = callAt(SEED, { handle: 0, call });
    if (counter !== undefined) counts.set(counter, (counts.get(counter) ?? 0) + 1);
    const count = counts.get(counter) ?? 0;
    return Array.from({ length }, (_, index) => ({ handle: 0, call, index, count }));
  });
  const answers = calls
    .flat()
    .flatMap((label, offset) => (label.index > 0 ? [] : { ...label, offset }));
  const second = calls.findIndex(([{ count }]) => count === 2);
  const { counter } = callAt(SEED, { handle: 0, call: second });
  /** An increment that a later one supersedes. */
  const first = calls.findIndex((_, call) => callAt(SEED, { handle: 0, call }).counter === counter);
  return { calls, answers, first, second };
}

function check(harm) {
  const log = faultless();
  harm(log);
  audit(SEED, log.calls.flat(), log.answers);
}

test(`the audit accepts what may happen (seed ${SEED})`, () => {
  check(() => {});
  check(({ answers }) => answers.splice(100));
  check(({ calls, first }) => calls[first].fill(undefined));
  check(({ calls, answers, first }) => calls[first].fill(undefined) && answers.splice(0));
});

test.for([
  ["Repeated", ({ calls }) => calls.push(calls[0])],
  ["A hole", ({ calls }) => calls.splice(1, 1)],
  ["Part of a batch", ({ calls }) => calls.find(({ length }) => length > 1).pop()],
  ["Lost: call 199", ({ calls }) => calls.pop()],
  ["Lost: call 3", ({ answers }) => answers[3].offset++],
  ["Stored though refused", ({ answers }) => Object.assign(answers[7], { offset: null })],
  ["A lost increment", ({ calls, second }) => calls[second][0].count--],
  ["1 offsets are empty", ({ calls }) => calls.push([undefined])],
])(`the audit finds: %s (seed ${SEED})`, ([message, harm]) => {
  expect(() => check(harm)).toThrow(message);
});
