import { expect, test } from "vitest";
import { SharedAuditor } from "./auditor.js";
import { inputAt } from "./workload.js";

/** "a0 b0" is the first record of writer a, and then that of b. */
function audit(text, change = {}) {
  const auditor = new SharedAuditor();
  for (const [offset, [writer, sequence]] of text.split(" ").entries()) {
    auditor.check({ offset, ...inputAt(writer, Number(sequence)), ...change });
  }
  return auditor;
}

test("writers may take turns, and may have stored more than they heard of", () => {
  const auditor = audit("a0 b0 b1 a1 a2 a3");
  auditor.checkAcknowledged("a", 3);
  auditor.checkAcknowledged("b", 2);
  expect(() => auditor.checkAcknowledged("b", 3)).toThrow("Lost");
  expect(() => auditor.checkAcknowledged("c", 1)).toThrow("Lost");
});

test.each([
  ["Duplicate", "a0 b0 a0", {}],
  ["Gap", "a0 b0 a2", {}],
  ["Offset 1 came for 0", "a0", { offset: 1 }],
  ["Wrong contents", "a0", { key: "another" }],
])("%s is found", (message, text, change) => {
  expect(() => audit(text, change)).toThrow(message);
});
