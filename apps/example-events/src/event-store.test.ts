import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Log } from "@log/log";
import { expect, test, vi } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { EventStore } from "./event-store.js";

const range = (length) => Array.from({ length }, (_, at) => at);
const count = (history) => ({ type: "Counted", data: history.length });
const dataOf = (events) => events.map(({ data }) => data);

test("50 writers to different entities never meet a conflict", async () => {
  await using store = await EventStore.open(tempDir());
  const decide = vi.fn(count);
  const write = async (entity) => {
    for (const _ of range(3)) await store.execute(`entity-${entity}`, decide);
  };
  await Promise.all(range(50).map(write));
  expect(decide).toHaveBeenCalledTimes(150);
  for (const entity of range(50))
    expect(dataOf(await store.load(`entity-${entity}`))).toEqual([0, 1, 2]);
});

test("rivals for one entity each decide on all that came before", async () => {
  await using store = await EventStore.open(tempDir());
  const decide = vi.fn(count);
  await Promise.all(range(20).map(() => store.execute("one", decide)));
  expect(dataOf(await store.load("one"))).toEqual(range(20));
  expect(decide.mock.calls.length).toBeGreaterThan(20);
});

test("a command that keeps losing gives up, and any other failure is not retried", async () => {
  await using store = await EventStore.open(tempDir());
  const overtaken = vi.fn((history) => {
    void store.record("one", count(history));
    return { type: "Late", data: 0 };
  });
  await expect(store.execute("one", overtaken)).rejects.toMatchObject({ code: "LOG_CONFLICT" });
  expect(overtaken).toHaveBeenCalledTimes(100);
  const tooLarge = vi.fn(() => ({ type: "t".repeat(70_000), data: 0 }));
  await expect(store.execute("two", tooLarge)).rejects.toMatchObject({ code: "LOG_TOO_LARGE" });
  expect(tooLarge).toHaveBeenCalledTimes(1);
});

test("a repeat stores nothing, even after a crash", async () => {
  const [dir, crashed] = [tempDir(), tempDir()];
  const pay = (to) =>
    to.record("ada", { type: "Paid", data: 5 }, { producer: { id: "till", sequence: 0 } });
  await using store = await EventStore.open(dir);
  await store.execute("bob", count);
  expect(await pay(store)).toBe(1);
  cpSync(dir, crashed, { recursive: true });

  await using recovered = await EventStore.open(crashed);
  expect(await pay(recovered)).toBe(1);
  expect(await recovered.load("ada")).toEqual([
    { entity: "ada", offset: 1, type: "Paid", data: 5 },
  ]);
});

test("a follower gets old events, then new ones, and ends with the store", async () => {
  const store = await EventStore.open(tempDir());
  await store.execute("old", count);
  const events = store.follow();
  expect((await events.next()).value).toMatchObject({ entity: "old", type: "Counted" });
  const next = events.next();
  await store.execute("new", count);
  expect((await next).value).toMatchObject({ entity: "new", offset: 1 });
  const last = events.next();
  await store[Symbol.asyncDispose]();
  expect((await last).done).toBe(true);
});

test("a record without a type is an error", async () => {
  const dir = tempDir();
  const log = await Log.open(dir);
  await log.append("1", { key: "ada" });
  await log.close();
  await using store = await EventStore.open(dir);
  await expect(store.load("ada")).rejects.toThrow("offset 0 is not an event");
});

test("the program prints its day", () => {
  const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
  expect(
    execFileSync(process.execPath, [main], { encoding: "utf8" }).trimEnd().split("\n"),
  ).toEqual([
    "50 accounts opened at once: 50 stored, 0 refused.",
    "4 withdrawals of 30 from one account at once: 3 stored, 1 refused.",
    "  Error: account-7 has only 10",
    "A payment sent twice is at offset 53 and offset 53.",
    "The projection followed 50 accounts to a total of 4915.",
    "account-7 has 15: Opened, Withdrawn, Withdrawn, Withdrawn, Paid.",
  ]);
});
