import type { Log } from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { EXIT, Failure, ifInterrupted } from "../failure.js";
import type { AnyRecord } from "../json-record.js";
import { formatKey, keyBase64, parseKey } from "../key.js";
import { openIndexedReader } from "../open.js";
import { verb } from "../options.js";
import { linesFor } from "../output/record-lines.js";

interface GetFlags {
  keyBase64?: Buffer;
  json?: boolean;
}

export function addGet(program: Command, context: Context): void {
  verb(program, "get", "print the newest record of a key", [
    "logctl get settings theme",
    "logctl get settings --key-base64 /w== --json",
  ])
    .description(
      `Print the value of a key's newest record. It exits with ${EXIT.noRecord} if the key has none, and with ${EXIT.deleted} if that is a tombstone. It works beside a live writer.`,
    )
    .argument("[key]", "the key, unless --key-base64 gives it", parseKey)
    .addOption(keyBase64())
    .option("--json", "print the whole record, even a tombstone")
    .action((dir, key, flags) => get(dir, onlyKey(key, flags), flags, context));
}

function onlyKey(text: Buffer | undefined, flags: GetFlags): Buffer {
  if (text !== undefined && flags.keyBase64 !== undefined) {
    throw new Failure("Give a key or --key-base64, not both.", EXIT.usage);
  }
  const key = text ?? flags.keyBase64;
  if (key === undefined) throw new Failure("Give a key: logctl get <dir> <key>", EXIT.usage);
  return key;
}

async function get(dir: string, key: Buffer, { json = false }: GetFlags, context: Context) {
  const { stdout, signal } = context;
  await using log = await openIndexedReader(dir);
  const record = await ifInterrupted(latest(log, key, signal), () => "Printed no records.");
  if (record === undefined) {
    throw new Failure(`The log has no record of the key ${formatKey(key)}.`, EXIT.noRecord);
  }
  const isTombstone = record.value === undefined;
  // The empty line that `read` prints for a tombstone would pass for an empty value.
  if (json || !isTombstone) await stdout.write(linesFor([record], json, stdout.isTerminal));
  if (!isTombstone) return;
  const message = `The key ${formatKey(key)} was deleted, by the tombstone at offset ${record.offset}.`;
  throw new Failure(message, EXIT.deleted);
}

/** Stops waiting at `signal`. The search, which may be a long scan, ends when the log is closed. */
function latest(log: Log, key: Buffer, signal: AbortSignal): Promise<AnyRecord | undefined> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener("abort", () => reject(signal.reason), { once: true });
    log.latest(key).then(resolve, reject);
  });
}
