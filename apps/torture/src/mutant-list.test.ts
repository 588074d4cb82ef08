import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MUTANTS } from "./mutant-list.js";

test.each(MUTANTS)("$name is still in the source, once", (mutant) => {
  const url = new URL(`../../../packages/${mutant.package}/src/${mutant.file}`, import.meta.url);
  expect(readFileSync(url, "utf8").split(mutant.from)).toHaveLength(2);
});
