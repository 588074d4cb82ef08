import { spawn } from "node:child_process";
import { outputOf } from "../install/command.js";
import { Unavailable } from "../model.js";

/** The tests name theirs in NATS_SERVER. Debian puts it where only root's PATH looks. */
const PLACES = [process.env.NATS_SERVER || "nats-server", "/usr/sbin/nats-server"];

export function findServer(): { file: string; version: string } | undefined {
  for (const file of PLACES) {
    const version = outputOf(file, ["--version"])?.match(/\d\S*/)?.[0];
    if (version !== undefined) return { file, version };
  }
  return undefined;
}

/** Resolves to the address of a new server on loopback, which ends with the case's process group. */
export async function startServer(dir: string): Promise<string> {
  const file = findServer()?.file;
  if (file === undefined) throw new Unavailable("nats-server is not on the PATH");
  const args = ["--addr", "127.0.0.1", "--port", "-1", "--jetstream", "--store_dir", dir];
  const server = spawn(file, args, { stdio: ["ignore", "ignore", "pipe"] });
  let output = "";
  return new Promise((resolve, reject) => {
    server.on("error", reject);
    server.on("close", () => reject(new Error(`nats-server did not start.\n${output}`)));
    server.stderr.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      const address = output.match(/client connections on (127\.0\.0\.1:\d+)/)?.[1];
      if (address !== undefined && output.includes("Server is ready")) resolve(address);
    });
  });
}
