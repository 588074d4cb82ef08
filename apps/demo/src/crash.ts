import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Job } from "./job.js";

const WRITER = fileURLToPath(new URL("writer.js", import.meta.url));

/** Starts a writer and kills it halfway. Resolves to how many records it had been promised. */
export async function appendAndCrash(job: Job): Promise<number> {
  const writer = spawn(process.execPath, [WRITER, JSON.stringify(job)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const kill = () => writer.kill("SIGKILL");
  // Before the directory is removed, or the writer would make it again.
  process.prependListener("exit", kill);
  let acknowledged = 0;
  createInterface({ input: writer.stdout }).on("line", (line) => {
    acknowledged = Number(line);
    if (acknowledged >= job.lineCount / 2) kill();
  });
  const [code, signal] = await once(writer, "close");
  if (signal !== "SIGKILL") throw new Error(`The writer ended by itself (${signal ?? code}).`);
  return acknowledged;
}
