import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { blockWith, row } from "./manual.mjs";
import { expectFailure, expectWorking, linesOf } from "./outcomes.mjs";

/** @typedef {import("./user.mjs").User} User */

const PAGE = "docs/install.md";

/**
 * Packs as the manual says, and resolves to the directory of the tarballs.
 * @param {User} user
 */
export async function pack(user) {
  await user.type(blockWith(PAGE, "npm run tarballs"), user.clone);
  return join(user.project, "tarballs");
}

/**
 * The lines of the table, first out of turn and then in order.
 * @param {User} user
 * @param {string} tarballs
 */
export async function allInOne(user, tarballs) {
  const { install, help } = linesOf(user);
  for (const line of [help, install]) assert.equal((await user.attempt(line)).ok, false, line);
  copy(user, tarballs);
  await user.type([install]);
  await expectWorking(user);
  assert.ok(user.registry.passed.includes("commander"), "It has used another registry than ours.");
}

/**
 * A layer without one of those below it, and then with all.
 * @param {User} user
 * @param {string} tarballs
 */
export async function layerLeftOut(user, tarballs) {
  copy(user, tarballs);
  const { add, node } = linesOf(user);
  const [line = ""] = blockWith(PAGE, "log-store.tgz");
  await user.type([`${add} ./tarballs/log-fs.tgz ./tarballs/log-store.tgz`]);
  await expectFailure(user, `${node} use.mjs @log/store koffi`, "@log/errors");
  await user.type([line.replace("npm install", add), `${node} use.mjs @log/store koffi`]);
}

/**
 * @param {User} user
 * @param {string} tarballs
 * @param {string} name Of a row in the table of layers.
 */
export async function layer(user, tarballs, name) {
  copy(user, tarballs);
  await installLayer(user, name);
  const { help, node } = linesOf(user);
  await user.type([name === "@log/cli" ? help : `${node} use.mjs ${name} koffi`]);
}

/**
 * @param {User} user
 * @param {string} tarballs
 */
export async function globally(user, tarballs) {
  copy(user, tarballs);
  await user.type(blockWith(PAGE, "--global"));
  const logctl = join("global", process.platform === "win32" ? "" : "bin", "logctl");
  assert.match(await user.type([`${logctl} --help`]), /Usage: logctl/);
}

/**
 * @param {User} user
 * @param {string} tarballs
 */
export async function jetStream(user, tarballs) {
  copy(user, tarballs);
  await user.type([linesOf(user).install, ...blockWith(PAGE, "@nats-io/jetstream")]);
  await user.type(["node use.mjs commit-log/jetstream koffi"]);
  await installLayer(user, "@log/log");
  await user.type([...blockWith(PAGE, "log-jetstream.tgz"), "node use.mjs @log/jetstream koffi"]);
}

/**
 * @param {User} user
 * @param {string} name
 */
function installLayer(user, name) {
  const [names = ""] = row(`\`${name}\``);
  const files = names.split(", ").map((layer) => `./tarballs/log-${layer}.tgz`);
  return user.type([[linesOf(user).add, ...files].join(" ")]);
}

/**
 * @param {User} user
 * @param {string} tarballs
 */
function copy(user, tarballs) {
  cpSync(tarballs, join(user.project, "tarballs"), { recursive: true });
}
