// Usage: node mirror.mjs <nats-server>.
// Each installed logctl ships a log to a real server and gets it back.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { waitForOutput } from "./wait-for-output.mjs";

const LOGCTLS = ["commit-log/dist/logctl.js", "@log/cli/dist/main.js"];

const dir = mkdtempSync("data-");
const [program = ""] = process.argv.slice(2);
const server = spawn(program, ["-js", "-sd", dir, "-a", "127.0.0.1", "-p", "-1"]);
try {
  const address = await waitForOutput(server, /client connections on (\S+)\s.*Server is ready/s);
  for (const [n, logctl] of LOGCTLS.entries()) {
    const input = "one\ntwo\n";
    const run = (/** @type {string[]} */ ...args) =>
      execFileSync(process.execPath, [join("node_modules", logctl), ...args], { input });
    const stream = ["--server", `nats://${address}`, "--stream", `events-${n}`];
    const [source, copy] = [join(dir, `source-${n}`), join(dir, `copy-${n}`)];
    run("append", source);
    run("mirror", source, ...stream);
    run("restore", copy, ...stream);
    assert.equal(run("read", copy).toString(), input);
  }
} finally {
  server.kill();
}
