// Records' headers in messages, mirrors and restores. The conformance tests have the rest.
import { join } from "node:path";
import { jetstream } from "@nats-io/jetstream";
import { MsgHdrsImpl } from "@nats-io/nats-core";
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  AWKWARD_TEXTS,
  code,
  digestOf,
  LARGEST_HEADERS,
  newStream,
  openLocal,
  openRemote,
  recordsIn,
  sharedServer,
} from "./support.js";

describeWithNats("headers", () => {
  const shared = sharedServer();
  const newTarget = () => ({ connection: shared.connection, stream: newStream() });

  /** The fields that describe the record, in their order, and the payload. */
  async function stored(stream, seq) {
    const { header, data } = await shared.manager.streams.getMessage(stream, { seq });
    const fields = [...header].filter(
      ([name]) => !/^(Log-(Id|Shift|Time)|Nats-Expected-Last-Sequence)$/.test(name),
    );
    return [...fields.map(([name, value]) => `${name}: ${value}`), `${Buffer.from(data)}`];
  }

  test("are stored as the manual says, and a record without them as in release 1", async () => {
    const stream = newStream();
    const log = await openRemote(shared.connection, stream);
    const [longKey, longText] = ["k".repeat(1025), "h".repeat(1017)];
    const cases = [
      ["v", {}, ["v"]],
      ["v", { key: "k", headers: {} }, ["Log-Key: k", "v"]],
      [undefined, { key: longKey }, ["Log-Kind: tombstone", "Log-Key-Bytes: 1025", longKey]],
      [
        "v",
        { headers: { "Nats-Rollup": "all" } },
        ["Log-Kind: value+headers", "Log-Headers: %7B%22Nats%2DRollup%22:%22all%22%7D", "v"],
      ],
      [
        undefined,
        { key: "k", headers: { a: "é" } },
        [
          "Log-Kind: tombstone+headers",
          "Log-Headers: %7B%22a%22:%22%C3%A9%22%7D",
          "Log-Key: k",
          "",
        ],
      ],
      [
        "v",
        { key: longKey, headers: { a: longText } },
        [
          "Log-Kind: value+headers",
          "Log-Headers-Bytes: 1025",
          "Log-Key-Bytes: 1025",
          `${longKey}{"a":"${longText}"}v`,
        ],
      ],
    ];
    for (const [value, options, expected] of cases) {
      expect(await stored(stream, (await log.append(value, options)) + 1)).toEqual(expected);
    }
  });

  test.each([
    ["none", {}, "v"],
    ["a size past the payload", { "Log-Headers-Bytes": ["10"] }, '{"a":"b"}'],
    ["no JSON", { "Log-Headers": ["%7B"] }, "v"],
    ["no UTF-8", { "Log-Headers": ['{"a":"%FF"}'] }, "v"],
    ["an array", { "Log-Headers": ['["a"]'] }, "v"],
    ["a number", { "Log-Headers": ['{"a":1}'] }, "v"],
    ["an empty object", { "Log-Headers": ["{}"] }, "v"],
  ])("a message that promises them and has %s is not a record", async (_, fields, payload) => {
    const stream = newStream();
    const log = await openRemote(shared.connection, stream);
    await log.append("first");
    const { header } = await shared.manager.streams.getMessage(stream, { seq: 1 });
    const own = [...header].filter(([name]) => name.startsWith("Log-"));
    const headers = MsgHdrsImpl.fromRecord({
      ...Object.fromEntries(own),
      "Log-Kind": ["value+headers"],
      ...fields,
    });
    await jetstream(shared.connection).publish(`log.${stream}`, payload, { headers });
    await expect(log.read(1)).rejects.toMatchObject(code("LOG_CONFLICT", "Message 2"));
  });

  test("count towards the size of a message", async () => {
    const log = await openRemote(shared.connection, newStream());
    const value = Buffer.alloc(700 * 1024);
    await expect(log.append(value, { headers: LARGEST_HEADERS })).rejects.toMatchObject(
      code("LOG_TOO_LARGE", "max_payload"),
    );
    expect(await log.append(value)).toBe(0);
  });

  test("pass through a mirror and a restore, each of which can go on", async () => {
    const [log, target, dir] = [await openLocal(), newTarget(), join(tempDir(), "restored")];
    const awkward = AWKWARD_TEXTS.map((text) => Object.fromEntries([[text, text]]));
    for (const all of [[...awkward, undefined, LARGEST_HEADERS], awkward, [{ last: "one" }]]) {
      await log.appendRecords(
        all.map((headers, at) => ({ headers, key: `${at}`, value: at % 3 ? "v" : undefined })),
      );
      expect((await mirror(log, target)).shippedRecords).toBe(all.length);
      expect((await restore(dir, target)).restoredRecords).toBe(all.length);
    }
    const source = digestOf(await collect(log.records()));
    const remote = await openRemote(shared.connection, target.stream);
    expect(digestOf(await collect(remote.records()))).toEqual(source);
    expect(digestOf(await recordsIn(dir))).toEqual(source);
    expect((await mirror(await openLocal({}, dir), target)).shippedRecords).toBe(0);
  });

  test.each([
    [{ a: "1" }, { a: "2" }],
    [{ a: "1" }, undefined],
    [undefined, { a: "1" }],
    [JSON.parse('{"__proto__":"1"}'), JSON.parse('{"__proto__":"2"}')],
  ])("copies with %j and %j have diverged", async (shipped, other) => {
    const [log, target, dir] = [await openLocal(), newTarget(), tempDir()];
    await log.append("same", { timestamp: 1, headers: shipped });
    await mirror(log, target);
    const twin = await openLocal({ id: log.id }, dir);
    await twin.append("same", { timestamp: 1, headers: other });
    const diverged = code("LOG_CONFLICT", "differ at offset 0");
    await expect(mirror(twin, target)).rejects.toMatchObject(diverged);
    await twin.close();
    await expect(restore(dir, target)).rejects.toMatchObject(diverged);
  });

  test("a producer's records are restored, and its sequence is not", async () => {
    const [log, target, dir] = [await openLocal(), newTarget(), tempDir()];
    const call = (sequence) => ({ producer: { id: "till", sequence } });
    await log.append("sale", call(0));
    await mirror(log, target);
    await restore(dir, target);
    const restored = await openLocal({}, dir);
    expect(await restored.read(0)).toStrictEqual(await log.read(0));
    await expect(restored.append("next", call(1))).rejects.toMatchObject(code("LOG_CONFLICT"));
    expect(await restored.append("sale", call(0))).toBe(1);
  });

  test.each([
    ["producer", { id: "till", sequence: 0 }],
    ["expectedKeyOffset", null],
  ])("%s is refused by name", async (name, value) => {
    const log = await openRemote(shared.connection, newStream());
    await expect(log.append("x", { key: "k", [name]: value })).rejects.toMatchObject(
      code("LOG_INVALID_ARGUMENT", `${name} works only in a log on files`),
    );
    expect(await log.append("x")).toBe(0);
  });
});
