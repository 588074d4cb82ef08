// What there is to complete, read off the definitions of the verbs.
import type { Argument, Command, Option } from "commander";
import { ENCODINGS } from "../input/encoding/names.js";

/** What may stand for an argument or an option's value: a path, one of some words, or anything. */
export type Values = "directory" | "file" | readonly string[];

export interface Flag {
  short: string | undefined;
  long: string | undefined;
  description: string;
  /** `undefined` if it takes no value. */
  values: Values | undefined;
}

export interface Verb {
  name: string;
  description: string;
  flags: Flag[];
  operands: { values: Values; repeats: boolean }[];
}

export interface Outline {
  flags: Flag[];
  verbs: Verb[];
}

/** By the placeholder in the usage, as in `--creds <file>`. */
const VALUES_BY_NAME: Record<string, Values> = {
  dir: "directory",
  target: "directory",
  file: "file",
  encoding: ENCODINGS,
};

export function outlineOf(program: Command): Outline {
  const help = program.createHelp();
  const commands = help.visibleCommands(program);
  const names = commands.map((command) => command.name());
  const flagsOf = (command: Command) => help.visibleOptions(command).map(flagOf);
  const operandOf = (argument: Argument) => ({
    // Commander's own `help [command]` has this placeholder.
    values: argument.name() === "command" ? names : valuesOf(argument.name(), argument.argChoices),
    repeats: argument.variadic,
  });
  const verbs = commands.map((command) => ({
    name: command.name(),
    description: help.subcommandDescription(command),
    flags: flagsOf(command),
    operands: command.registeredArguments.map(operandOf),
  }));
  return { flags: flagsOf(program), verbs };
}

export function namesOf({ short, long }: Flag): string[] {
  return [short, long].filter((name) => name !== undefined);
}

/** For bash and zsh. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function flagOf({ short, long, description, flags, argChoices }: Option): Flag {
  const placeholder = /[<[]([\w-]+)/.exec(flags)?.[1];
  const values = placeholder === undefined ? undefined : valuesOf(placeholder, argChoices);
  return { short, long, description, values };
}

function valuesOf(placeholder: string, choices: string[] | undefined): Values {
  return choices ?? VALUES_BY_NAME[placeholder] ?? [];
}
