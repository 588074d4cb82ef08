#!/usr/bin/env node
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { Log } from "@log/log";
import { Command } from "commander";

const program = new Command("logctl");

program.command("append <dir> [file...]").action(async (dir: string, files: string[]) => {
  await using log = await Log.open(dir);
  for (const file of files.length === 0 ? ["-"] : files) {
    const input = file === "-" ? process.stdin : createReadStream(file);
    for await (const line of createInterface({ input })) await log.append(line);
  }
});

program.command("read <dir>").action(async (dir: string) => {
  await using log = await Log.open(dir, { readOnly: true });
  await pipeline(async function* () {
    for await (const { value } of log.records()) yield `${value}\n`;
  }, process.stdout);
});

await program.parseAsync();
