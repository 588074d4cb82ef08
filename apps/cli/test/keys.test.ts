import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Log } from "@log/log";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  eventually,
  linesOf,
  logctl,
  logOf,
  newPath,
  ok,
  recordsIn,
  report,
  start,
  withLog,
} from "./support.js";

const BINARY = Buffer.of(0xff);
/** Offsets 0 to 29 take turns among the keys a, b and c. */
const RECORDS = [
  ...Array.from({ length: 30 }, (_, at) => ({
    key: "abc"[at % 3],
    value: `${at}`,
    timestamp: at * 1000,
  })),
  { key: BINARY, value: "binary", timestamp: 30_000 },
  { key: "", value: "", timestamp: 31_000 },
  { key: "-c", value: "\x1b[2J", timestamp: 32_000, headers: { by: "ada" } },
  { key: "c", value: undefined, timestamp: 33_000 },
  { value: "keyless", timestamp: 34_000 },
];

describe.each([false, true])("with keyIndex: %s", (keyIndex) => {
  const filled = () => logOf(RECORDS, { keyIndex, segmentBytes: 1024 });

  test("get prints the newest value, as read does", async () => {
    const dir = await filled();
    expect(await ok(["get", dir, "a"])).toBe("27\n");
    expect(await ok(["get", dir, ""])).toBe("\n");
    expect(await ok(["get", dir, "--key-base64", "/w=="])).toBe("binary\n");
    expect(await ok(["get", dir, "--", "-c"])).toBe("\x1b[2J\n");
    expect(await ok(["get", dir, "--", "-c"], { terminal: true })).toBe("\\x1b[2J\n");
    expect(await ok(["get", dir, "--json", "--", "-c"])).toBe(
      '{"offset":32,"timestamp":32000,"key":"-c","headers":{"by":"ada"},"value":"\\u001b[2J"}\n',
    );
  });

  test("get tells a key with no record from one that was deleted", async () => {
    const dir = await filled();
    expect(await logctl(["get", dir, "d\x1b", "--json"], { terminal: true })).toMatchObject({
      code: 6,
      stdout: "",
      stderr: 'logctl: The log has no record of the key "d\\x1b".\n',
    });
    expect((await logctl(["get", dir, "--key-base64", "/g=="])).stderr).toContain(
      '"/g==" (base64)',
    );
    const stderr = 'logctl: The key "c" was deleted, by the tombstone at offset 33.\n';
    expect(await logctl(["get", dir, "c"])).toMatchObject({ code: 7, stdout: "", stderr });
    expect(await logctl(["get", dir, "c", "--json"])).toMatchObject({
      code: 7,
      stdout: '{"offset":33,"timestamp":33000,"key":"c","value":null}\n',
      stderr,
    });
    await ok(["compact", dir, "--tombstone-grace", "0"]);
    expect((await logctl(["get", dir, "c"])).code).toBe(6);
    await ok(["trim", dir, "--before", 28]);
    expect((await logctl(["get", dir, "a"])).code).toBe(6);
    expect(await ok(["get", dir, "b"])).toBe("28\n");
  });

  test.each([
    ["read --key b --to 8", [1, 4, 7]],
    ["read --key c --from 26", [26, 29, ""]],
    ["read --key a --limit 2", [0, 3]],
    ["read --key a --reverse --limit 2", [27, 24]],
    ["read --key a --since 1970-01-01T00:00:20Z --limit 2", [21, 24]],
    ["read --key-base64 /w==", ["binary"]],
    ["read --key none", []],
    ["tail --key c", [5, 8, 11, 14, 17, 20, 23, 26, 29, ""]],
    ["tail --key a -n 2", [24, 27]],
    ["tail --key a -n 2 --to 10 --reverse", [9, 6]],
    ["tail --key a -n 4 --limit 2", [18, 21]],
    ["tail --key a --limit 2", [24, 27]],
    ["tail --key a -f --limit 2", [24, 27]],
    ["tail --key a -f --from 20 --to 26", [21, 24]],
    ["tail --key none", []],
  ])("%s", async (command, expected) => {
    expect(await ok([...command.split(" "), await filled()])).toBe(linesOf(expected));
  });

  test("get and tail -f work beside a live writer", async () => {
    const dir = await filled();
    await withLog(
      dir,
      async (log) => {
        const tail = start(["tail", dir, "-f", "-n", 1, "--key", "a", "--limit", 3]);
        await eventually(() => expect(tail.stdout()).toBe("27\n"));
        for (const [at, key] of [..."babaa"].entries()) await log.append(`new ${at}`, { key });
        expect(await tail.ended).toMatchObject({ code: 0, stdout: "27\nnew 1\nnew 3\n" });
        expect(await ok(["get", dir, "a"])).toBe("new 4\n");
      },
      { keyIndex },
    );
  });

  test("--bounds copies one key, with gaps for the rest", async () => {
    const [dir, copy] = [await filled(), newPath()];
    await ok(["append", copy, "--json"], {
      input: await ok(["read", dir, "--bounds", "--key", "b"]),
    });
    expect(await recordsIn(copy)).toEqual(
      (await recordsIn(dir)).filter(({ key }) => `${key}` === "b"),
    );
    expect(await report("stat", copy)).toMatchObject({ firstOffset: 0, nextOffset: 35 });
  });

  test.each(["get a", "read --key a", "tail --key a", "append", "trim --before 3", "compact"])(
    "%s uses the index that is there, and makes none",
    async (command) => {
      const [dir, [verb, ...rest]] = [await filled(), command.split(" ")];
      const open = vi.spyOn(Log, "open");
      onTestFinished(() => open.mockRestore());
      await ok([verb, dir, ...rest]);
      expect(open).toHaveBeenLastCalledWith(dir, expect.objectContaining({ keyIndex }));
      expect(readdirSync(dir).some((file) => file.endsWith(".keys"))).toBe(keyIndex);
    },
  );
});

