import { Argument, type Command } from "commander";
import { bashScript } from "../completion/bash.js";
import { fishScript } from "../completion/fish.js";
import { outlineOf } from "../completion/outline.js";
import { zshScript } from "../completion/zsh.js";
import type { Context } from "../context.js";

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript };

const EXAMPLES = `
Examples:
  eval "$(logctl completion bash)"    # in ~/.bashrc
  eval "$(logctl completion zsh)"     # in ~/.zshrc, after compinit
  logctl completion fish | source     # in ~/.config/fish/config.fish`;

export function addCompletion(program: Command, { stdout }: Pick<Context, "stdout">): void {
  program
    .command("completion")
    .summary("print a script that lets a shell complete logctl")
    .description("Print a script that completes verbs, options, their values and paths.")
    .addArgument(new Argument("<shell>", "the shell").choices(Object.keys(SCRIPTS)))
    .addHelpText("after", EXAMPLES)
    .action((shell: keyof typeof SCRIPTS) => stdout.write(SCRIPTS[shell](outlineOf(program))));
}
