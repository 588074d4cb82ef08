// Completion in bash, zsh and fish, each set up as the manual says, with Tab pressed on a terminal.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { before, describe, test } from "node:test";
import { root } from "../workspace.mjs";
import { installDebianPackages } from "./debian.mjs";

const TIMEOUT_MS = 120_000;

/** What is typed, and the arguments that the shell then has, with "|" between them. */
const CASES = [
  ["ver\t", "verify"],
  ["--v\t", "--version"],
  ["help ta\t", "help|tail"],
  ["completion z\t", "completion|zsh"],
  ["tail --fo\t", "tail|--follow"],
  ["read --f\t", "read|--from"],
  ["tail -f -n 5 my\t", "tail|-f|-n|5|my log"],
  ["read --since 2025-06-30T14:00 my\t", "read|--since|2025-06-30T14:00|my log"],
  ["read --from my\t", "read|--from|my"],
  ["read log my\t", "read|log|my"],
  ["backup log my\t", "backup|log|my log"],
  ["append --durability fs\t", "append|--durability|fsync"],
  ["append --compression=z\t", "append|--compression=zstd"],
  ["append log --encoding shi\t", "append|log|--encoding|shift_jis"],
  ["append --encoding=gbk log one acc\t", "append|--encoding=gbk|log|one|access.log"],
  ["mirror log --creds acc\t", "mirror|log|--creds|access.log"],
];

/** After the set-up, `logctl` only shows its arguments. No echo of typed text looks like this. */
const SHOW = `printf '%s' '<' '<'; printf '%s|' ARGUMENTS; printf '%s' '>' '>'; echo`;
const SH_STAND_IN = `logctl() { ${SHOW.replace("ARGUMENTS", '"$@"')}; }`;

/** @param {string} shell */
function lineInManual(shell) {
  const manual = readFileSync(join(root, "docs/logctl.md"), "utf8");
  const line = new RegExp(`^\\| ${shell} .*\`(.*logctl completion.*)\``, "m").exec(manual)?.[1];
  assert.ok(line, `The manual has no line for ${shell}.`);
  return line.replace("\\|", "|");
}

const SETUPS = [
  {
    name: "bash",
    command: "bash --noprofile -i",
    file: ".bashrc",
    lines: [lineInManual("bash"), SH_STAND_IN, "PS1='ready> '"],
  },
  {
    name: "zsh",
    command: "zsh -d -i",
    file: ".zshrc",
    lines: ["autoload compinit; compinit -u", lineInManual("zsh"), SH_STAND_IN, "PS1='ready> '"],
  },
  {
    name: "zsh, from a file in fpath",
    command: "zsh -d -i",
    file: ".zshrc",
    lines: [
      "logctl completion zsh > ~/_logctl; fpath+=(~); autoload compinit; compinit -u",
      SH_STAND_IN,
      "PS1='ready> '",
    ],
  },
  {
    name: "fish",
    command: "fish -i",
    file: ".config/fish/config.fish",
    lines: [
      lineInManual("fish"),
      `function logctl; ${SHOW.replace("ARGUMENTS", "$argv")}; end`,
      "function fish_prompt; printf 'ready> '; end",
    ],
  },
];

/** @param {import("../check-platforms.mjs").Setting} setting */
export function check({ dir, projects }) {
  describe("shell completion", () => {
    let path = "";
    before(async () => {
      installDebianPackages("zsh", "fish", "bsdutils");
      const project = await projects.create({ "@log/cli": "*" });
      path = [join(project, "node_modules/.bin"), process.env.PATH].join(delimiter);
    });

    for (const { name, command, file, lines } of SETUPS) {
      test(name, { timeout: TIMEOUT_MS }, async (context) => {
        const home = mkdtempSync(join(dir, "home-"));
        // Where fish finds no generated completions, it reads every manual page in the background.
        for (const folder of [
          ".config/fish",
          ".local/share/fish/generated_completions",
          "my log",
        ]) {
          mkdirSync(join(home, folder), { recursive: true });
        }
        for (const other of ["my file", "access.log"]) writeFileSync(join(home, other), "");
        writeFileSync(join(home, file), `${lines.join("\n")}\n`);
        const terminal = openTerminal(command, home, path);
        context.after(terminal.close);
        for (const [typed, expected] of CASES) {
          await terminal.waitFor(/ready> /);
          terminal.type(`logctl ${typed}\r`);
          const [, shown = ""] = await terminal.waitFor(/<<(.*)\|>>/);
          assert.equal(shown.replace(/\/$/, ""), expected);
        }
      });
    }
  });
}

/**
 * Runs `command` on a pseudo-terminal, which util-linux's `script` provides.
 * @param {string} command
 * @param {string} home
 * @param {string} path
 */
function openTerminal(command, home, path) {
  const env = { HOME: home, PATH: path, TERM: "dumb", LANG: "C.UTF-8" };
  const args = ["--quiet", "--command", `stty cols 200 rows 50; exec ${command}`, "/dev/null"];
  const child = spawn("script", args, { cwd: home, env, stdio: ["pipe", "pipe", "inherit"] });
  let unread = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    unread += text;
  });
  return {
    /** @param {string} keys */
    type: (keys) => child.stdin.write(keys),
    /** @param {RegExp} pattern */
    async waitFor(pattern) {
      for (;;) {
        const found = pattern.exec(unread);
        if (found === null) {
          await once(child.stdout, "data");
          continue;
        }
        unread = unread.slice(found.index + found[0].length);
        return found;
      }
    },
    close: () => void child.kill("SIGKILL"),
  };
}
