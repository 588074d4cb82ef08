import type { Durability } from "@log/log";
import { type Command, Option } from "commander";
import type { Context } from "../context.js";
import { EXIT, Failure, failureOf } from "../failure.js";
import { parseEncoding } from "../input/encoding/names.js";
import { Importer, type ImportFlags } from "../input/importer.js";
import { type Source, sourcesOf } from "../input/sources.js";
import { compression, type LayoutFlags, layoutOf, segmentSize, verb } from "../options.js";
import { counted, formatBytes } from "../output/format.js";
import { withProgress } from "../output/progress.js";
import { bytesBetween, parseBytes } from "../quantities.js";
import { openWriter } from "../write/open-writer.js";

interface AppendFlags extends ImportFlags, LayoutFlags {
  durability: Durability;
}

export function addAppend(program: Command, context: Context): void {
  verb(program, "append", "append one record for each line", [
    "logctl append events access.log access.log.1.gz",
    "logctl append users --key user.id changes.jsonl",
    "logctl append orders --encoding shift_jis orders.csv",
    "logctl read events --json --bounds | logctl append copy --json",
  ])
    .description(
      "Append one record for each line, making the log if need be. Gzip, UTF-16, a byte-order mark and CRLF are undone; other bytes are kept as they are, unless --encoding names their code page. It works beside a live shared log.",
    )
    .argument("[file...]", 'files to read; standard input if none, or for "-"')
    .addOption(
      new Option("--raw", "split at line feeds and interpret nothing").conflicts(["json", "key"]),
    )
    .addOption(
      new Option("--key <field>", "take each key from this field of JSON lines").conflicts("json"),
    )
    .addOption(
      new Option("--encoding <encoding>", "convert to UTF-8 from this, such as windows-1252 or gbk")
        .argParser(parseEncoding)
        .conflicts("raw"),
    )
    .option("--json", "take whole records, as read --json writes them")
    .option("--renumber", "with --json, give the records new offsets")
    .addOption(
      new Option("--durability <level>", "fsync puts each batch on disk before the next is read")
        .choices(["flush", "fsync"])
        .default("flush"),
    )
    .addOption(compression())
    .addOption(segmentSize())
    .addOption(
      new Option("--max-record-size <size>", "refuse a larger record")
        .argParser(bytesBetween("1", "512MiB"))
        .default(parseBytes("16MiB"), "16MiB"),
    )
    .action((dir, files, flags) => append(dir, files, flags, context));
}

async function append(dir: string, files: string[], flags: AppendFlags, context: Context) {
  if (flags.renumber && !flags.json) throw new Failure("--renumber needs --json.", EXIT.usage);
  const sources = sourcesOf(files, context);
  const writer = await openWriter(dir, context, {
    ...layoutOf(flags),
    durability: flags.durability,
    maxRecordBytes: flags.maxRecordSize,
  });
  const importer = new Importer(writer, flags, context);
  const stored = () => `Stored ${counted(importer.storedCount, "record")}`;
  try {
    await importAll(importer, sources, context);
  } catch (error) {
    const { message, exitCode } = failureOf(error);
    throw new Failure(`${message} ${stored()}.`, exitCode);
  } finally {
    await writer.close();
  }
  if (context.stderr.isTerminal) {
    await context.stderr.note(`${stored()}. The next offset is ${writer.log.nextOffset}.`);
  }
}

async function importAll(importer: Importer, sources: Source[], context: Context): Promise<void> {
  const work = () => importer.import(sources);
  // Progress would overwrite what is being typed.
  if (sources.some(({ isStandardInput }) => isStandardInput && context.stdin().isTTY))
    return work();
  const totalBytes = sources.reduce((sum, { sizeBytes = Infinity }) => sum + sizeBytes, 0);
  const look = () => ({
    fraction: totalBytes === Infinity ? undefined : importer.readBytes / totalBytes,
    detail: `${counted(importer.storedCount, "record")}, ${formatBytes(importer.readBytes)}`,
  });
  return withProgress(context.stderr, "Appending", look, work);
}
