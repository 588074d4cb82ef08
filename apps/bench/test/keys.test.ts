import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { conditionalCase, fillCase } from "../src/rows/keyed-cases.js";
import { keysRows } from "../src/rows/keys.js";
import { Sizes } from "../src/rows/sizes.js";
import { EventRun, eventOf, keyOf } from "../src/work/events.js";
import { lookUpRate } from "../src/work/keyed-loops.js";
import { all } from "../src/work/loops.js";

const KEYS = 100;

async function time(work) {
  await work();
  return 1;
}

const contextOf = (more = {}) => ({ sources: {}, dir: tempDir(), time, ...more });

test("the run has ten events for each key, each key's in order, with the keys mixed", () => {
  const events = new EventRun(KEYS).take(Number.POSITIVE_INFINITY);
  expect(events).toEqual(new EventRun(KEYS).take(KEYS * 10));
  for (let cart = 0; cart < KEYS; cart++) {
    const own = events.filter(({ key }) => key === keyOf(cart));
    expect(own.map(({ value }) => value.version)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  }
  const early = new Set(events.slice(0, KEYS).map(({ key }) => key)).size;
  expect(early).toBeGreaterThan(KEYS / 2);
  expect(early).toBeLessThan(KEYS * 0.8);
});

test("each of our cases gives its figures, in the order of a run and on shared stores", async () => {
  const fixtures = tempDir();
  for (const { cases, metrics } of keysRows(new Sizes(KEYS / 500_000))) {
    for (const { fixture, run } of cases.filter(({ subject }) => subject === "log")) {
      const context = contextOf({ fixtureDir: join(fixtures, fixture?.key ?? "none") });
      if (fixture && !readdirSync(fixtures).includes(fixture.key)) {
        mkdirSync(context.fixtureDir);
        await fixture.build(context);
      }
      expect((await run(context))[metrics[0].key]).toBeGreaterThan(0);
    }
  }
});

describe("a keyed store that is wrong gets no figure", () => {
  /** A sound store in memory, but for the methods that `faultsOf` gives. */
  function storeWith(faultsOf = () => ({}), events = new EventRun(KEYS).take(KEYS * 10)) {
    const of = (key) => events.filter((event) => event.key === key).map(({ value }) => value);
    return {
      appendBatch: (batch) => void events.push(...batch),
      appendAfter: async ({ version }, event) =>
        of(event.key).length === version && events.push(event),
      head: (key) => ({ version: of(key).length }),
      latest(carts, visit) {
        for (const cart of carts) visit(cart, of(keyOf(cart)).at(-1));
      },
      history(carts, visit) {
        for (const cart of carts) visit(cart, of(keyOf(cart)));
      },
      count: () => events.length,
      close() {},
      ...faultsOf(events),
    };
  }

  const firstEvents = (cart, length) => Array.from({ length }, (_, at) => eventOf(cart, at + 1));

  test.each([
    ["latest", "an older event", (cart) => eventOf(cart, 9), "Event 10"],
    ["latest", "another key's", (cart) => eventOf(cart + 1, 10), "Event 10"],
    ["latest", "nothing", () => undefined, "Event 10"],
    ["history", "too few", (cart) => firstEvents(cart, 9), "Expected 10 events"],
    ["history", "the wrong order", (cart) => firstEvents(cart, 10).reverse(), "Event 1 "],
  ])("%s gives %s", async (kind, _, answer, message) => {
    const store = storeWith(() => ({
      [kind](carts, visit) {
        for (const cart of carts) visit(cart, answer(cart));
      },
    }));
    await expect(lookUpRate({ time }, store, kind, KEYS, all(20))).rejects.toThrow(message);
  });

  test("a fill loses an event", async () => {
    function run(faultsOf) {
      const stores = {};
      const open = async ({ dir }) => (stores[dir] ??= storeWith(faultsOf, []));
      return fillCase({ open }, KEYS).run(contextOf());
    }
    expect(await run()).toEqual({ rate: 1000 });
    await expect(run((events) => ({ close: () => events.pop() }))).rejects.toThrow("Expected 1000");
  });

  test("a conditional append is lost, always refused or never refused", async () => {
    function run(faultsOf) {
      const store = storeWith(faultsOf);
      return conditionalCase({ open: async () => store }, KEYS, all(20), 4).run(contextOf());
    }
    expect(await run()).toEqual({ rate: 20 });
    await expect(run(() => ({ appendAfter: async () => true }))).rejects.toThrow("Expected 11");
    await expect(run(() => ({ appendAfter: async () => false }))).rejects.toThrow("no conflict");
    await expect(
      run((events) => ({ appendAfter: async (_, event) => events.push(event) })),
    ).rejects.toThrow("despite a conflict");
  });
});
