// Node's permission model and Deno's permissions: the manual's flags are enough, each of them is
// needed, and the error for a missing one names it.
import assert from "node:assert/strict";
import { chmodSync, chownSync, mkdirSync, mkdtempSync, readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, it } from "node:test";
import { nodeRelease } from "../node-release.mjs";
import { createProject, execute, fromManual, lazy } from "./hosts/project.mjs";
import { DENO_VERSION, deno } from "./hosts/runtimes.mjs";
import { takeOvers } from "./hosts/takeovers.mjs";

/** @typedef {{ command: string[], flags: string[], cwd: string }} Host */

const MANUAL_DIR = "/srv/events";
const NOBODY = 65534;

/** @param {import("../check-platforms.mjs").Setting} setting */
export function check(setting) {
  const project = lazy(() => createProject(setting));
  /**
   * @param {string[]} command
   * @param {string} start Of the manual's line.
   */
  const hostOf = async (command, start) => {
    const flags = fromManual(start).match(/--allow-\S+/g) ?? [];
    return { command, flags, cwd: await project() };
  };

  describe("permissions", { concurrency: availableParallelism() }, () => {
    for (const version of setting.quick ? ["26"] : ["20.15.0", "20", "22", "24", "26"]) {
      it(`Node ${version}`, async () => {
        const model = version.startsWith("20") ? "--experimental-permission" : "--permission";
        const command = [nodeRelease(version).path, "--no-warnings", model];
        const host = await hostOf(command, "node --permission");
        await checkFlags(host, "--allow-fs-read");
        await repacksWithAndWithoutWorker(host);
        const longDir = join(newDirectory(setting.dir), "long".repeat(30));
        mkdirSync(longDir);
        await shares(host, longDir, version === "26");
        // The flock command takes the lock, but does not make up for a sync that is disabled.
        const flags = [...without(host.flags, "--allow-addons"), "--allow-child-process"];
        const outcome = await play({ ...host, flags }, "append", newDirectory(setting.dir));
        assert.match(outcome, /^(0|LOG_\w+: .* is disabled .*--allow-addons.*)$/);
        assert.doesNotMatch(outcome, /disk/);
      });
    }
    it(`Deno ${DENO_VERSION}`, async () => {
      const host = await hostOf(deno(), "deno run");
      await checkFlags(host, "--allow-read");
      assert.equal(await play(host, "repack", newDirectory(setting.dir)), "repacked");
      await shares(host, newDirectory(setting.dir), true);
      const flags = [...without(host.flags, "--allow-ffi"), "--allow-run=flock", "--allow-env"];
      assert.equal(await play({ ...host, flags }, "append", newDirectory(setting.dir)), "0");
    });
  });
}

/**
 * @param {Host} host
 * @param {string} readFlag All that a read-only handle needs.
 */
async function checkFlags(host, readFlag) {
  // Outside the project, which the flags let the program read.
  const parent = join(host.cwd, "..");
  assert.equal(await play(host, "exercise", newDirectory(parent)), "koffi");

  for (const flag of host.flags.filter((one) => !one.endsWith("=."))) {
    const flags = host.flags.filter((other) => other !== flag);
    const outcome = await play({ ...host, flags }, "append", newDirectory(parent));
    assert.match(outcome, new RegExp(`^LOG_IO: .*${flag.split("=")[0]}`));
    assert.doesNotMatch(outcome, /disk/);
  }

  const dir = newDirectory(parent);
  assert.equal(await play(host, "append", dir), "0");
  const flags = host.flags.filter((flag) => flag.startsWith(readFlag));
  assert.equal(await play({ ...host, flags }, "read", dir), "one more");
  await keepsAccess(host, dir);
}

/** @param {Host} host */
async function repacksWithAndWithoutWorker({ command, flags, cwd }) {
  for (const more of [[], ["--allow-worker"]]) {
    const dir = newDirectory(join(cwd, ".."));
    const granted = [...flags, ...more].map((flag) => flag.replace(MANUAL_DIR, dir));
    const program = [...without(command, "--no-warnings"), ...granted, "roles.mjs", "repack", dir];
    const { stdout, stderr } = await execute(program, { cwd });
    const warnings = more.length > 0 ? null : ["LOG_WORKER_UNAVAILABLE"];
    assert.deepEqual([stdout, stderr.match(/LOG_\w+/g)], ["repacked", warnings]);
  }
}

/**
 * @param {Host} host
 * @param {string} dir
 * @param {boolean} needsNet Whether the runtime counts a local socket as the network.
 */
async function shares({ command, flags, cwd }, dir, needsNet) {
  const granted = [...command, ...flags.map((flag) => flag.replace(MANUAL_DIR, dir))];
  if (needsNet) {
    const { stdout } = await execute([...granted, "sharer.mjs", dir], { cwd });
    assert.match(stdout, /^LOG_IO: .*--allow-net/);
    assert.doesNotMatch(stdout, /koffi/);
    granted.push("--allow-net");
  }
  const sharer = [...granted, "sharer.mjs"];
  await takeOvers([sharer, sharer], dir, cwd);
}

/**
 * New files take after the manifest, through calls that Node's permission model disables.
 * @param {Host} host
 * @param {string} dir
 */
async function keepsAccess(host, dir) {
  const manifest = "log.manifest";
  chmodSync(join(dir, manifest), 0o640);
  if (process.getuid?.() === 0) chownSync(join(dir, manifest), NOBODY, NOBODY);
  const accessOf = (/** @type {string} */ name) => {
    const { mode, uid, gid } = statSync(join(dir, name));
    return { mode, uid, gid };
  };
  const wanted = accessOf(manifest);
  assert.equal(await play(host, "commit", dir), "300");
  const [consumer = ""] = readdirSync(join(dir, "consumers"));
  assert.deepEqual(accessOf(join("consumers", consumer)), wanted);
}

/**
 * Resolves to what a role of roles.mjs printed.
 * @param {Host} host
 * @param {string} role
 * @param {string} dir
 */
async function play({ command, flags, cwd }, role, dir) {
  const granted = flags.map((flag) => flag.replace(MANUAL_DIR, dir));
  const { stdout, stderr } = await execute([...command, ...granted, "roles.mjs", role, dir], {
    cwd,
  });
  assert.equal(stderr, "");
  return stdout;
}

/** @param {string} parent */
function newDirectory(parent) {
  return mkdtempSync(join(parent, "data-"));
}

/**
 * @param {string[]} flags
 * @param {string} unwanted
 */
function without(flags, unwanted) {
  return flags.filter((flag) => flag !== unwanted);
}
