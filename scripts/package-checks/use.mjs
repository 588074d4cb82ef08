import assert from "node:assert/strict";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { natsServer } from "../nats-server.mjs";
import { packageAt, workspacePackages } from "../packages.mjs";
import { root } from "../workspace.mjs";
import { run } from "./run.mjs";

/** @typedef {{ projects: import("./project.mjs").Projects, nodes: string[] }} Setting */

/**
 * Runs a program under each release of Node.
 * @param {Setting} setting
 * @param {string} cwd
 * @param {string[]} args
 */
async function onEachNode({ nodes }, cwd, args) {
  for (const node of nodes) await run(node, args, { cwd });
}

/**
 * @param {string} project
 * @param {string} name A package or a scope, wherever in the tree npm may have put it.
 */
function has(project, name) {
  /** @type {{ packages: Record<string, unknown> }} */
  const tree = JSON.parse(readFileSync(join(project, "node_modules/.package-lock.json"), "utf8"));
  return Object.keys(tree.packages).some((path) => `${path}/`.includes(`node_modules/${name}/`));
}

/**
 * @param {Setting} setting
 * @param {string} name
 */
export async function libraryAlone(setting, name) {
  const project = await setting.projects.create({ [name]: "*" });
  const needsNats = name === "@log/jetstream";
  assert.equal(has(project, "@nats-io"), needsNats, "Only @log/jetstream brings the NATS client.");
  await onEachNode(setting, project, ["use.mjs", name, "koffi"]);
}

/** @param {Setting} setting */
export async function withoutNativeCode(setting) {
  const project = await setting.projects.create({ "@log/log": "*" }, ["--omit=optional"]);
  await onEachNode(setting, project, ["use.mjs", "@log/log", "none"]);
}

/** @param {Setting} setting */
export async function cliAlone(setting) {
  await logctl(setting, await setting.projects.create({ "@log/cli": "*" }));
}

/** @param {Setting} setting */
export async function rootPackage(setting) {
  const project = await setting.projects.create({ "commit-log": "*" });
  await onEachNode(setting, project, ["use.mjs", "commit-log", "koffi"]);
  await onEachNode(setting, project, ["use.mjs", "commit-log/shared", "koffi"]);
  const filesWith = (/** @type {string} */ text) => {
    const dist = join(project, "node_modules/commit-log/dist");
    const code = readdirSync(dist).filter((name) => /\.c?js$/.test(name));
    return code.filter((name) => readFileSync(join(dist, name), "utf8").includes(text)).sort();
  };
  // There is one copy of the log, and only those who share it load the sockets.
  assert.deepEqual(filesWith('"log.manifest"'), ["index.cjs", "index.js"]);
  assert.deepEqual(filesWith("createServer"), ["shared.cjs", "shared.js"]);
  await logctl(setting, project);
}

/**
 * @param {Setting} setting
 * @param {string} project
 */
async function logctl({ nodes }, project) {
  assert.ok(!has(project, "@nats-io"), "logctl must not bring the NATS client.");
  const input = "first\n\nthird, après\n";
  for (const node of nodes) {
    // As a shell starts it: through the link that npm made, and the line that names `node`.
    const options = { cwd: project, env: { PATH: dirname(node) }, input };
    const call = (/** @type {string[]} */ ...args) =>
      run(join(project, "node_modules/.bin/logctl"), args, options);
    const dir = mkdtempSync(join(project, "data-"));
    await call("append", dir);
    assert.equal(await call("read", dir), input);
    assert.equal(JSON.parse(await call("verify", dir, "--json")).recordCount, 3);
  }
}

const exampleApps = () => workspacePackages().filter(({ dir }) => /^example-/.test(basename(dir)));

/**
 * @param {Setting} setting
 * @param {import("../tarballs.mjs").Tarball[]} tarballs
 */
export function installEverything({ projects }, tarballs) {
  const { devDependencies = {} } = packageAt(root).manifest;
  const forUsers = Object.entries(devDependencies).filter(([name]) =>
    /^@(types|nats-io)\//.test(name),
  );
  return projects.create({
    ...Object.assign({}, ...exampleApps().map(({ manifest }) => manifest.dependencies)),
    ...Object.fromEntries(tarballs.map(({ manifest }) => [manifest.name, "*"])),
    ...Object.fromEntries(forUsers),
  });
}

/**
 * An example that does not end by itself has a program of its name in scripts/smoke to drive it.
 * @param {Setting} setting
 * @param {string} project
 */
export async function examples(setting, project) {
  for (const { dir } of exampleApps()) {
    const name = basename(dir);
    cpSync(join(dir, "dist"), join(project, name), { recursive: true });
    const hasDriver = existsSync(join(project, `${name}.mjs`));
    await onEachNode(setting, project, [hasDriver ? `${name}.mjs` : `${name}/main.js`]);
  }
}

/**
 * @param {Setting} setting
 * @param {string} project
 */
export async function jetStreamAdded(setting, project) {
  await onEachNode(setting, project, ["use.mjs", "commit-log/jetstream", "koffi"]);
  const server = natsServer();
  if (server !== undefined || process.env.REQUIRE_NATS) {
    await onEachNode(setting, project, ["mirror.mjs", server ?? "nats-server"]);
  } else {
    console.log("    Skipped mirror and restore, which need nats-server on the PATH.");
  }
}

/**
 * @param {string} project
 * @param {string[]} libraries
 */
export async function strictTypes(project, libraries) {
  const imports = [...libraries, "commit-log/shared", "commit-log/jetstream"].map(
    (name, n) => `export * as library${n} from "${name}";\n`,
  );
  for (const file of ["consumer.mts", "consumer.cts"]) {
    cpSync(join(project, "types/consumer.ts"), join(project, "types", file));
    appendFileSync(join(project, "types", file), imports.join(""));
  }
  await run("tsc", ["--project", "types"], { cwd: project });
}
