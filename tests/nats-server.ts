// Real nats-server processes on loopback, for the tests of any package.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, test } from "vitest";

const HOST = "127.0.0.1";
const MISSING =
  "nats-server is not installed. Get it with `apt-get install nats-server`, `brew install nats-server`, or from nats.io.";

/** The server's executable, if there is one. scripts/test-setup.mjs finds or fetches it. */
const natsServerPath = process.env.NATS_SERVER || undefined;

/** Whether the server is of the release 2.`minor` or a later one. */
export function isNatsAtLeast(minor) {
  if (natsServerPath === undefined) return false;
  const version = execFileSync(natsServerPath, ["--version"], { encoding: "utf8" });
  const [, major, found] = /(\d+)\.(\d+)/.exec(version).map(Number);
  return major > 2 || found >= minor;
}

/** `describe` for tests that need the server. Without it they are skipped, or fail if REQUIRE_NATS=1. */
export function describeWithNats(name, body) {
  if (natsServerPath !== undefined) return describe(name, body);
  if (process.env.REQUIRE_NATS === "1") {
    return test(name, () => {
      throw new Error(MISSING);
    });
  }
  process.stderr.write(`Skipped "${name}": ${MISSING}\n`);
  return describe.skip(name, body);
}

/**
 * Starts a server with JetStream. `config` is more lines for its configuration file, and
 * `jetstream` more for that block. Call `stop` when done: it also removes the data.
 */
export async function startNats({ name = "single", config = "", jetstream = "" } = {}) {
  const dir = mkdtempSync(join(tmpdir(), "log-nats-"));
  let child;
  const killAtExit = () => child?.kill("SIGKILL");
  const server = {
    name,
    port: -1,
    url: "",
    /** Starts it again after `kill`, on the same port and with the same data. */
    async start() {
      const file = join(dir, "server.conf");
      const store = `jetstream {\nstore_dir: ${JSON.stringify(dir)}\n${jetstream}\n}`;
      const lines = [
        `server_name: ${name}`,
        `host: ${HOST}`,
        `port: ${server.port}`,
        store,
        config,
      ];
      writeFileSync(file, lines.join("\n"));
      child = spawn(natsServerPath, ["-c", file], { stdio: ["ignore", "ignore", "pipe"] });
      process.once("exit", killAtExit);
      server.port = await whenReady(child);
      server.url = `nats://${HOST}:${server.port}`;
      reportCrash(child);
    },
    /** With SIGKILL. */
    async kill() {
      process.off("exit", killAtExit);
      if (child.exitCode !== null || child.signalCode !== null) return;
      child.kill("SIGKILL");
      await once(child, "exit");
    },
    async stop() {
      await server.kill();
      rmSync(dir, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

/** Starts a cluster, and resolves to its servers. They may not yet have elected a leader. */
export async function startNatsCluster(size = 3) {
  const ports = await freePorts(size);
  const routes = ports.map((port) => `"nats://${HOST}:${port}"`).join(", ");
  const configOf = (port) =>
    `cluster { name: test, listen: "${HOST}:${port}", routes: [${routes}] }`;
  return Promise.all(
    ports.map((port, at) => startNats({ name: `n${at}`, config: configOf(port) })),
  );
}

/** Resolves to the port for clients. */
function whenReady(child) {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output += chunk;
      const port = /Listening for client connections on \S+:(\d+)/.exec(output)?.[1];
      if (port === undefined || !output.includes("Server is ready")) return;
      child.stderr.off("data", read);
      resolve(Number(port));
    };
    child.stderr.on("data", read);
    child.once("error", reject);
    child.once("close", () => reject(new Error(`nats-server did not start:\n${output}`)));
  });
}

/** A server that dies by itself would otherwise show only as requests without an answer. */
function reportCrash(child) {
  let output = "";
  child.stderr.on("data", (chunk) => (output = (output + chunk).slice(-8000)));
  child.once("close", (status) => {
    if (status !== null) process.stderr.write(`nats-server exited with ${status}:\n${output}\n`);
  });
}

async function freePorts(count) {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(listeners.map((listener) => once(listener, "listening")));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), "close")));
  return ports;
}
