// A Next.js server whose one route exercises a log.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { nodeRelease } from "../../node-release.mjs";
import { waitForOutput } from "../../smoke/wait-for-output.mjs";
import { execute, quietEnv, writeFiles } from "./project.mjs";

export const NEXT = { next: "16.5.0", react: "19.3.1", "react-dom": "19.3.1" };

const ROUTE = `import { mkdtempSync } from "node:fs";
import * as library from "commit-log";
import { exercise } from "../exercise.cjs";
import { repack } from "../repack.cjs";

export async function POST() {
  await repack(library, mkdtempSync("data-"));
  return new Response(await exercise(library, mkdtempSync("data-")));
}`;

/**
 * Builds a standalone server, moves it away from the project, and has its one route exercise a log.
 * @param {import("./project.mjs").Setting} setting
 * @param {string} cwd
 * @param {string} config
 * @param {string} bundler
 */
export async function serveNext(setting, cwd, config, bundler) {
  const node = nodeRelease("24");
  rmSync(join(cwd, ".next"), { recursive: true, force: true });
  writeFiles(cwd, { "next.config.mjs": config, "app/route.js": ROUTE });
  await execute(["node_modules/.bin/next", "build", `--${bundler}`], { cwd, env: node.env });
  const away = join(mkdtempSync(join(setting.dir, "away-")), "server");
  renameSync(join(cwd, ".next/standalone"), away);
  renameSync(join(cwd, "node_modules"), join(cwd, "hidden"));
  const env = { ...quietEnv, HOSTNAME: "127.0.0.1", PORT: String(await freePort()) };
  const server = spawn(node.path, ["server.js"], { cwd: away, env });
  let stderr = "";
  server.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  try {
    await waitForOutput(server, /(Ready)/);
    const response = await fetch(`http://127.0.0.1:${env.PORT}/`, { method: "POST" });
    const mapping = await response.text();
    assert.ok(response.ok, stderr);
    return { mapping, stderr };
  } finally {
    server.kill("SIGKILL");
    renameSync(join(cwd, "hidden"), join(cwd, "node_modules"));
  }
}

/** Next.js takes port 0 for "the default". */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}
