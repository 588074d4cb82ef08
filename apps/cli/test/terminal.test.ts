import { renameSync } from "node:fs";
import { PassThrough } from "node:stream";
import { expect, test, vi } from "vitest";
import { escapeText } from "../src/output/escape.js";
import { eventually, fileOf, logctl, logOf, newPath, ok, posixTest, start } from "./support.js";

const terminal = true;
const HOSTILE = "a\x1b[2J\x07\r\n\x7f\u009b\u202e\u2066z";
const ESCAPED = String.raw`a\x1b[2J\x07\r\n\x7f\u009b\u202e\u2066z`;

test("records are escaped on a terminal, and untouched in a pipe", async () => {
  const broken = Buffer.concat([Buffer.from("é😀"), Buffer.of(0x9b, 0xff, 0x1b, 0xe2, 0x82)]);
  const dir = await logOf([HOSTILE, "tab\t é 👩‍👧 \\", { value: broken }]);
  expect((await ok(["read", dir], { terminal })).split("\n")).toEqual([
    ESCAPED,
    "tab\t é 👩‍👧 \\",
    String.raw`é😀\x9b\xff\x1b\xe2\x82`,
    "",
  ]);
  expect(await ok(["read", dir, "--to", 1])).toBe(`${HOSTILE}\n`);
});

test("JSON on a terminal is safe, and means the same", async () => {
  const dir = await logOf([{ key: HOSTILE, value: HOSTILE }]);
  for (const args of [["read", "--consumer", HOSTILE], ["consumers"]]) {
    const json = await ok([...args, dir, "--json"], { terminal });
    expect(json).toMatch(/^[ -~\n]+$/);
    expect(Object.values([JSON.parse(json)].flat()[0])).toContain(HOSTILE);
  }
});

test("exactly the controls, bidirectional controls and line separators are escaped", () => {
  const all = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
  const unsafe = /(?!\t)[\p{Control}\p{Bidi_Control}\u2028\u2029]/u;
  expect(all.filter((one) => escapeText(one) !== one)).toEqual(
    all.filter((one) => unsafe.test(one)),
  );
});

test("append says how to finish when it waits on a terminal, and only then", async () => {
  const input = Object.assign(new PassThrough(), { isTTY: true });
  const running = start(["append", newPath()], { input, terminal });
  await eventually(() => expect(running.stderr()).toMatch(/one record a line, and Ctrl-[DZ]/));
  input.end("typed\n");
  expect((await running.ended).stderr).toContain("Stored 1 record.");
  const { stderr } = await logctl(["append", newPath(), fileOf("a")], { input, terminal });
  expect(stderr).not.toContain("Ctrl");
});

// Windows allows no control character in a path.
posixTest("names, paths and errors are escaped too", async () => {
  const dir = newPath(HOSTILE);
  renameSync(await logOf(["a"]), dir);
  await ok(["read", dir, "--consumer", HOSTILE]);
  for (const args of [
    ["stat", dir],
    ["consumers", dir],
    ["consumers", dir, "--delete", `${HOSTILE}?`],
    ["read", `${dir}-missing`],
    ["append", newPath(), `${dir}-missing`],
    ["read", dir, "--from", HOSTILE],
    [HOSTILE],
  ]) {
    const shown = await logctl(args, { terminal });
    expect(shown.stdout + shown.stderr).toContain(ESCAPED);
    expect(shown.stdout + shown.stderr).not.toContain("\x1b[2J");
    const piped = await logctl(args);
    expect(piped.stdout + piped.stderr).toContain(HOSTILE);
  }
});

test("long work shows progress, and clears it", async () => {
  vi.stubEnv("TERM", "xterm");
  const input = new PassThrough();
  const running = start(["append", newPath()], { input, terminal });
  input.write("a\nb\n");
  await eventually(() => expect(running.stderr()).toContain("Appending  2 records, 4 B"));
  input.end();
  const { stderr } = await running.ended;
  expect(stderr.split("\r\x1b[K").at(-1)).toBe("Stored 2 records. The next offset is 2.\n");
});
