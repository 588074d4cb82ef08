import { setTimeout as sleep } from "node:timers/promises";
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import type { Context, Host } from "./context.js";
import { EXIT, failureOf, OutputClosed } from "./failure.js";
import { Output } from "./output/output.js";
import { withoutSecrets } from "./output/secrets.js";
import { addAppend } from "./verbs/append.js";
import { addBackup } from "./verbs/backup.js";
import { addCompact } from "./verbs/compact.js";
import { addCompletion } from "./verbs/completion.js";
import { addConsumers } from "./verbs/consumers.js";
import { addGet } from "./verbs/get.js";
import { addMirror, addRestore } from "./verbs/jetstream.js";
import { addRead, addTail } from "./verbs/read.js";
import { addRepair, addVerify } from "./verbs/rescue.js";
import { addStat } from "./verbs/stat.js";
import { addTrim } from "./verbs/trim.js";

const VERBS = [
  addAppend,
  addRead,
  addTail,
  addGet,
  addStat,
  addConsumers,
  addVerify,
  addRepair,
  addTrim,
  addCompact,
  addBackup,
  addMirror,
  addRestore,
  addCompletion,
];

/** A signal must end the process even if standard error is a pipe that has filled up. */
const LAST_WORDS_MS = 1000;

const EPILOGUE = `
Examples:
  logctl append events access.log
  logctl tail -f events | grep 404

Exit codes:
  0 done          3 log is damaged           6 key has no record   130 Ctrl-C
  1 failed        4 not found                7 key was deleted     143 SIGTERM
  2 wrong usage   5 log or consumer in use`;

/** Runs one command line, and resolves to its exit code once all its output is written. */
export async function run(args: string[], host: Host): Promise<number> {
  const stdout = new Output(host.stdout, host.signal);
  // Not cut short by the signal, since it tells what an interrupted verb had done.
  const stderr = new Output(host.stderr);
  const context = { ...host, stdout, stderr };
  try {
    return await dispatch(args, context);
  } catch (error) {
    const failure = failureOf(error);
    if (failure instanceof OutputClosed) return failure.exitCode;
    const noted = stderr.note(`logctl: ${withoutSecrets(failure.message)}`);
    await (host.signal.aborted ? Promise.race([noted, sleep(LAST_WORDS_MS)]) : noted);
    return failure.exitCode;
  }
}

async function dispatch(args: string[], context: Context): Promise<number> {
  let help = "";
  const complaints: string[] = [];
  const program = new Command("logctl")
    .description("Append to, read, follow, inspect and maintain a commit log.")
    .version(manifest.version)
    .addHelpText("after", EPILOGUE)
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride()
    .configureOutput({
      writeOut: (text) => {
        help += text;
      },
      writeErr: (text) => complaints.push(...text.replace(/\n$/, "").split("\n")),
      // The message quotes the user's arguments, so only its own line break is taken for one.
      outputError: (text) =>
        complaints.push(
          ...withoutSecrets(text.trimEnd())
            .replace(/^error:/, "logctl:")
            .split(/\n(?=\(Did you mean)/),
        ),
    });
  for (const addVerb of VERBS) addVerb(program, context);
  try {
    await program.parseAsync(args, { from: "user" });
    return EXIT.ok;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    await context.stderr.note(...complaints);
    await context.stdout.write(help);
    return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  }
}
