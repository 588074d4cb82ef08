import { describe, expect, test } from "vitest";
import {
  consumersOf,
  eventually,
  linesOf,
  logctl,
  logOf,
  numbered,
  ok,
  start,
  withLog,
} from "./support.js";

const systemError = (code) => Object.assign(new Error(code), { code });

describe("what is selected", () => {
  const minutesAgo = (minutes) => Date.now() - minutes * 60_000;
  // Trimmed below 2, with gaps, and with one timestamp out of order.
  const ages = { 0: 90, 2: 80, 3: 70, 7: 10, 8: 60, 9: 5, 20: 1 };

  test.each([
    ["read", [2, 3, 7, 8, 9, 20]],
    ["read --from 3 --to 9", [3, 7, 8]],
    ["read --from 4 --to 99", [7, 8, 9, 20]],
    ["read --from 21", []],
    ["read --to 1", []],
    ["read --from 3 --to 9 --reverse", [8, 7, 3]],
    ["read --since 15m", [7, 9, 20]],
    ["read --since 1h15m --reverse", [20, 9, 8, 7, 3]],
    ["read --since 15m --from 8", [9, 20]],
    ["read --since 15m --to 3", []],
    ["read --since 2000-01-01 --to 4", [2, 3]],
    ["read --since 2999-01-01T00:00Z", []],
    ["tail -n 4", [7, 8, 9, 20]],
    ["tail -n 0", []],
    ["tail -n 99", [2, 3, 7, 8, 9, 20]],
    ["tail -n 2 --to 8", [3, 7]],
    ["tail -n 2 --reverse", [20, 9]],
    ["tail -n 2 --since 15m --to 20", [7, 9]],
    ["tail -f --from 8 --to 21", [8, 9, 20]],
  ])("%s", async (command, offsets) => {
    const records = Object.entries(ages).map(([value, age]) => ({
      value,
      offset: Number(value),
      timestamp: minutesAgo(age),
    }));
    const dir = await logOf(records);
    await ok(["trim", dir, "--before", 2]);
    expect(await ok([...command.split(" "), dir])).toBe(linesOf(offsets));
  });

  test("tail gives ten, unless it is told where to start", async () => {
    const values = numbered(30);
    const dir = await logOf(values, { segmentBytes: 1024 });
    expect(await ok(["tail", dir])).toBe(linesOf(values.slice(20)));
    expect(await ok(["tail", dir, "--from", 1])).toBe(linesOf(values.slice(1)));
    expect(await ok(["tail", dir, "--consumer", "c"])).toBe(linesOf(values));
  });

  test.each([
    ["--from 1", 1, /trimmed away.*--from 2/],
    ["--from 9", 1, /has not been written/],
    ["--from 3 --to 2", 2, /--from 3 is past --to 2/],
  ])("refuses %s", async (flags, code, message) => {
    const dir = await logOf(["a", "b"], { initialOffset: 2 });
    const result = await logctl(["read", dir, ...flags.split(" ")]);
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
  });
});

test("the two forms of a record", async () => {
  const records = [
    { value: "a\nb" },
    { key: "k", value: undefined },
    { key: Buffer.of(0xff), value: Buffer.of(0xfe) },
  ];
  const dir = await logOf(records.map((record) => ({ ...record, timestamp: 5 })));
  expect((await logctl(["read", dir])).bytes.toString("latin1")).toBe("a\nb\n\n\xfe\n");
  expect(await ok(["read", dir, "--json"])).toBe(
    linesOf([
      '{"offset":0,"timestamp":5,"value":"a\\nb"}',
      '{"offset":1,"timestamp":5,"key":"k","value":null}',
      '{"offset":2,"timestamp":5,"keyBase64":"/w==","valueBase64":"/g=="}',
    ]),
  );
});

test("tail -f follows a live writer through rolls, and commits as it goes", async () => {
  const dir = await logOf(["old"]);
  const running = start(["tail", "-f", dir, "--consumer", "c"]);
  await eventually(() => expect(running.stdout()).toBe("old\n"));
  const values = numbered(100);
  const write = async (log) => {
    for (const value of values) await log.append(value);
    await eventually(() => expect(running.stdout()).toBe(linesOf(["old", ...values])));
  };
  await withLog(dir, write, { segmentBytes: 1024 });
  await eventually(async () => expect(await consumersOf(dir)).toMatchObject([{ lag: 0 }]));
  expect(await logctl(["read", dir, "--consumer", "c"])).toMatchObject({ code: 5, stdout: "" });
  const stderr = expect.stringMatching(/Printed 101 records.*--from 101/);
  expect(await running.interrupt()).toMatchObject({ code: 130, stderr });
});

describe("--consumer", () => {
  const positionIn = async (dir) => (await consumersOf(dir))[0].position;
  const severalBatches = () => logOf(numbered(200), { segmentBytes: 1024 });
  const lineCount = (text) => text.split("\n").length - 1;

  test("goes on where it left off, and --from moves it", async () => {
    const dir = await logOf(["a", "b", "c"]);
    const read = (...flags) => ok(["read", dir, "--consumer", "c", ...flags]);
    expect(await read("--to", 2)).toBe("a\nb\n");
    expect(await read("--to", 1)).toBe("");
    expect(await read()).toBe("c\n");
    expect(await read()).toBe("");
    expect(await read("--from", 1, "--to", 2)).toBe("b\n");
    expect(await read()).toBe("c\n");
  });

  test.each(["--from=3", "--lines=0"])("tail -f %s moves it in a quiet log", async (flag) => {
    const dir = await logOf(["a", "b", "c"]);
    start(["tail", "-f", dir, "--consumer", "c", flag]);
    await eventually(async () => expect(await positionIn(dir)).toBe(3));
  });

  test("is not made when --from is refused", async () => {
    const dir = await logOf(["a"]);
    expect(await logctl(["read", dir, "--consumer", "c", "--from", 9])).toMatchObject({ code: 1 });
    expect(await consumersOf(dir)).toEqual([]);
  });

  test("is told when a trim has overtaken it", async () => {
    const dir = await logOf(["a", "b", "c"]);
    await ok(["read", dir, "--consumer", "c", "--to", 1]);
    await ok(["trim", dir, "--before", 2]);
    const stderr = expect.stringContaining("--from 2");
    expect(await logctl(["read", dir, "--consumer", "c"])).toMatchObject({ code: 1, stderr });
    expect(await positionIn(dir)).toBe(1);
  });

  test("commits what was written before a write failed, and no more", async () => {
    const dir = await severalBatches();
    const onWrite = (count, done) => done(count === 2 ? systemError("ENOSPC") : null);
    const { code, stdout } = await logctl(["read", dir, "--consumer", "c"], { onWrite });
    expect(code).toBe(1);
    expect(lineCount(stdout)).toBeGreaterThan(0);
    expect(await positionIn(dir)).toBe(lineCount(stdout));
  });

  test("commits nothing that a closed pipe refused", async () => {
    const dir = await severalBatches();
    const onWrite = (_, done) => done(systemError("EPIPE"));
    await ok(["read", dir, "--consumer", "c"], { onWrite });
    expect(await positionIn(dir)).toBe(0);
  });

  test("Ctrl-C ends a write that is stuck, and does not commit it", async () => {
    const dir = await severalBatches();
    const onWrite = (count, done) => (count < 2 ? done() : running.interrupt());
    const running = start(["read", dir, "--consumer", "c"], { onWrite });
    const { code, stdout } = await running.ended;
    expect(code).toBe(130);
    expect(await positionIn(dir)).toBe(lineCount(stdout));
  });
});
