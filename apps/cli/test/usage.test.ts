import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { parseBytes, parseDurationMs, parseTimeMs } from "../src/quantities.js";
import { logctl, newPath, ok } from "./support.js";

test("every verb has help with an example, and the manual has every flag", async () => {
  const manual = readFileSync(new URL("../../../docs/logctl.md", import.meta.url), "utf8");
  const verbs = (await ok(["--help"])).match(/(?<=^ {2})\w+(?= \[options\])/gm);
  expect(verbs).toEqual(expect.arrayContaining(["append", "backup"]));
  for (const verb of verbs) {
    const help = await ok([verb, "--help"]);
    expect(help).toMatch(new RegExp(`Examples?:\n {2}logctl ${verb} `));
    for (const flag of help.match(/--[a-z\d-]+/g)) expect(manual).toContain(flag);
  }
});

test.each([
  "read",
  "read --consumer c",
  "tail -f",
  "get k",
  "read --key k",
  "stat",
  "consumers",
  "consumers --delete c",
  "verify",
  "repair",
  "trim --before 0",
  "compact",
  "backup TARGET",
])("%s makes no log and no directory", async (command) => {
  const [missing, empty, target] = [newPath(), tempDir(), newPath()];
  const [verb, ...flags] = command.split(" ").map((word) => (word === "TARGET" ? target : word));
  for (const dir of [missing, empty]) {
    const stderr = expect.stringContaining("There is no log in");
    expect(await logctl([verb, dir, ...flags])).toMatchObject({ code: 4, stdout: "", stderr });
  }
  expect([existsSync(missing), existsSync(target), readdirSync(empty)]).toEqual([false, false, []]);
});

test.each([
  ["red", /Did you mean read/],
  ["read --from -1", /whole number/],
  ["read --to 1e3", /whole number/],
  ["read --since yesterday", /15m/],
  ["read --consumer=", /not empty/],
  ["read --reverse --consumer c", /cannot be used with/],
  ["tail -f --reverse", /cannot be used with/],
  ["read -f", /but tail does: logctl tail -f <dir>/],
  ["read --follow", /but tail does: logctl tail -f <dir>/],
  ["read -n 5", /logctl tail -n <count> <dir>/],
  ["read --bounds --reverse", /cannot be used with/],
  ["read --limit -1", /whole number/],
  ["read --key k --consumer c", /other keys unread/],
  ["tail -f --key-base64 /w== --consumer c", /other keys unread/],
  ["read --key k --key-base64 /w==", /cannot be used with/],
  ["read --key-base64 /w", /padded, standard base64/],
  ["read --key \ufffd", /Use --key-base64/],
  ["get", /Give a key/],
  ["append --raw --encoding gbk", /cannot be used with/],
  ["completion", /bash, zsh, fish/],
  ["append --raw --json", /cannot be used with/],
  ["append --renumber", /needs --json/],
  ["append --segment-size 10", /from 1KiB to 1GiB/],
  ["trim", /Say how far/],
  ["trim --older-than 7", /7d/],
])("%s is wrong usage", async (command, message) => {
  const dir = newPath();
  const stderr = expect.stringMatching(message);
  expect(await logctl([...command.split(" "), dir])).toMatchObject({ code: 2, stdout: "", stderr });
  expect(existsSync(dir)).toBe(false);
});

test("sizes, durations and dates", () => {
  expect(["7", "1k", "1kB", "1.5 MiB", "2gb"].map(parseBytes)).toEqual([
    7, 1024, 1e3, 1572864, 2e9,
  ]);
  expect(["0", "5ms", "1.5s", "1h30m"].map(parseDurationMs)).toEqual([0, 5, 1500, 5_400_000]);
  for (const text of ["T12:00Z", " 14:00:00+02", "T06:30:00.000-0530"]) {
    expect(parseTimeMs(`2024-02-29${text}`)).toBe(Date.UTC(2024, 1, 29, 12));
  }
  expect(parseTimeMs("2024-02-29")).toBe(new Date(2024, 1, 29).getTime());
  for (const text of ["", "k", "-1", "1x", "1e99"]) expect(() => parseBytes(text)).toThrow();
  for (const text of [
    "",
    "2024",
    "1M",
    "2023-02-29",
    "2024-13-01",
    "2024-01-01T25:00",
    "1/2/2024",
  ]) {
    expect(() => parseTimeMs(text)).toThrow("Give a date");
  }
});
