import type { Log } from "@log/log";
import { type CartEvent, keyOf } from "../../work/events.js";
import { untilIdle } from "../../work/idle.js";
import { loadLog } from "../log.js";
import type { KeyedDriver, KeyedHandle } from "./subject.js";

function handleOf(log: Log<CartEvent>): KeyedHandle {
  return {
    appendBatch: (events) => log.appendRecords(events),
    appendAfter: ({ offset = null }, { key, value }) =>
      log.append(value, { key, expectedKeyOffset: offset }),
    async head(key) {
      const record = await log.latest(key);
      return { version: record?.value.version ?? 0, offset: record?.offset };
    },
    async latest(carts, visit) {
      for (let at = 0; at < carts.length; at++) {
        const cart = carts[at] as number;
        visit(cart, (await log.latest(keyOf(cart)))?.value);
      }
    },
    async history(carts, visit) {
      for (let at = 0; at < carts.length; at++) {
        const cart = carts[at] as number;
        const events: CartEvent[] = [];
        for await (const record of log.records({ key: keyOf(cart) })) events.push(record.value);
        visit(cart, events);
      }
    },
    count: () => log.nextOffset - log.firstOffset,
    async close() {
      // A close alone saves the key index, but leaves a long merge of its files to the next open.
      await untilIdle();
      await log.close();
    },
  };
}

function batchingHandleOf(log: Log<CartEvent>): KeyedHandle {
  return {
    ...handleOf(log),
    async history(carts, visit) {
      for (let at = 0; at < carts.length; at++) {
        const cart = carts[at] as number;
        const events: CartEvent[] = [];
        for await (const batch of log.batches({ key: keyOf(cart) })) {
          for (const record of batch) events.push(record.value);
        }
        visit(cart, events);
      }
    },
  };
}

function driver(name: string, wrap: (log: Log<CartEvent>) => KeyedHandle): KeyedDriver {
  return {
    name,
    subject: "log",
    layout: "log",
    async open({ sources, dir, durability }) {
      const { Log, json } = await loadLog(sources);
      return wrap(await Log.open(dir, { durability, keyIndex: true, codec: json<CartEvent>() }));
    },
  };
}

export function keyedLog(name = "@log"): KeyedDriver {
  return driver(name, handleOf);
}

export function batchingKeyedLog(name: string): KeyedDriver {
  return driver(name, batchingHandleOf);
}
