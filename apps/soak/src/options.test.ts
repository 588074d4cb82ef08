import { expect, test } from "vitest";
import { optionsOf } from "./options.js";

test("the flags, and their defaults", () => {
  expect(optionsOf([])).toEqual({ seconds: 300, syncMs: 0, durability: "fsync", isShared: false });
  expect(
    optionsOf(["--seconds", "40", "--sync-ms", "5", "--durability", "flush", "--shared"]),
  ).toEqual({
    seconds: 40,
    syncMs: 5,
    durability: "flush",
    isShared: true,
  });
});

test.each([
  ["--seconds", "39"],
  ["--sync-ms", "0.5"],
  ["--sync-ms", ""],
  ["--sync-ms", "51"],
  ["--durability", "buffer"],
])("%s %j is refused", (flag, text) => {
  expect(() => optionsOf([flag, text])).toThrow(`${flag} cannot be "${text}".`);
});
