import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { logError } from "../../../tests/files.js";
import { checkInteger, checkKeys, describeValue, isLogError, LogError } from "./index.js";

test("is an Error with a name, a code and a cause", () => {
  const cause = new Error("EIO");
  const error = new LogError("LOG_IO", "Cannot read.", { cause });
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({ code: "LOG_IO", message: "Cannot read.", cause });
  expect(error.stack).toMatch(/^LogError: Cannot read\./);
  expect(new LogError("LOG_IO", "")).not.toHaveProperty("cause");
});

test("isLogError can ask for one code", () => {
  const error = new LogError("LOG_LOCKED", "");
  expect(isLogError(error)).toBe(true);
  expect(isLogError(error, "LOG_LOCKED")).toBe(true);
  expect(isLogError(error, "LOG_IO")).toBe(false);
});

test.each([undefined, null, "LOG_IO", new Error("x"), { name: "LogError", code: "LOG_IO" }])(
  "%o is no LogError",
  (value) => {
    expect(isLogError(value)).toBe(false);
    expect(value instanceof LogError).toBe(false);
  },
);

test("two copies of the class know each other's errors", () => {
  const other = createRequire(import.meta.url)("@log/errors");
  expect(other.LogError).not.toBe(LogError);
  expect(new other.LogError("LOG_IO", "")).toBeInstanceOf(LogError);
  expect(other.isLogError(new LogError("LOG_IO", ""), "LOG_IO")).toBe(true);
});

test("a subclass claims only its own instances", () => {
  class Special extends LogError {}
  expect(new Special("LOG_IO", "") instanceof Special).toBe(true);
  expect(new Special("LOG_IO", "") instanceof LogError).toBe(true);
  expect(new LogError("LOG_IO", "") instanceof Special).toBe(false);
});

test.each([-1, 0.5, Number.NaN, 2 ** 53, "1", 1n, null, Symbol(), Object.create(null)])(
  "checkInteger refuses %o by name",
  (value) => {
    expect(() => checkInteger("size", value)).toThrow(logError("LOG_INVALID_ARGUMENT", /^size /));
  },
);

test("checkInteger takes both ends of its range, and gives no negative zero", () => {
  expect([-2, -0, 3].map((value) => checkInteger("size", value, -2, 3))).toEqual([-2, 0, 3]);
  expect(() => checkInteger("size", 4, -2, 3)).toThrow(/from -2 to 3, not 4/);
});

test("checkKeys names the unknown option and the known ones", () => {
  checkKeys("open", { a: 1 }, ["a", "b"]);
  expect(() => checkKeys("open", { c: 1 }, ["a", "b"])).toThrow(/"c".*a, b/);
  for (const options of [null, [], "a"]) {
    expect(() => checkKeys("open", options, ["a"])).toThrow(logError("LOG_INVALID_ARGUMENT"));
  }
});

test("describeValue is short, and safe in a terminal", () => {
  expect(describeValue("\x1b[2J\x9b\n")).toBe('"\\u001b[2J\\u009b\\n"');
  expect(describeValue("x".repeat(10_000)).length).toBeLessThan(70);
});
