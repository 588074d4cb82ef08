// zsh and fish are run by scripts/platform-checks/shells.check.mjs, and so is bash on a terminal.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { addCompletion } from "../src/verbs/completion.js";
import { launch, ok, posixTest } from "./support.js";

/** What bash offers for the last of `words`, in a directory with a log and a file. */
async function offers(script, words) {
  const cwd = tempDir();
  mkdirSync(join(cwd, "my log"));
  writeFileSync(join(cwd, "my file"), "");
  const driver = `set -u; ${script}
    COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); current=\${!#}
    _logctl logctl "\${current#=}"; for word in \${COMPREPLY[@]+"\${COMPREPLY[@]}"}; do echo "$word"; done`;
  const args = ["-c", driver, "bash", "logctl", ...words];
  const { code, stdout, stderr } = await launch("bash", args, { cwd }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout.split("\n").slice(0, -1).sort();
}

posixTest.each([
  ["re", ["read", "repair", "restore"]],
  ["--v", ["--version"]],
  ["help ta", ["tail"]],
  ["completion ", ["bash", "fish", "zsh"]],
  ["read --f", ["--from"]],
  ["tail --f", ["--follow", "--from"]],
  ["tail -f -n 5 ", ["my log"]],
  ["tail -n ", []],
  ["tail --k", ["--key", "--key-base64"]],
  ["read --l", ["--limit"]],
  ["g", ["get"]],
  ["get ", ["my log"]],
  ["get log ", []],
  ["tail log ", []],
  ["read --since 2025-06-30T14 : 00 ", ["my log"]],
  ["append --durability ", ["flush", "fsync"]],
  ["append --durability =", ["flush", "fsync"]],
  ["append --durability = fs", ["fsync"]],
  ["append --encoding = gbk my", ["my log"]],
  ["append --encoding shi", ["shift_jis"]],
  ["append log one two my", ["my file", "my log"]],
  ["append log -- --", []],
  ["backup log ", ["my log"]],
  ["mirror log --creds ", ["my file", "my log"]],
  ["nonsense ", []],
])("bash completes %j", async (line, expected) => {
  expect(await offers(await ok(["completion", "bash"]), line.split(" "))).toEqual(expected);
});

test.each(["bash", "zsh", "fish"])("a new verb and its options appear in %s", async (shell) => {
  let script = "";
  const write = async (text) => {
    script = text;
  };
  const program = new Command("logctl");
  addCompletion(program, { stdout: { write } });
  program
    .command("frobnicate")
    .addOption(new Option("--vigour <level>").choices(["gentle", "fierce"]))
    .addOption(new Option("--secret").hideHelp());
  await program.parseAsync(["completion", shell], { from: "user" });
  expect(script).toMatch(/frobnicate.*vigour.*gentle fierce/s);
  expect(script).not.toContain("secret");
});
