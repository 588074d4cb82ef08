import assert from "node:assert/strict";
import { REMEDY } from "../../placeholders.mjs";
import { row } from "./manual.mjs";

/** @typedef {import("./user.mjs").User} User */

/**
 * The manual's lines for the user's package manager, and what follows from them.
 * @param {User} user
 */
export function linesOf({ manager }) {
  const [install = "", help = ""] = row(manager.row);
  // Yarn 4 makes no node_modules, but has a loader.
  const node = manager.row === "Yarn 4" ? "yarn node" : "node";
  return { install, help, node, add: install.replace(/ \S+$/, "") };
}

/**
 * The library does real work, as ESM and CommonJS and with its native code, and `logctl` starts.
 * @param {User} user
 */
export async function expectWorking(user) {
  const { node, help } = linesOf(user);
  assert.match(await user.type([`${node} use.mjs commit-log koffi`, help]), /Usage: logctl/);
}

/**
 * Every way into the package fails, and says why and what to do.
 * @param {User} user
 */
export async function expectExplained(user) {
  const { node, help } = linesOf(user);
  for (const line of [
    `${node} --input-type=module -e "import { Log, json } from 'commit-log'"`,
    `${node} --input-type=module -e "import { JetStreamLog } from 'commit-log/jetstream'"`,
    `${node} --input-type=module -e "import { SharedLog } from 'commit-log/shared'"`,
    `${node} -e "require('commit-log')"`,
    `${node} -e "require('commit-log/jetstream')"`,
    help,
  ]) {
    await expectFailure(user, line, REMEDY);
  }
}

/**
 * @param {User} user
 * @param {string} line
 * @param {string} complaint
 */
export async function expectFailure(user, line, complaint) {
  const { ok, output } = await user.attempt(line);
  assert.ok(!ok && output.includes(complaint), `${line} should fail with ${complaint}:\n${output}`);
}