test("append keeps the index current", async () => {
  const dir = await logOf(RECORDS, { keyIndex: true });
  await ok(["append", dir, "--key", "id"], { input: '{"id":"a"}\n{"id":"z"}\n' });
  const [, list] = /("tables":.*\])/.exec(readFileSync(join(dir, "log.keys"), "utf8"));
  const [coveredTo] = JSON.parse(`{${list}}`).tables.at(-1);
  expect(coveredTo).toBe(RECORDS.length + 2);
  expect(await ok(["get", dir, "z"])).toBe('{"id":"z"}\n');
});

test("stat and a dry run of trim count the index, as trim does", async () => {
  const large = RECORDS.map(({ key }) => ({ key, value: "v".repeat(200) }));
  const dir = await logOf(large, { keyIndex: true, segmentBytes: 1024 });
  const { sizeBytes, indexBytes } = await withLog(dir, (log) => log.stats(), {
    readOnly: true,
    keyIndex: true,
  });
  expect(await report("stat", dir)).toMatchObject({ indexBytes });
  const trim = ["trim", dir, "--max-size", sizeBytes + indexBytes - 1];
  const planned = await report(...trim, "--dry-run");
  expect(planned.firstOffset).toBeGreaterThan(0);
  expect(await report(...trim)).toEqual(planned);
});

test("get takes one key", async () => {
  const dir = newPath();
  expect(await logctl(["get", dir, "a", "--key-base64", "/w=="])).toMatchObject({
    code: 2,
    stderr: "logctl: Give a key or --key-base64, not both.\n",
  });
  expect(existsSync(dir)).toBe(false);
});

test("Ctrl-C stops get in the middle of its search", async () => {
  const dir = await logOf(RECORDS);
  const latest = vi.spyOn(Log.prototype, "latest").mockReturnValue(new Promise(() => {}));
  onTestFinished(() => latest.mockRestore());
  const get = start(["get", dir, "a"]);
  await eventually(() => expect(latest).toHaveBeenCalled());
  expect(await get.interrupt()).toMatchObject({
    code: 130,
    stdout: "",
    stderr: "logctl: Stopped by SIGINT. Printed no records.\n",
  });
});
